"""The usual rules of deletion, with which an answer is compared."""

from collections.abc import Callable

import numpy as np

from cnp_ray.graph.subdivision import link_ends
from cnp_ray.problems.formulation import SetFormulation
from cnp_ray.problems.node_values import quantize
from cnp_ray.search.annealing.levels import HEAVIEST_GRAPH, finest
from cnp_ray.search.kernels.base import NONE, Array
from cnp_ray.search.kernels.baselines import add_paths, take_hubs
from cnp_ray.search.protocol import Problem
from cnp_ray.search.scoring import CountAbandoned
from cnp_ray.search.steps import SLICE_WORK, adjacency_of, flags
from cnp_ray.search.supply.greedy import worst_in_turn

ADAPTIVE_DEGREE, EDGE_BETWEENNESS = "adaptive degree", "edge betweenness"
ONE_AT_A_TIME = "worst one at a time"
BETWEENNESS_WORK = 1e8  # in adjacency entries read. Beyond it, only a sample of nodes are sources


def rule_name(problem: Problem) -> str:
    """The name of the rule that `usual_solution` follows."""
    if problem.sources is not None:
        return ONE_AT_A_TIME
    return EDGE_BETWEENNESS if problem._formulation.delete else ADAPTIVE_DEGREE


def usual_solution(problem: Problem, must_stop: Callable[[], bool]) -> Array:
    """The solution of the usual rule for this problem. Only that for sources heeds weights."""
    formulation = problem._formulation
    assert isinstance(formulation, SetFormulation)
    if problem.sources is not None:
        weight = (
            None if problem.weight is None else quantize(problem.weight, None, HEAVIEST_GRAPH)[0]
        )
        level = finest(adjacency_of(problem), weight, problem.cost)
        budget = problem.k if problem.budget is None else problem.budget
        deleted, is_done = worst_in_turn(level, problem.sources, budget, must_stop)
        if not is_done:
            raise CountAbandoned
        return np.flatnonzero(deleted)
    if not formulation.delete:
        return formulation.solution_from_order(problem.graph, adaptive_degree(problem))
    score = _betweenness(problem, np.random.default_rng(problem.seed), must_stop)[0]
    return formulation.solution_from_order(problem.graph, _falling(problem, score))


def adaptive_degree(problem: Problem) -> Array:
    """The nodes in the order of highest remaining degree, as far as k or the budget goes.

    Without either limit it lists every node that may be deleted.
    """
    graph, nodes = adjacency_of(problem), np.flatnonzero(problem.deletable)
    degree, cost = np.diff(problem.graph.indptr).astype(np.int64), np.ones(len(graph.start), int)
    budget = problem.k
    if problem.budget is not None and problem.cost is not None:
        cost, budget = problem.cost, problem.budget
    heap = np.sort(degree[nodes] << 32 | NONE - nodes)[::-1].copy()
    taken = np.empty_like(nodes)
    taken = taken[: take_hubs(graph, degree, heap, cost, budget, cost.min(initial=1), taken)]
    if problem.budget is not None:
        return taken
    return np.concatenate([taken, nodes[~flags(len(degree), taken)[nodes]]])[: problem.k]


def usual_orders(problem: Problem, must_stop: Callable[[], bool]) -> dict[str, Array]:
    """All deletable nodes in each of the usual orders, by its name. They ignore node values."""
    graph, random = problem.graph, np.random.default_rng(problem.seed)
    degree, (score, is_exact) = np.diff(graph.indptr), _betweenness(problem, random, must_stop)
    if problem._formulation.delete:
        first, product = problem._formulation.first_link, np.zeros(graph.node_count)
        product[first:] = degree[link_ends(graph, first)].prod(axis=1, dtype=float)
        orders, name = {"degree product": _falling(problem, product)}, EDGE_BETWEENNESS
    else:
        orders = {"degree": _falling(problem, degree), ADAPTIVE_DEGREE: adaptive_degree(problem)}
        name = "betweenness"
    orders[name if is_exact else f"sampled {name}"] = _falling(problem, score)
    return orders | {"random": random.permutation(np.flatnonzero(problem.deletable))}


def _falling(problem: Problem, score: Array) -> Array:
    """The deletable nodes, highest score first."""
    nodes = np.flatnonzero(problem.deletable)
    return nodes[np.argsort(-score[nodes], kind="stable")]


def _betweenness(
    problem: Problem, random: np.random.Generator, must_stop: Callable[[], bool]
) -> tuple[Array, bool]:
    """Each node's betweenness, and whether that is exact rather than sampled."""
    graph, node_count = adjacency_of(problem), problem.graph.node_count
    sweep = node_count + len(graph.neighbour) + 1
    ends = problem._formulation.first_link or node_count
    sources = random.permutation(ends).astype(np.uint32)[: int(BETWEENNESS_WORK / sweep) + 1]
    queue, depth = np.zeros((2, node_count), np.uint32)
    paths, score = np.zeros((2, node_count))
    done, step = 0, SLICE_WORK // sweep + 1
    while done < len(sources) and not (done and must_stop()):
        add_paths(graph, ends, sources[done : done + step], queue, depth, paths, score)
        done = min(done + step, len(sources))
    # Rounded, so that the order of the sources cannot break a tie.
    return score.astype(np.float32), done == ends
