"""Each deleted node's best substitute: what would be deleted in its place if it were protected."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cnp_ray._support.exact import Number
from cnp_ray.problems.node_values import quantize
from cnp_ray.search.annealing.levels import HEAVIEST_GRAPH
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.cut_nodes import SOURCE_TIME, low_links
from cnp_ray.search.scoring import CompiledResidualGraph, CountAbandoned, Scoring
from cnp_ray.search.steps import flags

MOST_WORK = 3e7  # in adjacency entries, at one search of the graph for each node
MOST_SWAPS_COUNTED = 1000  # with hops, where each swap needs a count of its own


class Substitute(NamedTuple):
    node: int | None  # None if no single node can take its place
    objective: Number | None  # after the swap


def substitutes(scoring: Scoring, solution: list[int]) -> Iterator[Substitute]:
    """The substitute of each of the solution's nodes in turn, for as many as there is time for."""
    problem, graph = scoring.problem, scoring.adjacency
    formulation, count = problem._formulation, problem.graph.node_count
    if formulation.is_slow_to_score and count * len(solution) > MOST_SWAPS_COUNTED:
        return
    cost = formulation.cost.units if formulation.cost else np.ones(count, np.int64)
    limit = formulation.cost.units_within(formulation.limit) if formulation.cost else problem.k
    is_free = problem.deletable & ~flags(count, np.array(solution, int))
    spare, affordable = (
        limit - cost[solution].sum(),
        int(MOST_WORK / (4 * count + len(graph.neighbour) + 1)),
    )
    given = np.ones(count, np.int64) if problem.weight is None else problem.weight
    weight, cap = quantize(given, problem.max_component, HEAVIEST_GRAPH)
    for place, node in enumerate(solution[: affordable + 1]):
        if scoring.must_stop():
            return
        rest = np.delete(solution, place).astype(np.int64)
        is_allowed = is_free
        if problem.max_component is None:
            is_allowed = is_free & np.asarray(cost <= spare + cost[node], bool)
        swaps = []
        for other in _candidates(scoring, rest, is_allowed, cost, weight, cap).tolist():
            residual = CompiledResidualGraph(scoring, np.append(rest, other))
            try:
                if not formulation.violation(residual):
                    swaps.append((formulation.objective(residual), other))
            except CountAbandoned:
                return
        yield Substitute(*min(swaps)[::-1]) if swaps else Substitute(None, None)


def _candidates(
    scoring: Scoring, deleted: Array, is_allowed: Array, cost: Array, weight: Array, cap: int
) -> Array:
    """The allowed node that is best deleted too, if there is one. With hops it is all of them."""
    problem, nodes = scoring.problem, np.flatnonzero(is_allowed)
    if problem.hops is not None or not len(nodes):
        return nodes
    s = low_links(scoring.adjacency, weight, flags(len(cost), deleted), problem.sources)
    if problem.sources is not None:
        return nodes[[(s.loss * (s.time > SOURCE_TIME))[nodes].argmax()]]
    whole = s.below[s.root[nodes]]
    rest = whole - s.loss[nodes]
    if problem.max_component is None:
        return nodes[[(whole * whole - rest * rest - s.squares[nodes]).argmax()]]
    if (s.below[s.time == SOURCE_TIME] > cap).any():  # then a component must be split to fit
        nodes = nodes[(whole > cap) & (np.maximum(rest, s.largest[nodes]) <= cap)]
    return nodes[np.argsort(cost[nodes], kind="stable")[:1]]
