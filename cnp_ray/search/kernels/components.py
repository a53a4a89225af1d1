"""The exact components of G - S, with the cut nodes that give the gain of every deletion."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import NONE, Adjacency, Array, Record, arcs, new_record, pairs


class Components(NamedTuple):
    """One depth-first tree a component; a component goes by the name of its root.

    Deleting v leaves the subtrees that hang on v alone (its *pieces*, each named by its top
    node) and the *rest* of the component.
    """

    deleted: Array
    root: Array  # of each surviving node's component
    subtree: Array  # nodes at or below v; at a root, the component's size
    hanging: Array  # nodes in v's pieces
    hanging_pairs: Array  # pairs inside v's pieces
    piece: Array  # the smallest piece that holds v; NONE at a root
    parent: Array
    gain: Array  # how much f falls when v is deleted
    next_member: Array  # a list through the component, from its root
    next_cut: Array  # a list through the root and the nodes that have pieces
    best_gain: Array  # by root, over deletable members
    roots: Array  # the first `totals.count` entries are in use
    root_slot: Array
    entered: Array  # depth-first clock; it never restarts, so nothing needs clearing
    low: Array
    next_arc: Array
    totals: Record


def new_components(node_count: int) -> Components:
    wide = {"subtree", "hanging", "hanging_pairs", "gain", "best_gain", "entered", "low"}
    arrays = {
        name: np.zeros(node_count, np.int64 if name in wide else np.uint32)
        for name in Components._fields[1:-1]
    }
    totals = new_record(f=0, count=0, clock=0, work=0)
    return Components(deleted=np.zeros(node_count, bool), totals=totals, **arrays)


@inline
def _enter(graph: Adjacency, c: Components, v: int, parent: int, root: int) -> None:
    c.totals.clock += 1
    c.entered[v] = c.low[v] = c.totals.clock
    c.root[v] = root
    c.parent[v] = parent
    c.subtree[v] = 1
    c.hanging[v] = c.hanging_pairs[v] = 0
    c.piece[v] = c.next_member[v] = c.next_cut[v] = NONE
    c.next_arc[v] = graph.start[v]
    c.totals.work += 8 + graph.start[v + 1] - graph.start[v]


@inline
def _leave(c: Components, v: int) -> None:
    parent = c.parent[v]
    c.subtree[parent] += c.subtree[v]
    c.low[parent] = min(c.low[parent], c.low[v])
    if c.low[v] >= c.entered[parent]:
        c.piece[v] = v
        c.hanging[parent] += c.subtree[v]
        c.hanging_pairs[parent] += pairs(c.subtree[v])


@inline
def _evaluate_members(graph: Adjacency, c: Components, root: int) -> None:
    size = c.subtree[root]
    best = 0
    v = root
    while v != NONE:
        c.gain[v] = pairs(size) - c.hanging_pairs[v] - pairs(size - 1 - c.hanging[v])
        if graph.deletable[v]:
            best = max(best, c.gain[v])
        if v != root:
            if c.piece[v] == NONE:
                c.piece[v] = c.piece[c.parent[v]]
            if c.hanging[v]:
                c.next_cut[v] = c.next_cut[root]
                c.next_cut[root] = v
        v = c.next_member[v]
    c.best_gain[root] = best


@kernel
def _explore(graph: Adjacency, c: Components, root: int) -> None:
    """Add the component of `root`, by Hopcroft and Tarjan's search for cut nodes."""
    began = c.totals.clock
    _enter(graph, c, root, root, root)
    v = last = root
    while True:
        child = np.uint32(NONE)
        low = c.low[v]
        for arc in range(c.next_arc[v], graph.start[v + 1]):
            w = graph.neighbour[arc]
            if c.deleted[w]:
                continue
            if c.entered[w] <= began:
                child = w
                c.next_arc[v] = arc + 1
                break
            low = min(low, c.entered[w])
        c.low[v] = low
        if child != NONE:
            _enter(graph, c, child, v, root)
            c.next_member[last] = child
            v = last = child
        elif v == root:
            break
        else:
            _leave(c, v)
            v = c.parent[v]
    _evaluate_members(graph, c, root)
    c.roots[c.totals.count] = root
    c.root_slot[root] = c.totals.count
    c.totals.count += 1
    c.totals.f += pairs(c.subtree[root])


@inline
def _forget(c: Components, root: int) -> None:
    slot = c.root_slot[root]
    if slot == NONE:
        return
    c.totals.count -= 1
    c.totals.f -= pairs(c.subtree[root])
    moved = c.roots[c.totals.count]
    c.roots[slot] = moved
    c.root_slot[moved] = slot
    c.root_slot[root] = NONE


@inline
def _explore_if_stale(graph: Adjacency, c: Components, v: int, began: int) -> None:
    if not c.deleted[v] and c.entered[v] <= began:
        _explore(graph, c, np.uint32(v))


@kernel
def rebuild(graph: Adjacency, c: Components) -> None:
    """Bring everything in line with `c.deleted`."""
    c.totals.f = c.totals.count = 0
    began = c.totals.clock
    for v in range(len(c.deleted)):
        _explore_if_stale(graph, c, v, began)


@kernel
def exchange(graph: Adjacency, c: Components, u: int, v: int) -> None:
    """Put u back (unless it is NONE) and delete v, searching only the components they touch."""
    began = c.totals.clock
    _forget(c, c.root[v])
    c.deleted[v] = True
    if u != NONE:
        for arc in arcs(graph, u):
            if not c.deleted[graph.neighbour[arc]]:
                _forget(c, c.root[graph.neighbour[arc]])
        c.deleted[u] = False
        _explore_if_stale(graph, c, u, began)
    for arc in arcs(graph, v):
        _explore_if_stale(graph, c, graph.neighbour[arc], began)
