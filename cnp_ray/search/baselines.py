"""The usual rules of deletion, with which an answer is compared."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cnp_ray.graph.subdivision import link_ends
from cnp_ray.problems.formulation import Formulation, SetFormulation
from cnp_ray.problems.registry import load
from cnp_ray.search.annealing.levels import finest, kernel_weights
from cnp_ray.search.kernels.base import NONE, Array
from cnp_ray.search.kernels.baselines import add_paths, take_hubs
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.steps import SLICE_WORK, adjacency_of, flags
from cnp_ray.search.stopping import CountAbandoned
from cnp_ray.search.supply.greedy import worst_in_turn

# In adjacency entries read: about a second. Beyond it, paths start from only a sample of the nodes.
BETWEENNESS_WORK = 1e8

MustStop = Callable[[], bool]


class Baseline(NamedTuple):
    """A simple rule for choosing a solution. The registry names one for a problem."""

    name: str  # its key in `Result.baselines`
    rule: str  # in words, as in "the usual rule, ..., leaves 200 pairs"
    solution: Callable[[ProblemData, MustStop], Array]  # it may raise `CountAbandoned`


def _by_adaptive_degree(problem: ProblemData, must_stop: MustStop) -> Array:
    return _solution_from(problem, adaptive_degree(problem))


def _by_betweenness(problem: ProblemData, must_stop: MustStop) -> Array:
    score, _ = _betweenness(problem, np.random.default_rng(problem.seed), must_stop)
    return _solution_from(problem, _falling(problem, score))


def _solution_from(problem: ProblemData, order: Array) -> Array:
    assert isinstance(problem.formulation, SetFormulation)
    return problem.formulation.solution_from_order(problem.graph, order)


def _by_worst_in_turn(problem: ProblemData, must_stop: MustStop) -> Array:
    assert problem.sources is not None
    level = finest(adjacency_of(problem), kernel_weights(problem.weight), problem.cost)
    budget = problem.k if problem.budget is None else problem.budget
    deleted, is_done = worst_in_turn(level, problem.sources, budget, must_stop)
    if not is_done:
        raise CountAbandoned
    return np.flatnonzero(deleted)


ADAPTIVE_DEGREE = Baseline("adaptive degree", "best-connected node first", _by_adaptive_degree)
EDGE_BETWEENNESS = Baseline(
    "edge betweenness", "links on most shortest paths first", _by_betweenness
)
ONE_AT_A_TIME = Baseline("worst one at a time", "worst one at a time", _by_worst_in_turn)


def baseline_for(formulation: Formulation) -> Baseline | None:
    """The baseline that the registry names for a problem, if it names one."""
    entry = formulation.problem_type
    reference = (
        entry.link_baseline if formulation.delete and entry.link_baseline else entry.baseline
    )
    return load(reference) if reference else None


def adaptive_degree(problem: ProblemData) -> Array:
    """The nodes in the order of highest remaining degree, as far as k or the budget goes.

    Without either limit it lists every node that may be deleted.
    """
    graph = adjacency_of(problem)
    nodes = np.flatnonzero(problem.deletable)
    degree = np.diff(problem.graph.indptr).astype(np.int64)
    cost = np.ones(len(graph.start), int)
    budget = problem.k
    if problem.budget is not None and problem.cost is not None:
        cost = problem.cost
        budget = problem.budget
    heap = np.sort(degree[nodes] << 32 | NONE - nodes)[::-1].copy()
    taken = np.empty_like(nodes)
    taken = taken[: take_hubs(graph, degree, heap, cost, budget, cost.min(initial=1), taken)]
    if problem.budget is not None:
        return taken
    return np.concatenate([taken, nodes[~flags(len(degree), taken)[nodes]]])[: problem.k]


def usual_orders(problem: ProblemData, must_stop: MustStop) -> dict[str, Array]:
    """All deletable nodes in each of the usual orders, by its name. They ignore node values."""
    graph = problem.graph
    random = np.random.default_rng(problem.seed)
    degree = np.diff(graph.indptr)
    score, is_exact = _betweenness(problem, random, must_stop)
    if problem.formulation.delete:
        first = problem.formulation.first_link
        product = np.zeros(graph.node_count)
        product[first:] = degree[link_ends(graph, first)].prod(axis=1, dtype=float)
        orders = {"degree product": _falling(problem, product)}
        name = EDGE_BETWEENNESS.name
    else:
        orders = {
            "degree": _falling(problem, degree),
            ADAPTIVE_DEGREE.name: adaptive_degree(problem),
        }
        name = "betweenness"
    orders[name if is_exact else f"sampled {name}"] = _falling(problem, score)
    return orders | {"random": random.permutation(np.flatnonzero(problem.deletable))}


def _falling(problem: ProblemData, score: Array) -> Array:
    """The deletable nodes, highest score first."""
    nodes = np.flatnonzero(problem.deletable)
    return nodes[np.argsort(-score[nodes], kind="stable")]


def _betweenness(
    problem: ProblemData, random: np.random.Generator, must_stop: MustStop
) -> tuple[Array, bool]:
    """Each node's betweenness, and whether that is exact rather than sampled."""
    graph = adjacency_of(problem)
    node_count = problem.graph.node_count
    sweep = node_count + len(graph.neighbour) + 1
    ends = problem.formulation.network_size(problem.graph)
    sources = random.permutation(ends).astype(np.uint32)[: int(BETWEENNESS_WORK / sweep) + 1]
    queue, depth = np.zeros((2, node_count), np.uint32)
    paths, score = np.zeros((2, node_count))
    done = 0
    step = SLICE_WORK // sweep + 1
    while done < len(sources) and not (done and must_stop()):
        add_paths(graph, ends, sources[done : done + step], queue, depth, paths, score)
        done = min(done + step, len(sources))
    # Rounded, so that the order of the sources cannot break a tie.
    return score.astype(np.float32), done == ends
