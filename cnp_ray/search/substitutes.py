"""Each deleted node's best substitute: what would be deleted in its place if it were protected.

A problem's *shortlist* picks the nodes that may be best, and each of those is scored exactly.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from cnp_ray._support.exact import Number
from cnp_ray.problems.formulation import SetFormulation
from cnp_ray.problems.registry import load
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.cut_nodes import SOURCE_TIME, LowLinks, exact_low_links
from cnp_ray.search.scoring import CompiledResidualGraph, Scoring
from cnp_ray.search.steps import flags
from cnp_ray.search.stopping import CountAbandoned

# In adjacency entries, at one search of the graph for each node. More would explain more nodes of
# a large solution, and delay the answer.
MOST_WORK = 3e7
MOST_SLOW_SWAPS = 1000  # where each swap needs a slow count. With more, none is tried

Shortlist = Callable[[Scoring, Array, Array], Array]
"""From the nodes that stay deleted and those that are allowed, to the ones worth scoring."""


class Substitute(NamedTuple):
    node: int | None  # None if no single node can take its place
    objective: Number | None  # after the swap


def substitutes(scoring: Scoring, solution: list[int]) -> Iterator[Substitute]:
    """The substitute of each of the solution's nodes in turn, for as many as there is time for.

    There are none if the registry names no shortlist for the problem.
    """
    graph = scoring.problem.graph
    formulation = scoring.problem.formulation
    assert isinstance(formulation, SetFormulation)
    if formulation.problem_type.substitutes is None:
        return
    if formulation.is_slow_to_score and graph.node_count * len(solution) > MOST_SLOW_SWAPS:
        return
    shortlist: Shortlist = load(formulation.problem_type.substitutes)
    is_free = scoring.problem.deletable & ~flags(graph.node_count, np.array(solution, int))
    search_cost = 4 * graph.node_count + len(graph.indices) + 1
    searches_allowed = int(MOST_WORK / search_cost) + 1
    for place in range(min(len(solution), searches_allowed)):
        if scoring.must_stop():
            return
        rest = np.delete(solution, place).astype(np.int64)
        allowed = np.flatnonzero(is_free & formulation.affordable(graph, rest))
        try:
            yield _best_of(
                scoring, rest, shortlist(scoring, rest, allowed) if len(allowed) else allowed
            )
        except CountAbandoned:
            return


def _best_of(scoring: Scoring, rest: Array, shortlisted: Array) -> Substitute:
    formulation = scoring.problem.formulation
    best = Substitute(None, None)
    for tried, node in enumerate(shortlisted.tolist()):
        if tried and scoring.must_stop():
            raise CountAbandoned
        residual = CompiledResidualGraph(scoring, np.append(rest, node))
        if formulation.violation(residual):
            continue
        objective = formulation.objective(residual)
        if best.objective is None or objective < best.objective:
            best = Substitute(node, objective)
    return best


def every_node(scoring: Scoring, deleted: Array, allowed: Array) -> Array:
    """The shortlist that suits any problem, on a small graph."""
    return allowed


def parts_most_pairs(scoring: Scoring, deleted: Array, allowed: Array) -> Array:
    """The node whose deletion would disconnect the most pairs."""
    cuts = _single_deletions(scoring, deleted)
    component = cuts.below[cuts.root[allowed]]
    at_root = component - cuts.loss[allowed]
    twice_the_pairs = component * component - at_root * at_root - cuts.squares[allowed]
    return allowed[[twice_the_pairs.argmax()]]


def cuts_off_most(scoring: Scoring, deleted: Array, allowed: Array) -> Array:
    """The node whose deletion would cut the most weight off from the sources."""
    cuts = _single_deletions(scoring, deleted, scoring.problem.sources)
    loss = np.where(cuts.time > SOURCE_TIME, cuts.loss, 0)
    return allowed[[loss[allowed].argmax()]]


def cheapest_under_cap(scoring: Scoring, deleted: Array, allowed: Array) -> Array:
    """The cheapest node, of those that would bring a component above the cap down to it."""
    graph = scoring.problem.graph
    formulation = scoring.problem.formulation
    cap = formulation.weights(graph).units_within(formulation.limit)
    cuts = _single_deletions(scoring, deleted)
    is_root = cuts.time == SOURCE_TIME
    if (cuts.below[is_root] > cap).any():
        component = cuts.below[cuts.root[allowed]]
        largest_piece = np.maximum(component - cuts.loss[allowed], cuts.largest[allowed])
        allowed = allowed[(component > cap) & (largest_piece <= cap)]
    cost = formulation.costs(graph).units[allowed]
    return allowed[np.argsort(cost, kind="stable")[:1]]


def _single_deletions(scoring: Scoring, deleted: Array, is_source: Array | None = None) -> LowLinks:
    graph = scoring.problem.graph
    weight = scoring.problem.formulation.weights(graph).units
    return exact_low_links(scoring.adjacency, weight, flags(graph.node_count, deleted), is_source)
