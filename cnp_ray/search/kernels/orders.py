"""Builds and improves orders of deletion. Both work backwards, by reinserting nodes one by one."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import (
    NONE,
    Adjacency,
    Array,
    Record,
    arcs,
    degree,
    new_record,
    random_below,
    random_bits,
    root_of,
)


class GrowingGraph(NamedTuple):
    """A graph that grows, with a union-find of its components.

    `now.marked` is the weight of the components marked with `now.stamp`, and `now.marked_pairs`
    what joining them would add to `now.pairs`.
    """

    graph: Adjacency
    weight: Array
    cost: Array
    protected: Array
    above: Array  # parents in the union-find. NONE for a node that is still deleted
    size: Array  # by root
    mark: Array  # by root
    stream: Array
    now: Record


def new_growing_graph(graph: Adjacency, weight: Array, cost: Array, stream: Array) -> GrowingGraph:
    count = len(weight)
    now = new_record(pairs=0.0, largest=0.0, marked=0.0, marked_pairs=0.0, stamp=1, work=0)
    above = np.full(count, NONE, np.uint32)
    size = np.zeros(count)
    mark = np.zeros(count, np.int64)
    protected = np.flatnonzero(~graph.deletable).astype(np.uint32)
    node_values = weight.astype(float), cost.astype(float)
    growing = GrowingGraph(graph, *node_values, protected, above, size, mark, stream, now)
    _start_over(growing)
    return growing


@inline
def _add(g: GrowingGraph, v: int) -> None:
    """Reinsert v, and update the totals in `now`."""
    now = g.now
    merged = v
    size = g.weight[v]
    is_marked = g.mark[v] == now.stamp
    g.above[v] = v
    g.size[v] = size
    before = size if is_marked else 0.0  # the marked weight that is in v's component so far
    now.marked_pairs += before * now.marked
    now.marked += before
    for arc in arcs(g.graph, v):
        if g.above[g.graph.neighbour[arc]] == NONE:
            continue
        root = root_of(g.above, g.graph.neighbour[arc])
        if root == merged:
            continue
        other = g.size[root]
        now.pairs += size * other
        if g.mark[root] == now.stamp:
            now.marked_pairs -= before * other
            is_marked = True
            before += other
        if other > size:
            root, merged = merged, root
        g.above[root] = merged
        size += other
    g.size[merged] = size
    now.largest = max(now.largest, size)
    if is_marked:
        g.mark[merged] = now.stamp
        now.marked_pairs += (size - before) * (now.marked - before)
        now.marked += size - before
    now.work += 4 + degree(g.graph, v)


@kernel
def _start_over(g: GrowingGraph) -> None:
    """Delete all nodes but the protected ones."""
    g.now.pairs = g.now.largest = g.now.marked = g.now.marked_pairs = 0
    for v in range(len(g.above)):
        g.above[v] = NONE
    for v in g.protected:
        _add(g, v)


@inline
def _damage(g: GrowingGraph, v: int, power: float) -> float:
    """How much harm reinserting v would do for its cost.

    It blends the pairs that v would add, to `power`, with the number of components that it would
    join.
    """
    g.now.stamp += 1
    size = g.weight[v]
    pairs = 0.0
    count = 0.0
    for arc in arcs(g.graph, v):
        if g.above[g.graph.neighbour[arc]] != NONE:
            root = root_of(g.above, g.graph.neighbour[arc])
            if g.mark[root] != g.now.stamp:
                g.mark[root] = g.now.stamp
                pairs += size * g.size[root]
                size += g.size[root]
                count += 1
    g.now.stamp += 1
    g.now.work += 4 + degree(g.graph, v)
    damage = pairs**power * max(count - 0.9, 0.1) ** (1 - power)
    return (damage + 1e-6 * degree(g.graph, v)) / (g.cost[v] + 1e-9)


@kernel
def reinsert_cheapest(
    g: GrowingGraph, waiting: Array, order: Array, damage: Array, power: float, draws: int
) -> int:
    """One pass over the waiting nodes, which reinserts the most harmless. Returns how many still
    wait.

    The threshold is the least last-known damage of `draws` random nodes. Reinserted nodes fill
    `order` from its end.
    """
    count = len(waiting)
    limit = np.inf
    for _ in range(draws):
        limit = min(limit, damage[waiting[random_below(g.stream, count)]])
    kept = 0
    for v in waiting:
        damage[v] = _damage(g, v, power)
        if damage[v] <= limit:
            _add(g, v)
            count -= 1
            order[count] = v
        else:
            waiting[kept] = v
            kept += 1
    return count


@inline
def _measure(g: GrowingGraph, by_pairs: bool, v: int) -> tuple[float, float]:
    """The measure without v and with it, given that its neighbours' components are marked."""
    now = g.now
    if by_pairs:
        return now.pairs, now.pairs + now.marked_pairs + g.weight[v] * now.marked
    return now.largest, max(now.largest, now.marked + g.weight[v])


@kernel
def move_nodes(g: GrowingGraph, order: Array, by_pairs: bool, until: int) -> None:
    """Move random nodes of the order to their best places, until the work reaches `until`.

    One backward pass gives the area for every place of a node. Ties are broken at random.
    """
    now = g.now
    last = len(order) - 1
    while now.work < until:
        old = random_below(g.stream, last + 1)
        v = order[old]
        for place in range(old, last):
            order[place] = order[place + 1]
        now.stamp += 1
        for arc in arcs(g.graph, v):
            g.mark[g.graph.neighbour[arc]] = now.stamp
        _start_over(g)
        best = last
        least = np.inf
        saved = 0.0
        for place in range(last, -1, -1):
            without, beside = _measure(g, by_pairs, v)
            noise = (random_bits(g.stream) >> np.uint64(40)) / 2.0**25  # areas are whole
            area = g.cost[v] * without - saved + noise
            if area < least:
                best = place
                least = area
            if place:
                saved += g.cost[order[place - 1]] * (beside - without)
                _add(g, order[place - 1])
        for place in range(last, best, -1):
            order[place] = order[place - 1]
        order[best] = v
        now.work += len(g.above)
