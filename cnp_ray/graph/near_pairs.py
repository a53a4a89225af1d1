"""Counts the pairs within so many hops, by breadth-first searches from 256 sources at once."""

import functools
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.jit import compiling, kernel
from cnp_ray._support.lanes import (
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

_SLICE_WORK = 2_000_000  # more would spare calls, but notice a request to stop later
_SAMPLE_S = 0.25
_DENSE_SHARE = 0.05  # of the nodes: beyond a frontier this large, whole sweeps are quicker


class _Search(NamedTuple):
    """The state of the breadth-first searches from one block of sources."""

    start: Array
    neighbour: Array
    # By node: a bit for each source that has reached it. A deleted node has all, so that it blocks.
    seen: Array
    visited: Array
    # Two frontiers, this round's and the next's: their nodes, and the sources that have just come.
    active: Array
    fresh: Array
    slot: Array  # by node: its place in the next frontier, if `active` agrees
    totals: Array  # four counts: ordered pairs, work, active nodes and visited nodes


@kernel
def _advance(s: _Search, sources: Array, side: int, is_last: bool) -> None:
    """One round of the searches, from the frontier on this `side`.

    If `sources` are given, they are the first frontier of a new block.
    """
    reached = s.totals[0]
    work = s.totals[1]
    active = s.totals[2]
    visited = s.totals[3]
    here = side * len(s.slot)
    there = (1 - side) * len(s.slot)
    for place in range(len(sources)):
        v = s.active[here + place] = s.visited[place] = sources[place]
        s.seen[v, place >> 6] = np.uint64(1) << np.uint64(place & 63)
        store(s.fresh, here + place, load(s.seen, v))
        active = visited = place + 1
    met = 0
    for place in range(here, here + active):
        v = s.active[place]
        lanes = load(s.fresh, place)
        work += 4 + s.start[v + 1] - s.start[v]
        for arc in range(s.start[v], s.start[v + 1]):
            w = s.neighbour[arc]
            before = load(s.seen, w)
            store(s.seen, w, union(before, lanes))
            if is_empty(before):
                s.visited[visited] = w
                visited += 1
            news = without(lanes, before)
            if is_last or is_empty(news):
                continue
            if s.slot[w] < met and s.active[there + s.slot[w]] == w:
                store(s.fresh, there + s.slot[w], union(load(s.fresh, there + s.slot[w]), news))
            else:
                s.slot[w] = met
                s.active[there + met] = w
                store(s.fresh, there + met, news)
                met += 1
    reached -= len(sources)
    if not met:
        for place in range(visited):
            reached += bit_count(load(s.seen, s.visited[place]))
            store(s.seen, s.visited[place], nothing())
        work += visited
    s.totals[0] = reached
    s.totals[1] = work + 4 * met
    s.totals[2] = met
    s.totals[3] = visited


@kernel
def _sweep(s: _Search, survives: Array, old: Array, new: Array) -> int:
    """One round over the whole graph, for large frontiers. Returns the number of bits set."""
    reached = 0
    for v in range(len(survives)):
        lanes = load(old, v)
        if survives[v]:
            for arc in range(s.start[v], s.start[v + 1]):
                lanes = union(lanes, load(old, s.neighbour[arc]))
        store(new, v, lanes)
        reached += bit_count(lanes)
    s.totals[1] += len(s.neighbour) + len(survives)
    return reached


@kernel
def _list_in_clusters(s: _Search, seeds: Array, is_waiting: Array, order: Array) -> None:
    """Fill `order` with the waiting nodes, in breadth-first clusters of about one block.

    The sources of a block then reach much the same nodes, so their searches share their work.
    """
    end = 0
    for seed in seeds:
        if not is_waiting[seed]:
            continue
        first = place = end
        order[end] = seed
        is_waiting[seed] = False
        end += 1
        while place < end < first + LANES:
            for arc in range(s.start[order[place]], s.start[order[place] + 1]):
                if is_waiting[s.neighbour[arc]]:
                    order[end] = s.neighbour[arc]
                    is_waiting[s.neighbour[arc]] = False
                    end += 1
            place += 1


class Count:
    """One count of the near pairs, which can be stopped.

    Its memory is linear in the graph's size.
    """

    def __init__(self, graph: Graph, survives: Array, hops: int) -> None:
        node_count = graph.node_count
        self._hops = hops
        self._search = _Search(
            graph.indptr.astype(np.uint32),
            graph.indices.astype(np.uint32),
            new_rows(node_count),
            np.empty(node_count, np.uint32),
            np.empty(2 * node_count, np.uint32),
            new_rows(2 * node_count),
            np.zeros(node_count, np.uint32),
            np.zeros(4, np.int64),
        )
        self._survives = survives.copy()
        self._deleted = np.flatnonzero(~survives)
        self._search.seen[self._deleted] = ~np.uint64(0)
        self._sources = np.empty(node_count - len(self._deleted), np.uint32)
        hubs_first = np.argsort(-np.diff(graph.indptr), kind="stable")
        _list_in_clusters(self._search, hubs_first, survives.copy(), self._sources)
        # In a shuffled order, so that the first blocks tell how long all will take.
        self._blocks = np.random.default_rng(0).permutation(range(0, len(self._sources), LANES))
        self._done = 0

    @property
    def work(self) -> int:
        return int(self._search.totals[1])

    def finish(self, must_stop: Callable[[], bool] = lambda: False) -> int | None:
        """The number of near pairs. None if it had to stop, after which it cannot be continued."""
        asked_at = 0
        for first in self._blocks.tolist():
            for _ in self._rounds(self._sources[first : first + LANES]):
                if self.work - asked_at > _SLICE_WORK:
                    asked_at = self.work
                    if must_stop():
                        return None
            self._done += 1
        return int(self._search.totals[0]) // 2

    def _rounds(self, sources: Array) -> Iterator[None]:
        s = self._search
        node_count = len(self._survives)
        for hop in range(1, self._hops + 1):
            _advance(s, sources, hop % 2, hop == self._hops)
            yield
            if not s.totals[2]:
                return
            if s.totals[2] > _DENSE_SHARE * node_count:
                break
            sources = sources[:0]
        old = s.seen
        new = s.fresh[:node_count]
        reached = 0
        old[self._deleted] = 0
        for _ in range(self._hops - hop):
            before = reached
            reached = _sweep(s, self._survives, old, new)
            old, new = new, old
            yield
            if reached == before:
                break
        s.totals[0] += reached
        s.seen[:] = 0
        s.seen[self._deleted] = ~np.uint64(0)

    def seconds(self) -> float:
        """How long the count takes, as estimated from a sample. 0 if that is negligible."""
        began = time.thread_time()

        def has_sampled() -> bool:
            return time.thread_time() - began > _SAMPLE_S * (1 if self._done else 8)

        if self.finish(has_sampled) is not None:
            return 0.0
        return (time.thread_time() - began) * len(self._blocks) / (self._done + 0.5)


@functools.cache
def compile_kernels() -> None:
    """Compile or load the kernels, so that no count's time includes that."""
    with compiling("counting"):
        Count(build_graph(range(2), [0], [1]), np.ones(2, bool), 2).finish()
