"""Small steps that the built-in variants share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cnp_ray.graph.model import Graph
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run

# Compiled code ignores signals and the clock, so it returns after a millisecond or two.
SLICE_WORK = 200_000


@dataclass(frozen=True)
class ForwardingRun:
    """A `Run` that passes every call on to another. Subclasses override some of them."""

    run: Run

    @property
    def remaining_s(self) -> float:
        return self.run.remaining_s

    def should_stop(self) -> bool:
        return self.run.should_stop()

    def next_iteration(self) -> bool:
        return self.run.next_iteration()

    def report(self, nodes: ArrayLike, h: int = 0) -> Any:
        return self.run.report(nodes, h)


class SilentRun(ForwardingRun):
    """A `Run` that drops all reports, for a search whose solutions are those of another problem."""

    def report(self, nodes: ArrayLike, h: int = 0, *, objective: Any = None) -> None:
        pass


def adjacency_of(problem: ProblemData) -> Adjacency:
    return as_adjacency(problem.graph, problem.deletable)


def as_adjacency(graph: Graph, deletable: Array) -> Adjacency:
    # Copies, because Numba would compile everything again for read-only arrays.
    return Adjacency(
        graph.indptr.astype(np.uint32), graph.indices.astype(np.uint32), deletable.copy()
    )


def finish(run: Run, resumable: Callable[..., bool], *arguments: Any) -> bool:
    """Call a resumable kernel until it is done (True) or the run must stop (False)."""
    while not resumable(*arguments, SLICE_WORK):
        if run.should_stop():
            return False
    return True


def flags(node_count: int, nodes: Array) -> Array:
    """A Boolean array that is true at these nodes."""
    flagged = np.zeros(node_count, bool)
    flagged[nodes] = True
    return flagged


def highest_degree(graph: Adjacency, allowed: Array, count: int) -> Array:
    """The `count` nodes of highest degree among those flagged as allowed."""
    nodes = np.flatnonzero(allowed)
    if count >= len(nodes):
        return nodes
    degrees = np.diff(graph.start).astype(np.int64)[nodes]
    return nodes[np.argsort(-degrees, kind="stable")[:count]]


def padded(graph: Adjacency, nodes: Array, k: int) -> Array:
    """These nodes and as many more as make k. Deleting more never raises f."""
    if len(nodes) >= k:
        return nodes
    spare = graph.deletable & ~flags(len(graph.deletable), nodes)
    return np.concatenate([nodes, highest_degree(graph, spare, k - len(nodes))])


def opposite_arcs(graph: Adjacency) -> Array:
    """For each arc, the index of the arc that runs the other way."""
    tails = np.repeat(np.arange(len(graph.deletable)), np.diff(graph.start))
    heads = graph.neighbour.astype(np.int64)
    opposite = np.empty(len(heads), np.uint32)
    opposite[np.argsort(tails << 32 | heads)] = np.argsort(heads << 32 | tails)
    return opposite
