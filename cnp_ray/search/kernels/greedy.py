"""The greedy of Arulselvan et al. (2009): put back whichever deleted node raises f least."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree, new_record


class Greedy(NamedTuple):
    """The greedy's state.

    `heap[:totals.count]` is S, ordered by `key`, which is a lower bound on the pairs that a node's
    reinsertion adds.
    """

    deleted: Array
    root: Array
    size: Array  # by root
    next_member: Array  # a ring through each component
    heap: Array
    slot: Array
    key: Array
    rank: Array  # breaks ties between equal keys
    seen: Array
    stale: Array
    is_stale: Array
    totals: Record


def new_greedy(deleted: Array, rank: Array, slack: float = 0.0) -> Greedy:
    """The state for this S.

    With `slack` > 0, a node may be reinserted that adds up to 1 + slack times the pairs of the
    best.
    """
    n = len(deleted)
    return Greedy(
        deleted=deleted.copy(),
        root=np.arange(n, dtype=np.uint32),
        size=np.ones(n, np.int64),
        next_member=np.arange(n, dtype=np.uint32),
        heap=np.zeros(n, np.uint32),
        slot=np.zeros(n, np.uint32),
        key=np.zeros(n, np.int64),
        rank=rank,
        seen=np.zeros(n, np.int64),
        stale=np.zeros(n, np.uint32),
        is_stale=np.zeros(n, bool),
        totals=new_record(count=0, stale=0, stamp=0, work=0, joined=0, queued=0, slack=slack),
    )


@kernel
def keep_independent_set(graph: Adjacency, order: Array, deleted: Array) -> None:
    """Reinsert, in this order, each deleted node that has no surviving neighbour."""
    for v in order:
        isolated = True
        for arc in arcs(graph, v):
            if not deleted[graph.neighbour[arc]]:
                isolated = False
                break
        if isolated:
            deleted[v] = False


@inline
def _precedes(g: Greedy, u: int, v: int) -> bool:
    return g.key[u] < g.key[v] or (g.key[u] == g.key[v] and g.rank[u] < g.rank[v])


@kernel
def _settle(g: Greedy, u: int) -> None:
    """Move u up or down the heap to where its key belongs."""
    slot = np.int64(g.slot[u])
    while slot > 0 and _precedes(g, u, g.heap[(slot - 1) >> 1]):
        g.heap[slot] = g.heap[(slot - 1) >> 1]
        g.slot[g.heap[slot]] = slot
        slot = (slot - 1) >> 1
    while 2 * slot + 1 < g.totals.count:
        child = 2 * slot + 1
        if child + 1 < g.totals.count and _precedes(g, g.heap[child + 1], g.heap[child]):
            child += 1
        if not _precedes(g, g.heap[child], u):
            break
        g.heap[slot] = g.heap[child]
        g.slot[g.heap[slot]] = slot
        slot = child
        g.totals.work += 4
    g.heap[slot] = u
    g.slot[u] = slot


@inline
def _cost(graph: Adjacency, g: Greedy, u: int) -> int:
    g.totals.stamp += 1
    g.totals.work += 4 + degree(graph, u)
    cost = 0
    merged = 1
    for arc in arcs(graph, u):
        w = graph.neighbour[arc]
        if not g.deleted[w] and g.seen[g.root[w]] != g.totals.stamp:
            g.seen[g.root[w]] = g.totals.stamp
            cost += merged * g.size[g.root[w]]
            merged += g.size[g.root[w]]
    return cost


@kernel
def _join_neighbours(graph: Adjacency, g: Greedy, u: int) -> None:
    note_stale = g.totals.count > 0 and g.totals.slack == 0
    g.totals.work += 4 + degree(graph, u)
    for arc in arcs(graph, u):
        small = g.root[u]
        large = g.root[graph.neighbour[arc]]
        if g.deleted[graph.neighbour[arc]] or small == large:
            continue
        if g.size[small] > g.size[large]:
            small, large = large, small
        v = small
        for _ in range(g.size[small]):
            g.root[v] = large
            if note_stale:
                # A reinsertion gets cheaper only if it touches both parts, hence the smaller one.
                g.totals.work += degree(graph, v)
                for onward in arcs(graph, v):
                    w = graph.neighbour[onward]
                    if g.deleted[w] and not g.is_stale[w]:
                        g.is_stale[w] = True
                        g.stale[g.totals.stale] = w
                        g.totals.stale += 1
            v = g.next_member[v]
        g.size[large] += g.size[small]
        g.next_member[small], g.next_member[large] = g.next_member[large], g.next_member[small]


@inline
def _reinsert_if_cheapest(graph: Adjacency, g: Greedy) -> None:
    u = g.heap[0]
    cost = _cost(graph, g, u)
    if cost > g.key[u] * (1 + g.totals.slack):
        g.key[u] = cost
        _settle(g, u)
        return
    g.totals.count -= 1
    last = g.heap[g.totals.count]
    g.slot[last] = 0
    _settle(g, last)
    g.deleted[u] = False
    _join_neighbours(graph, g, u)


@kernel
def put_back(graph: Adjacency, g: Greedy, k: int, work: int) -> bool:
    """Go on shrinking S. True once it has at most k nodes."""
    limit = g.totals.work + work
    while g.totals.work < limit:
        if g.totals.joined < len(g.deleted):
            if not g.deleted[g.totals.joined]:
                _join_neighbours(graph, g, np.uint32(g.totals.joined))
            g.totals.joined += 1
        elif g.totals.queued < len(g.deleted):
            u = np.uint32(g.totals.queued)
            g.totals.queued += 1
            if g.deleted[u]:
                g.key[u] = _cost(graph, g, u)
                g.slot[u] = g.totals.count
                g.totals.count += 1
                _settle(g, u)
        elif g.totals.stale:
            g.totals.stale -= 1
            u = g.stale[g.totals.stale]
            g.is_stale[u] = False
            g.key[u] = _cost(graph, g, u)
            _settle(g, u)
        elif g.totals.count > k:
            _reinsert_if_cheapest(graph, g)
        else:
            return True
    return False
