"""The paper's N1 made local and random: one search prices every deletion in a component."""

from typing import NamedTuple

import numpy as np

from cnp_ray._jit import inline, kernel
from cnp_ray.search.kernels.base import (
    NONE,
    Adjacency,
    Array,
    Record,
    degree,
    new_record,
    pairs,
    random_bits,
)
from cnp_ray.search.kernels.parts import DELETED, Parts, delete, fresh_label, move_to, restore

TABLE_BITS = 11
QUANTILES = (np.arange(2**TABLE_BITS) + 0.5) / 2**TABLE_BITS
GUMBEL = -np.log(-np.log(QUANTILES)).astype(np.float32)

_VISIT = np.dtype(
    [(name, "u4") for name in ("node", "parent", "low", "next_arc", "subtree", "hanging", "label")]
    + [("hanging_pairs", "i8")],
    align=True,
)


class Tree(NamedTuple):
    """A depth-first tree, stored in visiting order so that it stays in the cache."""

    visit: Array
    entered: Array  # by node: totals.clock + place in `visit`; stale if below totals.clock
    totals: Record


def new_tree(node_count: int) -> Tree:
    return Tree(
        np.zeros(node_count, _VISIT), np.zeros(node_count, np.int64), new_record(clock=1, size=0)
    )


@inline
def _enter(graph: Adjacency, tree: Tree, v: int, place: int, parent: int) -> None:
    tree.entered[v] = tree.totals.clock + place
    visit = tree.visit[place]
    visit.node, visit.parent, visit.low, visit.next_arc = v, parent, place, graph.start[v]
    visit.subtree, visit.hanging, visit.hanging_pairs = 1, 0, 0


@inline
def _search(graph: Adjacency, p: Parts, tree: Tree, root: int) -> None:
    """Fill `tree` with the component that `root` is in, or would be in if it returned."""
    tree.totals.clock += tree.totals.size
    clock = tree.totals.clock
    _enter(graph, tree, root, 0, 0)
    place, size, work = np.uint32(0), 1, 0
    while True:
        visit = tree.visit[place]
        child, low = np.uint32(NONE), np.int64(visit.low)
        for arc in range(visit.next_arc, graph.start[visit.node + 1]):
            w = graph.neighbour[arc]
            if tree.entered[w] >= clock:
                low = min(low, tree.entered[w] - clock)
            elif p.label[w] != DELETED:
                child, visit.next_arc = w, arc + 1
                break
        visit.low = low
        if child != NONE:
            _enter(graph, tree, child, size, place)
            place = np.uint32(size)
            size += 1
            continue
        work += 10 + degree(graph, visit.node)
        if place == 0:
            break
        place = visit.parent
        parent = tree.visit[place]
        parent.subtree += visit.subtree
        parent.low = min(parent.low, visit.low)
        if visit.low >= place:
            parent.hanging += visit.subtree
            parent.hanging_pairs += pairs(visit.subtree)
    tree.totals.size = size
    p.totals.work += work


@inline
def _gumbel(stream: Array) -> float:
    return GUMBEL[random_bits(stream) >> np.uint64(64 - TABLE_BITS)]


@inline
def _draw(graph: Adjacency, tree: Tree, stream: Array, price: float, heat: float) -> int:
    """The place of the node to delete, or -1 for none, by Boltzmann weights (Gumbel-max)."""
    size = tree.totals.size
    chosen, best = -1, price + heat * _gumbel(stream)
    reach = heat * GUMBEL[-1]
    for place in range(size):
        visit = tree.visit[place]
        gain = pairs(size) - visit.hanging_pairs - pairs(size - 1 - visit.hanging)
        if gain + reach > best and graph.deletable[visit.node]:
            score = gain + heat * _gumbel(stream)
            if score > best:
                chosen, best = place, score
    return chosen


@inline
def _label_pieces(p: Parts, tree: Tree, chosen: int) -> None:
    """Give each piece left by deleting the node at `chosen` a label of its own."""
    for place in range(tree.totals.size):
        visit = tree.visit[place]
        if place == chosen:
            # Children that reach above the deleted node stay with its parent.
            visit.label = tree.visit[visit.parent].label
            continue
        if place == 0 or (visit.parent == chosen and visit.low >= chosen):
            visit.label = fresh_label(p)
        else:
            visit.label = tree.visit[visit.parent].label
        move_to(p, visit.node, visit.label)


@kernel
def heat_bath(
    graph: Adjacency, p: Parts, tree: Tree, stream: Array, v: int, price: float, heat: float
) -> None:
    """Return v if it is deleted, then delete one node of its component (for `price`) or none."""
    _search(graph, p, tree, v)
    chosen = _draw(graph, tree, stream, price, heat)
    if chosen != 0 or p.label[v] != DELETED:
        if p.label[v] == DELETED:
            restore(graph, p, v, fresh_label(p))
        if chosen >= 0:
            delete(graph, p, tree.visit[chosen].node)
    _label_pieces(p, tree, chosen)
