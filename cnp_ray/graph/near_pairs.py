"""Counts the pairs within so many hops, by breadth-first searches from 256 sources at once."""

import functools
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._jit import compiling, kernel
from cnp_ray._lanes import (
    LANES,
    bit_count,
    is_empty,
    load,
    new_rows,
    nothing,
    store,
    union,
    without,
)
from cnp_ray.graph.model import Graph, build_graph

Array = NDArray[Any]

_SLICE_WORK = 2_000_000
_SAMPLE_S = 0.25
_DELETED, _UNSEEN, _SEEN, _MET = range(4)  # a node's state: met is seen, and in this round


class _Search(NamedTuple):
    start: Array
    neighbour: Array
    state: Array
    seen: Array  # by node, a bit a source
    arriving: Array
    frontier: Array  # a row for each of `active`
    active: Array
    met: Array
    visited: Array
    totals: Array  # of the ordered pairs, the work, and the active and the visited nodes


@kernel
def _advance(s: _Search, sources: Array, is_last: bool) -> None:
    """One round. It begins with these sources, if any are given."""
    reached, work, active, visited = s.totals[0], s.totals[1], s.totals[2], s.totals[3]
    for place in range(len(sources)):
        v = sources[place]
        s.seen[v, place >> 6] = np.uint64(1) << np.uint64(place & 63)
        store(s.frontier, place, load(s.seen, v))
        s.active[place] = s.visited[place] = v
        s.state[v] = _SEEN
        active = visited = place + 1
    met = 0
    for place in range(active):
        v, lanes = s.active[place], load(s.frontier, place)
        work += 4 + s.start[v + 1] - s.start[v]
        for arc in range(s.start[v], s.start[v + 1]):
            w = s.neighbour[arc]
            if s.state[w] == _MET:
                store(s.arriving, w, union(load(s.arriving, w), lanes))
            elif s.state[w] != _DELETED:
                if s.state[w] == _UNSEEN:
                    s.visited[visited] = w
                    visited += 1
                s.state[w], s.met[met] = _MET, w
                met += 1
                store(s.arriving, w, lanes)
    active = 0
    for place in range(met):
        w = s.met[place]
        s.state[w] = _SEEN
        fresh = without(load(s.arriving, w), load(s.seen, w))
        if not is_empty(fresh):
            reached += bit_count(fresh)
            store(s.seen, w, union(load(s.seen, w), fresh))
            store(s.frontier, active, fresh)
            s.active[active] = w
            active += 1
    if is_last or not active:
        for place in range(visited):
            s.state[s.visited[place]] = _UNSEEN
            store(s.seen, s.visited[place], nothing())
        active = 0
    s.totals[0], s.totals[1], s.totals[2], s.totals[3] = reached, work + 4 * met, active, visited


class Count:
    """One count, in slices. Its memory is linear in the graph's size."""

    def __init__(self, graph: Graph, survives: Array, hops: int) -> None:
        node_count, self._hops = graph.node_count, hops
        seen, arriving, frontier = (new_rows(node_count) for _ in range(3))
        active, met, visited = np.empty((3, node_count), np.uint32)
        self._search = _Search(
            graph.indptr.astype(np.uint32),
            graph.indices.astype(np.uint32),
            np.where(survives, _UNSEEN, _DELETED).astype(np.uint8),
            *(seen, arriving, frontier, active, met, visited),
            np.zeros(4, np.int64),
        )
        self._sources = _beside_their_hubs(graph, survives)
        # In a shuffled order, so that the first blocks tell how long all will take.
        self._blocks = np.random.default_rng(0).permutation(range(0, len(self._sources), LANES))
        self._done = 0

    @property
    def work(self) -> int:
        return int(self._search.totals[1])

    def finish(self, must_stop: Callable[[], bool] = lambda: False) -> int | None:
        """The pairs. None if it had to stop, after which it is of no more use."""
        asked_at, totals = 0, self._search.totals
        for first in self._blocks.tolist():
            sources = self._sources[first : first + LANES]
            for hop in range(1, self._hops + 1):
                _advance(self._search, sources, hop == self._hops)
                if totals[1] - asked_at > _SLICE_WORK:
                    asked_at = self.work
                    if must_stop():
                        return None
                if not totals[2]:
                    break
                sources = sources[:0]
            self._done += 1
        return int(totals[0]) // 2

    def seconds(self) -> float:
        """About how long it takes. A count that is too brief to matter takes 0."""
        began = time.thread_time()

        def has_sampled() -> bool:
            return time.thread_time() - began > _SAMPLE_S * (1 if self._done else 8)

        if self.finish(has_sampled) is not None:
            return 0.0
        return (time.thread_time() - began) * len(self._blocks) / (self._done + 0.5)


def _beside_their_hubs(graph: Graph, survives: Array) -> Array:
    """The survivors, in an order in which those of a block reach much the same nodes."""
    degree = np.diff(graph.indptr).astype(np.int64)
    rank = np.where(survives, degree << 32 | np.arange(graph.node_count), 0)
    nodes = np.flatnonzero(degree)
    hub = np.zeros(graph.node_count, np.int64)
    hub[nodes] = np.maximum.reduceat(rank[graph.indices], graph.indptr[nodes]) & 0xFFFFFFFF
    nodes = nodes[survives[nodes]]
    return nodes[np.lexsort((hub[nodes], hub[hub[nodes]]))].astype(np.uint32)


@functools.cache
def get_ready() -> None:
    """Compile the kernel or load it, so that no count is timed with that."""
    with compiling("counting"):
        Count(build_graph(range(2), [0], [1]), np.ones(2, bool), 1).finish()
