"""Minimum cuts between a growing set of *terminals* and the sources, by augmenting paths.

Capacities are on the nodes. So each node v has two states: its entry 2v, and its exit 2v + 1. The
arc from entry to exit has the node's capacity, and an exit leads to each neighbour's entry without
limit. A terminal sends what it has to `send` from its entry.

As in FlowCutter (Hamann and Strasser, 2018), terminals are added one by one, and the flow so far
is kept. A search that finds no source *closes* all that it reached: no later path can lead there.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import NONE, Adjacency, Array, Record, arcs, degree, random_below

UNLIMITED = 1 << 60
CLOSED = NONE  # as a mark


class Flow(NamedTuple):
    """A flow from the terminals to the sources, and the state of their growth."""

    graph: Adjacency
    reverse: Array  # by arc: the same edge from its other end
    capacity: Array
    is_source: Array
    send: Array  # by node: what it has left to send as a terminal
    through: Array  # by node: the flow from its entry to its exit
    inflow: Array  # by arc: the flow that the arc's node gets from that neighbour
    mark: Array  # by state: the last search that reached it, or CLOSED
    came_by: Array  # by state: the arc along which that search came, or NONE within the node
    queue: Array
    waiting: Array  # waiting[:now.waiting] are the next terminals; the last `now.forced` go first
    is_urgent: Array  # by node: whether it goes first once the terminals have spread to it
    is_met: Array  # by node: whether it has been among them
    now: Record


@inline
def _reach(f: Flow, state: int, arc: int, tail: int) -> int:
    """Queue a state unless this search or a closing one has. Returns the queue's new length."""
    if f.mark[state] >= f.now.searches:
        return tail
    f.mark[state] = f.now.searches
    f.came_by[state] = arc
    f.queue[tail] = state
    return tail + 1


@inline
def _search(f: Flow, terminal: int) -> int:
    """The entry of the nearest source in the residual network. If there is none, it is NONE."""
    f.now.searches += 1
    head = 0
    tail = _reach(f, 2 * terminal, NONE, 0)
    while head < tail:
        state = np.int64(f.queue[head])
        v = state >> 1
        head += 1
        f.now.work += 2 + degree(f.graph, v) // 2
        if state & 1:
            for arc in arcs(f.graph, v):
                tail = _reach(f, 2 * np.int64(f.graph.neighbour[arc]), arc, tail)
            if f.through[v] > 0:
                tail = _reach(f, state - 1, NONE, tail)
            continue
        if f.is_source[v]:
            return state
        if f.through[v] < f.capacity[v]:
            tail = _reach(f, state + 1, NONE, tail)
        if f.through[v] > 0:
            for arc in arcs(f.graph, v):
                if f.inflow[arc] > 0:
                    tail = _reach(f, 2 * np.int64(f.graph.neighbour[arc]) + 1, arc, tail)
    for place in range(tail):
        f.mark[f.queue[place]] = CLOSED
    return NONE


@inline
def _augment(f: Flow, terminal: int, end: int, amount: int) -> int:
    """Send `amount` along the path that the last search found. Returns the room that was on it."""
    state = end
    room = UNLIMITED
    while state != 2 * terminal:
        v = state >> 1
        arc = f.came_by[state]
        if arc == NONE:
            room = min(room, f.capacity[v] - f.through[v] if state & 1 else f.through[v])
            f.through[v] += amount if state & 1 else -amount
            state ^= 1
            continue
        if state & 1:
            room = min(room, f.inflow[arc])
            f.inflow[arc] -= amount
        else:
            f.inflow[f.reverse[arc]] += amount
        state = 2 * np.int64(f.graph.neighbour[f.reverse[arc]]) + 1 - (state & 1)
    return room


@inline
def _next_terminal(f: Flow, stream: Array) -> int:
    """Take a waiting node, and let its neighbours wait if the terminals are to spread."""
    now = f.now
    last = now.waiting - 1
    place = last if now.forced else np.int64(random_below(stream, now.waiting))
    v = np.int64(f.waiting[place])
    f.waiting[place] = f.waiting[last]
    now.waiting = last
    now.forced = max(0, now.forced - 1)
    now.work += 4 + degree(f.graph, v)
    for arc in arcs(f.graph, v):
        w = f.graph.neighbour[arc]
        if now.spreads and not f.is_met[w] and not f.is_source[w]:
            f.is_met[w] = True
            slot = now.waiting - now.forced
            f.waiting[now.waiting] = f.waiting[slot]
            f.waiting[slot] = w
            now.waiting += 1
            now.forced += f.is_urgent[w]
    return v


@kernel
def grow(f: Flow, stream: Array, work: int) -> bool:
    """Add terminals while the flow stays within `now.limit`. False if `work` ran out first.

    The last terminal may have sent some flow before it met the limit. It can then still reach a
    source, so the minimum cuts are those of the earlier terminals.
    """
    now = f.now
    until = now.work + work
    while now.work < until:
        if now.terminal < 0 or f.send[now.terminal] == 0:
            if now.waiting == 0 or now.work > now.most_work:
                return True
            now.terminal = _next_terminal(f, stream)
            continue
        end = _search(f, now.terminal)
        if end == NONE:
            now.terminal = -1
            continue
        room = min(f.send[now.terminal], _augment(f, now.terminal, end, 0))
        if room > now.limit - now.flow:
            return True
        _augment(f, now.terminal, end, room)
        now.flow += room
        f.send[now.terminal] -= room
    return False


@kernel
def reach_sources(f: Flow, reaches: Array) -> None:
    """Flag the states from which a source can be reached. This is the minimum cut next to them.

    Its nodes are those whose exit is flagged, but not their entry.
    """
    head = tail = 0
    for v in range(len(f.is_source)):
        if f.is_source[v]:
            reaches[2 * v] = reaches[2 * v + 1] = True
            f.queue[tail] = 2 * v
            tail += 1
    while head < tail:
        state = np.int64(f.queue[head])
        v = state >> 1
        head += 1
        inner = f.through[v] < f.capacity[v] if state & 1 else f.through[v] > 0
        if inner and not reaches[state ^ 1]:
            reaches[state ^ 1] = True
            f.queue[tail] = state ^ 1
            tail += 1
        if state & 1 and f.through[v] == 0:
            continue
        for arc in arcs(f.graph, v):
            other = 2 * np.int64(f.graph.neighbour[arc]) + 1 - (state & 1)
            if not reaches[other] and (not state & 1 or f.inflow[f.reverse[arc]] > 0):
                reaches[other] = True
                f.queue[tail] = other
                tail += 1


@kernel
def spread_from(graph: Adjacency, is_met: Array, queue: Array, count: int) -> int:
    """Extend the `count` nodes in `queue` breadth-first, and return their new number."""
    head = 0
    while head < count:
        for arc in arcs(graph, queue[head]):
            w = graph.neighbour[arc]
            if not is_met[w]:
                is_met[w] = True
                queue[count] = w
                count += 1
        head += 1
    return count
