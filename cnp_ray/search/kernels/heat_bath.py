"""The heat-bath move: one depth-first search gives the gain of every deletion in a component.

One deletion, or none, is then drawn with Boltzmann weights. It is the paper's neighbourhood N1,
made local and random.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import (
    NONE,
    Adjacency,
    Array,
    Record,
    degree,
    new_record,
    random_bits,
)
from cnp_ray.search.kernels.parts import DELETED, Parts, delete, fresh_label, move_to, restore

TABLE_BITS = 11
QUANTILES = (np.arange(2**TABLE_BITS) + 0.5) / 2**TABLE_BITS
GUMBEL = -np.log(-np.log(QUANTILES)).astype(np.float32)

# Deleting a node leaves it, the pieces that hang on it alone, and the rest of the component.
# `apart` is the weight of all but the rest, and `squares` the sum of their squared weights.
# `heaviest` is the weight of the heaviest piece.
_VISIT = np.dtype(
    [(name, "u4") for name in ("node", "parent", "low", "next_arc", "label")]
    + [(name, "i8") for name in ("subtree", "apart", "squares", "heaviest")],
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
def _enter(graph: Adjacency, p: Parts, tree: Tree, v: int, place: int, parent: int) -> None:
    tree.entered[v] = tree.totals.clock + place
    visit = tree.visit[place]
    visit.node = v
    visit.parent = parent
    visit.low = place
    visit.next_arc = graph.start[v]
    weight = p.node[v].weight
    visit.subtree = weight
    visit.apart = weight
    visit.squares = weight * weight
    visit.heaviest = 0


@inline
def _search(graph: Adjacency, p: Parts, tree: Tree, root: int, cap: int | None) -> None:
    """Fill `tree` with the component that `root` is in, or would be in if it were reinserted."""
    tree.totals.clock += tree.totals.size
    clock = tree.totals.clock
    place = np.uint32(0)
    size = 1
    work = 0
    _enter(graph, p, tree, root, place, place)
    while True:
        visit = tree.visit[place]
        child = np.uint32(NONE)
        low = np.int64(visit.low)
        for arc in range(visit.next_arc, graph.start[visit.node + 1]):
            w = graph.neighbour[arc]
            if tree.entered[w] >= clock:
                low = min(low, tree.entered[w] - clock)
            elif p.label[w] != DELETED:
                child = w
                visit.next_arc = arc + 1
                break
        visit.low = low
        if child != NONE:
            _enter(graph, p, tree, child, np.uint32(size), place)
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
            parent.apart += visit.subtree
            parent.squares += visit.subtree * visit.subtree
            if cap is not None:
                parent.heaviest = max(parent.heaviest, visit.subtree)
    tree.totals.size = size
    p.totals.work += work


@inline
def _gain(visit: Record, whole: int) -> int:
    """The pairs that deleting this node ends, in a component of weight `whole`."""
    return (visit.apart * (2 * whole - visit.apart) - visit.squares) >> 1


@inline
def _gumbel(stream: Array) -> float:
    return GUMBEL[random_bits(stream) >> np.uint64(64 - TABLE_BITS)]


@inline
def _draw(
    graph: Adjacency,
    p: Parts,
    tree: Tree,
    stream: Array,
    multiplier: float,
    heat: float,
    affordable: int | None,
    cap: int | None,
) -> int:
    """The place of the node to delete, or -1 for none, by Boltzmann weights (Gumbel-max)."""
    whole = tree.visit[0].subtree
    chosen = -1
    best = heat * _gumbel(stream)
    if cap is not None and whole > cap:
        chosen = 0
        best = -np.inf
    reach = heat * GUMBEL[-1]
    for place in range(tree.totals.size):
        visit = tree.visit[place]
        score = _gain(visit, whole) - multiplier * p.node[visit.node].cost
        if score + reach > best and graph.deletable[visit.node]:
            if affordable is not None and p.node[visit.node].cost > affordable:
                continue
            if cap is not None and max(whole - visit.apart, visit.heaviest) > cap:
                continue
            score += heat * _gumbel(stream)
            if score > best:
                chosen = place
                best = score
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


@inline
def heat_bath(
    graph: Adjacency,
    p: Parts,
    tree: Tree,
    stream: Array,
    v: int,
    multiplier: float,
    heat: float,
    affordable: int | None,
    cap: int | None,
) -> None:
    """Reinsert v if it is deleted, then delete one affordable node of its component, or none."""
    _search(graph, p, tree, v, cap)
    chosen = _draw(graph, p, tree, stream, multiplier, heat, affordable, cap)
    if chosen != 0 or p.label[v] != DELETED:
        if p.label[v] == DELETED:
            restore(graph, p, v, fresh_label(p))
        if chosen >= 0:
            delete(graph, p, tree.visit[chosen].node)
    _label_pieces(p, tree, chosen)


@kernel
def deletion_gains(graph: Adjacency, p: Parts, tree: Tree, gain: Array) -> None:
    """Fill `gain` with the pairs that deleting each survivor alone would end.

    `tree` must be new.
    """
    for v in range(len(gain)):
        if p.label[v] != DELETED and tree.entered[v] == 0:
            _search(graph, p, tree, np.uint32(v), None)
            for place in range(tree.totals.size):
                gain[tree.visit[place].node] = _gain(tree.visit[place], tree.visit[0].subtree)


@kernel
def exchange(
    graph: Adjacency,
    p: Parts,
    tree: Tree,
    stream: Array,
    v: int,
    multiplier: float,
    affordable: int,
) -> None:
    """A heat-bath move at zero temperature: make the best deletion that outweighs its penalty."""
    heat_bath(graph, p, tree, stream, np.uint32(v), multiplier, 1e-6, affordable, None)
