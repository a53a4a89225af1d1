"""Counts the pairs that are within D hops only through one node v, in the ball around v.

A path through v of at most D edges has an end within D / 2 of v, so only those nodes are sources.
Their breadth-first searches run without v, 256 at a time. Each round covers only the layers of the
ball from which the other end of such a path can still be reached.
"""

from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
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
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree, new_record

BLOCKED = -1  # the value of `Ball.entered` for a deleted node


class Ball(NamedTuple):
    """The nodes within D hops of a centre, as a small graph of their own.

    They are numbered breadth-first. The centre is 0, and no edge leads to it.
    """

    # By node of the graph: totals.clock + its number. Lower if it is not in the ball.
    entered: Array
    member: Array
    layer_end: Array
    start: Array  # the edges of all but the layer D
    neighbour: Array
    reached: Array  # by number: one bit for each source that has reached it
    reached_next: Array
    first_lanes: Array  # row i has the first i bits
    totals: Record


def new_ball(graph: Adjacency, hops: int) -> Ball:
    node_count = len(graph.deletable)
    first_lanes = new_rows(LANES + 1)
    bits = np.tri(LANES + 1, LANES, -1, bool)
    first_lanes[:] = np.packbits(bits, axis=1, bitorder="little").view("<u8")
    return Ball(
        np.zeros(node_count, np.int64),
        np.zeros(node_count, np.uint32),
        np.zeros(hops + 1, np.int64),
        np.zeros(node_count + 1, np.uint32),
        np.zeros(len(graph.neighbour), np.uint32),
        new_rows(node_count),
        new_rows(node_count),
        first_lanes,
        new_record(hops=hops, clock=1, size=0, depth=0, source=0, pairs=0, work=0),
    )


@inline
def _grow(graph: Adjacency, b: Ball, v: int) -> None:
    """Build the ball around v."""
    t = b.totals
    t.clock += t.size
    clock = t.clock
    size = np.int64(1)
    edges = np.int64(0)
    place = np.int64(0)
    was_entered = b.entered[v]
    b.entered[v] = BLOCKED
    b.member[0] = v
    b.layer_end[0] = 1
    t.depth = 0
    while t.depth < t.hops and place < size:
        for number in range(place, size):
            b.start[number] = edges
            for arc in arcs(graph, b.member[number]):
                w = graph.neighbour[arc]
                entered = b.entered[w]
                if entered == BLOCKED:
                    continue
                if entered < clock:
                    entered = b.entered[w] = clock + size
                    b.member[size] = w
                    size += 1
                b.neighbour[edges] = entered - clock
                edges += 1
        place = b.layer_end[t.depth]
        if size > place:
            t.depth += 1
            b.layer_end[t.depth] = size
    b.start[place] = edges
    b.entered[v] = was_entered
    t.size = size
    t.source = 1
    t.pairs = size - 1
    t.work += 20 + 3 * (edges + size) + degree(graph, v)


@inline
def _end(b: Ball, layer: int) -> Any:
    """The number after the last node of this layer."""
    return b.layer_end[min(layer, b.totals.depth)]


@inline
def _push(b: Ball, old: Array, new: Array, first: int, end: int) -> None:
    """One round of the searches, in which these nodes pass their bits to their neighbours."""
    work = end - first
    for number in range(first, end):
        lanes = load(old, number)
        if not is_empty(lanes):
            work += b.start[number + 1] - b.start[number]
            for arc in range(b.start[number], b.start[number + 1]):
                store(new, b.neighbour[arc], union(load(new, b.neighbour[arc]), lanes))
    b.totals.work += work


@inline
def _pull(b: Ball, old: Array, new: Array, end: int) -> bool:
    """One round in which nodes collect their neighbours' bits. Returns whether any bit is new."""
    fresh = nothing()
    for number in range(1, end):
        lanes = known = load(old, number)
        for arc in range(b.start[number], b.start[number + 1]):
            lanes = union(lanes, load(old, b.neighbour[arc]))
        store(new, number, lanes)
        fresh = union(fresh, without(lanes, known))
    b.totals.work += 2 * end + b.start[end]
    return not is_empty(fresh)


@inline
def _carry(old: Array, new: Array, first: int, valid: int, end: int) -> None:
    """Copy the bits of the nodes from `first` to `valid`, and clear those from there to `end`."""
    for number in range(first, valid):
        store(new, number, load(old, number))
    for number in range(valid, end):
        store(new, number, nothing())


@inline
def _search_block(b: Ball) -> None:
    """Search from the next 256 sources, and count the pairs that they no longer reach in time."""
    t = b.totals
    old = b.reached
    new = b.reached_next
    hops = t.hops
    first = t.source
    end = t.source = min(first + LANES, _end(b, hops >> 1))
    nearest = farthest = 1
    while b.layer_end[farthest] < end:
        nearest += b.layer_end[farthest] <= first
        farthest += 1
    _carry(old, old, 0, 0, _end(b, farthest))
    for lane in range(end - first):
        lane_bit = without(load(b.first_lanes, lane + 1), load(b.first_lanes, lane))
        store(old, first + lane, lane_bit)
    radius = farthest
    for hop in range(1, hops + 1):
        next_radius = min(farthest + hop, 2 * hops - nearest - hop, t.depth)
        if next_radius > radius:
            _carry(old, new, 1, _end(b, radius), _end(b, next_radius))
            _push(b, old, new, 1, _end(b, radius))
        else:
            has_news = _pull(b, old, new, _end(b, min(next_radius, hops - 1)))
            if next_radius == hops:
                _carry(old, new, _end(b, hops - 1), t.size, t.size)
                _push(b, old, new, _end(b, hops - 2), _end(b, hops - 1))
            elif next_radius == radius and not has_news:
                break
        old, new = new, old
        radius = next_radius
    # Each pair is counted from the end that comes first.
    lost = 0
    for layer in range(nearest, min(t.depth, hops - nearest) + 1):
        partners = min(end, _end(b, hops - layer))
        for number in range(max(first, b.layer_end[layer - 1]), b.layer_end[layer]):
            due = load(b.first_lanes, min(number, partners) - first)
            lost += bit_count(without(due, load(old, number)))
    t.pairs += lost
    t.work += 20 + t.size


@kernel
def count_through(graph: Adjacency, b: Ball, v: int, until: int) -> bool:
    """Count the near pairs that depend on v into `totals.pairs`, whether or not v is deleted.

    Returns False if the work reached `until` first. The next call then goes on with the same node.
    """
    t = b.totals
    if not t.source:
        _grow(graph, b, v)
    while t.source < _end(b, t.hops >> 1):
        if t.work >= until:
            return False
        _search_block(b)
    t.source = 0
    return True
