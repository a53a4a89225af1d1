"""The usual orders of deletion, with which an answer is compared. They ignore node values."""

from collections.abc import Callable

import numpy as np

from cnp_ray.search.kernels.base import NONE, Array
from cnp_ray.search.kernels.baselines import add_paths, take_hubs
from cnp_ray.search.protocol import Problem
from cnp_ray.search.steps import SLICE_WORK, adjacency_of, flags

ADAPTIVE_DEGREE = "adaptive degree"
BETWEENNESS_WORK = 1e8  # in adjacency entries read. Beyond it, only a sample of nodes are sources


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
    """All deletable nodes by degree, adaptive degree, betweenness and at random, by name."""
    nodes, random = np.flatnonzero(problem.deletable), np.random.default_rng(problem.seed)

    def falling(score: Array) -> Array:
        return nodes[np.argsort(-score[nodes], kind="stable")]

    score, is_exact = _betweenness(problem, random, must_stop)
    return {
        "degree": falling(np.diff(problem.graph.indptr)),
        ADAPTIVE_DEGREE: adaptive_degree(problem),
        "betweenness" if is_exact else "sampled betweenness": falling(score),
        "random": random.permutation(nodes),
    }


def _betweenness(
    problem: Problem, random: np.random.Generator, must_stop: Callable[[], bool]
) -> tuple[Array, bool]:
    """Each node's betweenness, and whether that is exact rather than sampled."""
    graph, node_count = adjacency_of(problem), problem.graph.node_count
    sweep = node_count + len(graph.neighbour) + 1
    sources = random.permutation(node_count).astype(np.uint32)[: int(BETWEENNESS_WORK / sweep) + 1]
    queue, depth = np.zeros((2, node_count), np.uint32)
    paths, score = np.zeros((2, node_count))
    done, step = 0, SLICE_WORK // sweep + 1
    while done < len(sources) and not (done and must_stop()):
        add_paths(graph, sources[done : done + step], queue, depth, paths, score)
        done = min(done + step, len(sources))
    # Rounded, so that the order of the sources cannot break a tie.
    return score.astype(np.float32), done == node_count
