"""The paper's N1 and N2, evaluated from the cut nodes without any graph search.

As in the proof of its Theorem 2.1, a node may be exchanged with itself. So a candidate's best
change in f is at most 0, and partners that provably cannot bring it below 0 are skipped.
"""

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
    pairs,
    random_below,
)
from cnp_ray.search.kernels.components import Components


class Deltas(NamedTuple):
    """Working memory. An entry counts only while its `*_seen` equals the current stamp."""

    cost: Array  # of putting u back
    merged: Array  # size of the component that u would then be in
    root_seen: Array
    root_links: Array  # u's neighbours in that component
    touched_roots: Array
    piece_seen: Array
    cut_seen: Array
    cut_links: Array  # u's neighbours at v or in v's pieces
    cut_mass: Array  # nodes in those of v's pieces that u touches
    cut_pairs: Array  # pairs in them
    border_seen: Array
    first_border: Array  # by root: a list of the deleted nodes next to that component
    next_border: Array
    border_node: Array
    stream: Array
    best: Record  # the best partner so far, and bounds that hold for the current S


def new_deltas(graph: Adjacency, stream: Array) -> Deltas:
    node_count = len(graph.deletable)
    arc_count = len(graph.neighbour)
    arrays = {name: np.zeros(node_count, np.int64) for name in Deltas._fields[:-2]}
    arrays["touched_roots"] = np.zeros(node_count, np.uint32)
    arrays["next_border"] = np.zeros(arc_count, np.int64)
    arrays["border_node"] = np.zeros(arc_count, np.uint32)
    best = new_record(
        change=0, partner=0, ties=0, stamp=0, touched=0, top_gain=0, lowest_cost=0, border_stamp=0
    )
    return Deltas(stream=stream, best=best, **arrays)


@inline
def _offer(p: Deltas, change: int, partner: int) -> None:
    """Keep the lowest negative change, uniformly at random among equals."""
    if change > p.best.change or change == 0:
        return
    p.best.ties = p.best.ties + 1 if change == p.best.change else 1
    p.best.change = change
    if p.best.ties == 1 or random_below(p.stream, p.best.ties) == 0:
        p.best.partner = partner


@inline
def _evaluate_reinsertion(graph: Adjacency, c: Components, p: Deltas, u: int) -> None:
    p.best.stamp += 1
    cost = 0
    merged = 1
    touched = 0
    for arc in arcs(graph, u):
        w = graph.neighbour[arc]
        if c.deleted[w]:
            continue
        root = c.root[w]
        if p.root_seen[root] != p.best.stamp:
            p.root_seen[root] = p.best.stamp
            p.root_links[root] = 0
            p.touched_roots[touched] = root
            touched += 1
            cost += merged * c.subtree[root]
            merged += c.subtree[root]
        p.root_links[root] += 1
    p.cost[u] = cost
    p.merged[u] = merged
    p.best.touched = touched
    c.totals.work += 4 + degree(graph, u)


@inline
def _count_link(p: Deltas, v: int) -> None:
    if p.cut_seen[v] != p.best.stamp:
        p.cut_seen[v] = p.best.stamp
        p.cut_links[v] = p.cut_mass[v] = p.cut_pairs[v] = 0
    p.cut_links[v] += 1


@inline
def _trace_link(c: Components, p: Deltas, w: int) -> None:
    """Note u's neighbour w at w itself and at every cut node between w and its root."""
    _count_link(p, w)
    piece = c.piece[w]
    while piece != NONE:
        v = c.parent[piece]
        _count_link(p, v)
        if p.piece_seen[piece] != p.best.stamp:
            p.piece_seen[piece] = p.best.stamp
            p.cut_mass[v] += c.subtree[piece]
            p.cut_pairs[v] += pairs(c.subtree[piece])
        piece = c.piece[v]
        c.totals.work += 1


@inline
def _change(c: Components, p: Deltas, u: int, v: int, links: int) -> int:
    """The change in f from exchanging u and v, once u's `links` into v's component are traced."""
    size = c.subtree[c.root[v]]
    rest = size - 1 - c.hanging[v]
    mass = rest
    inner_pairs = pairs(rest)
    if p.cut_seen[v] == p.best.stamp:
        if p.cut_links[v] == links:
            mass = inner_pairs = 0
        mass += p.cut_mass[v]
        inner_pairs += p.cut_pairs[v]
    others = p.merged[u] - size
    return p.cost[u] + others * (mass - size) + pairs(mass) - inner_pairs - c.gain[v]


@kernel
def prepare_n1(c: Components, p: Deltas) -> None:
    """Call after every change of S, before `best_in_n1`."""
    top = 0
    for slot in range(c.totals.count):
        top = max(top, c.best_gain[c.roots[slot]])
    p.best.top_gain = top
    c.totals.work += c.totals.count // 4


@inline
def _offer_untouched_components(graph: Adjacency, c: Components, p: Deltas, u: int) -> None:
    for slot in range(c.totals.count):
        v = c.roots[slot]
        change = p.cost[u] - c.best_gain[v]
        if change < 0 and change <= p.best.change and p.root_seen[v] != p.best.stamp:
            c.totals.work += c.subtree[v]
            while v != NONE:
                if graph.deletable[v]:
                    _offer(p, p.cost[u] - c.gain[v], v)
                v = c.next_member[v]
    c.totals.work += c.totals.count // 4


@kernel
def best_in_n1(graph: Adjacency, c: Components, p: Deltas, u: int) -> int:
    """The best change in f from putting u back. If negative, delete `p.best.partner`."""
    p.best.change = 0
    _evaluate_reinsertion(graph, c, p, u)
    for arc in arcs(graph, u):
        if not c.deleted[graph.neighbour[arc]]:
            _trace_link(c, p, graph.neighbour[arc])
    # A node that cuts nothing off, even with u back, gains no more than u itself would.
    for arc in arcs(graph, u):
        v = graph.neighbour[arc]
        if not c.deleted[v] and graph.deletable[v] and not c.hanging[v] and c.root[v] != v:
            _offer(p, _change(c, p, u, v, p.root_links[c.root[v]]), v)
    for slot in range(p.best.touched):
        v = p.touched_roots[slot]
        links = p.root_links[v]
        while v != NONE:
            if graph.deletable[v]:
                _offer(p, _change(c, p, u, v, links), v)
            v = c.next_cut[v]
            c.totals.work += 1
    if p.best.top_gain > p.cost[u]:
        _offer_untouched_components(graph, c, p, u)
    return p.best.change


@kernel
def prepare_n2(graph: Adjacency, c: Components, p: Deltas, solution: Array, k: int) -> None:
    """Call after every change of S (`solution[:k]`), before `best_in_n2`."""
    p.best.border_stamp += 1
    p.best.lowest_cost = 1 << 62
    used = 0
    for position in range(k):
        u = solution[position]
        _evaluate_reinsertion(graph, c, p, u)
        p.best.lowest_cost = min(p.best.lowest_cost, p.cost[u])
        for slot in range(p.best.touched):
            root = p.touched_roots[slot]
            known = p.border_seen[root] == p.best.border_stamp
            p.border_seen[root] = p.best.border_stamp
            p.next_border[used] = p.first_border[root] if known else -1
            p.border_node[used] = u
            p.first_border[root] = used
            used += 1


@inline
def _offer_border_node(graph: Adjacency, c: Components, p: Deltas, u: int, v: int) -> None:
    root = c.root[v]
    size = c.subtree[root]
    cost_elsewhere = p.cost[u] - size * (p.merged[u] - size)
    if cost_elsewhere - c.gain[v] > min(p.best.change, -1):
        return
    p.best.stamp += 1
    links = 0
    for arc in arcs(graph, u):
        w = graph.neighbour[arc]
        if not c.deleted[w] and c.root[w] == root:
            links += 1
            if 0 <= c.entered[w] - c.entered[v] < c.subtree[v]:
                _trace_link(c, p, w)
    c.totals.work += degree(graph, u)
    _offer(p, _change(c, p, u, v, links), u)


@kernel
def best_in_n2(graph: Adjacency, c: Components, p: Deltas, solution: Array, k: int, v: int) -> int:
    """The best change in f from deleting v. If negative, put `p.best.partner` back."""
    p.best.change = 0
    c.totals.work += 4 + degree(graph, v)
    far_node_may_pay = p.best.lowest_cost < c.gain[v]
    if not c.hanging[v] and not far_node_may_pay:
        # v splits nothing, so only a node that touches the component through v alone can pay.
        for arc in arcs(graph, v):
            if c.deleted[graph.neighbour[arc]]:
                _offer_border_node(graph, c, p, graph.neighbour[arc], v)
        return p.best.change
    root = c.root[v]
    entry = p.first_border[root] if p.border_seen[root] == p.best.border_stamp else -1
    p.best.stamp += 1
    on_border = p.best.stamp
    while entry >= 0:
        p.root_seen[p.border_node[entry]] = on_border  # free to use: a deleted node is no root
        _offer_border_node(graph, c, p, p.border_node[entry], v)
        entry = p.next_border[entry]
        c.totals.work += 1
    if far_node_may_pay:
        for position in range(k):
            u = solution[position]
            if p.root_seen[u] != on_border:
                _offer(p, p.cost[u] - c.gain[v], u)
        c.totals.work += k // 2
    return p.best.change
