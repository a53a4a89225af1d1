"""The annealer's state and its four moves: reinsert, delete, shift and heat-bath.

A move's *delta* is its change in the bound on f, plus the Lagrangian penalty for its change in the
cost of S. No move makes a part heavier than `cap`. Where that is None, Numba leaves the tests out.
"""

from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.jit import inline
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree, random_bits
from cnp_ray.search.kernels.heat_bath import Tree, heat_bath
from cnp_ray.search.kernels.parts import (
    DELETED,
    Parts,
    delete,
    flood,
    fresh_label,
    move_to,
    restore,
)

HEAT_BATH_CAP = 60.0  # a part of s > cap nodes is searched with probability (cap / s) ** 2
SHIFT_CAP = 30  # a node of degree d > cap is shifted with probability cap / d
ANY_NODE_ODDS = 6  # one heat-bath in so many starts at any node, and the others in S


class AnnealState(NamedTuple):
    """Everything that one anneal reads and writes."""

    graph: Adjacency
    parts: Parts
    tree: Tree
    stream: Array
    movable: Array  # the deletable nodes
    best_solution: Array  # the state within the budget that has the lowest bound
    plan: Record  # constant during one anneal
    now: Record  # what changes during it


@inline
def _scaled(bits: int, bound: int) -> Any:
    """The low 32 of these random bits as a number below `bound`."""
    return np.uint32((np.uint64(np.uint32(bits)) * np.uint64(bound)) >> np.uint64(32))


@inline
def _penalty(now: Record, spent: int, cost: int) -> float:
    """The Lagrangian penalty, in pairs, for spending `cost` more when `spent` is spent already."""
    return cost * max(
        now.least_multiplier, now.multiplier + now.spring * (spent + (cost - 1) / 2 - now.target)
    )


@inline
def _deletion_gain(node: Record, size: int, now: Record) -> int:
    """The pairs that deleting a node ends in a part of this size. Its leaves are cut off too."""
    lost = node.weight + node.leaves
    among = (node.leaves - 1) * now.leaves_are_nodes
    return lost * (size - lost) + ((node.leaves * (2 * node.weight + among)) >> 1)


@inline
def _label_beside(graph: Adjacency, label: Array, v: int, bits: int) -> int:
    """The label of a random neighbour of v.

    Once in degree + 1 draws it is DELETED instead, which stands for a new part.
    """
    pick = graph.start[v] + _scaled(bits, degree(graph, v) + 1)
    return label[graph.neighbour[pick]] if pick < graph.start[v + 1] else np.uint32(DELETED)


@inline
def _mark_neighbours(graph: Adjacency, p: Parts, v: int) -> None:
    for arc in arcs(graph, v):
        p.beside[graph.neighbour[arc]] = v


@inline
def _follows(graph: Adjacency, p: Parts, w: int, v: int) -> bool:
    """Whether all of w's surviving neighbours are v's too, so that w can go wherever v goes."""
    for arc in arcs(graph, w):
        other = graph.neighbour[arc]
        if p.label[other] != DELETED and p.beside[other] != v:
            return False
    return True


@inline
def _fits(size: int, cap: int | None) -> bool:
    return True if cap is None else size <= cap


@inline
def _delete_conflicting(graph: Adjacency, p: Parts, v: int, mark: int) -> None:
    """Delete each neighbour of v whose part is not to merge with v's, unless it can follow v."""
    _mark_neighbours(graph, p, v)
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        stays = p.label[w] == DELETED or p.part[p.label[w]].marked == mark
        if not stays and graph.deletable[w] and not _follows(graph, p, w, v):
            delete(graph, p, w)


@inline
def _reinsert(graph: Adjacency, p: Parts, v: int, target: int) -> None:
    """Put v back into the part `target`, or a new one, and relabel all that v then reaches."""
    if target == DELETED:
        target = fresh_label(p)
    restore(graph, p, v, target)
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        if p.label[w] != DELETED and p.label[w] != target:
            flood(graph, p, w, target)


@inline
def propose_reinsertion(
    graph: Adjacency,
    p: Parts,
    now: Record,
    bits: int,
    slack: float,
    merge_limit: float,
    cap: int | None,
) -> int:
    """Put a random node v of S back into a neighbour's part, if the delta is at most `slack`.

    Adjacent survivors must share a label. So every other part next to v is either merged in, or
    kept out by deleting v's neighbours in it. It is merged if the pairs that this adds are at most
    `merge_limit` times the neighbour's cost. A neighbour that can follow v need not be deleted.

    The delta only grows from one neighbour to the next, so a hopeless proposal ends after a few.
    Returns the work done.
    """
    v = p.solution[_scaled(bits, p.totals.count)]
    target = largest = _label_beside(graph, p.label, v, bits >> np.uint64(32))
    node = p.node[v]
    work = 6
    merged = p.part[target].size + node.weight
    spent = p.totals.spent - node.cost
    slack += _penalty(now, spent, node.cost) - node.weight * p.part[target].size
    is_marked = False
    taken = 0
    to_delete = 0
    if not _fits(merged, cap):
        return work
    for arc in arcs(graph, v):
        work += 1
        w = graph.neighbour[arc]
        label = p.label[w]
        part = p.part[label]
        if label == DELETED or label == target or part.marked == now.proposals:
            continue
        other = p.node[w]
        is_small = part.size * max(merged, now.typical_size) <= merge_limit * other.cost
        if (is_small and _fits(merged + part.size, cap)) or not graph.deletable[w]:
            part.marked = now.proposals
            slack -= part.size * merged
            merged += part.size
            if part.members > p.part[largest].members:
                largest = label
        else:
            may_follow = other.links < node.links
            if may_follow and not is_marked:
                is_marked = True
                work += degree(graph, v) >> 1
                _mark_neighbours(graph, p, v)
            work += 3 * may_follow
            size = max(part.size - taken, other.weight)  # as if all were taken from this part
            taken += other.weight
            if may_follow and _fits(merged + other.weight, cap) and _follows(graph, p, w, v):
                slack -= other.weight * (merged - size + other.weight)
                merged += other.weight
            else:
                slack -= _penalty(now, spent, other.cost) - _deletion_gain(other, size, now)
                spent += other.cost
                if cap is not None:
                    p.queue[to_delete] = w
                    to_delete += 1
        if slack < 0 or not _fits(merged, cap):
            return work
    if slack >= 0:
        if cap is None:
            p.part[target].marked = now.proposals
            _delete_conflicting(graph, p, v, now.proposals)
        else:  # each deletion may let more follow than there is room for
            for place in range(to_delete):
                delete(graph, p, p.queue[place])
        _reinsert(graph, p, v, largest)
    return work


@inline
def propose_deletion(graph: Adjacency, p: Parts, now: Record, v: int, slack: float) -> int:
    """Delete v, if the delta is at most `slack`. Returns the work done."""
    node = p.node[v]
    gain = _deletion_gain(node, p.part[p.label[v]].size, now)  # at most 0 if deleted or isolated
    if gain + slack >= _penalty(now, p.totals.spent, node.cost) and gain > 0:
        delete(graph, p, v)
    return 2


@inline
def _borders_only(graph: Adjacency, label: Array, v: int, target: int, but: int) -> bool:
    """Whether all of v's neighbours, other than `but`, have the label `target`."""
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        if label[w] != target and w != but:
            return False
    return True


@inline
def propose_shift(
    graph: Adjacency,
    p: Parts,
    now: Record,
    bits: int,
    more_bits: int,
    slack: float,
    cap: int | None,
) -> int:
    """Move a survivor that is next to S into the part on the other side of the cut.

    Its surviving neighbours are deleted, and its deleted neighbours that border only the new part
    are reinserted, so the cut moves round it. Returns the work done.
    """
    gate = p.solution[_scaled(bits, p.totals.count)]
    v = graph.neighbour[graph.start[gate] + _scaled(bits >> np.uint64(32), degree(graph, gate))]
    source = p.label[v]
    target = _label_beside(graph, p.label, gate, more_bits)
    is_skipped = degree(graph, v) * np.uint16(more_bits >> np.uint64(32)) > SHIFT_CAP << 16
    if source == target or source == DELETED or is_skipped:
        return 4
    leaving = coming = p.node[v].weight
    cost = 0
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        if p.label[w] != DELETED:
            leaving += p.node[w].weight
            cost += p.node[w].cost
        elif _borders_only(graph, p.label, w, target, v):
            coming += p.node[w].weight
            cost -= p.node[w].cost
    change = coming * p.part[target].size - leaving * (p.part[source].size - leaving)
    change += (coming * coming - leaving * leaving) >> 1
    has_room = _fits(p.part[target].size + coming, cap)
    if change + _penalty(now, p.totals.spent, cost) <= slack and has_room:
        for arc in arcs(graph, v):
            if p.label[graph.neighbour[arc]] != DELETED:
                delete(graph, p, graph.neighbour[arc])
        if target != DELETED:
            move_to(p, v, target)
            for arc in arcs(graph, v):
                if _borders_only(graph, p.label, graph.neighbour[arc], target, v):
                    restore(graph, p, graph.neighbour[arc], target)
    return 6 + 2 * degree(graph, v)


@inline
def propose_heat_bath(a: AnnealState, heat: float, cap: int | None) -> None:
    """Make a heat-bath move at a random node, unless the parts around it are too large."""
    graph = a.graph
    p = a.parts
    a.now.proposals += 1
    bits = random_bits(a.stream)
    if p.totals.count == 0 or np.uint16(bits >> np.uint64(32)) < 65536 // ANY_NODE_ODDS:
        v = a.movable[_scaled(bits, len(a.movable))]
    else:
        v = p.solution[_scaled(bits, p.totals.count)]
    is_deleted = p.label[v] == DELETED
    allowed = HEAT_BATH_CAP * np.sqrt(65536 / (1 + np.uint16(bits >> np.uint64(48))))
    p.totals.work += 8
    for arc in arcs(graph, v):
        p.totals.work += 1
        part = p.part[p.label[graph.neighbour[arc]]]
        if part.marked != a.now.proposals:
            part.marked = a.now.proposals
            allowed -= part.members
            if allowed < 0:
                return
    multiplier = _penalty(a.now, p.totals.spent - is_deleted * p.node[v].cost, np.int64(1))
    heat_bath(graph, p, a.tree, a.stream, v, multiplier, heat, None, cap)
