"""The annealer's state and its three moves: return, delete and heat-bath."""

from typing import Any, NamedTuple

import numpy as np

from cnp_ray._jit import inline, kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree, random_below
from cnp_ray.search.kernels.heat_bath import Tree, heat_bath
from cnp_ray.search.kernels.parts import DELETED, Parts, delete, flood, fresh_label, restore

HEAT_BATH_CAP = 60.0  # a part of s > cap nodes is searched with probability (cap / s) ** 2


class Annealer(NamedTuple):
    """A move's cost is its change in the bound plus the prices of the nodes it deletes."""

    graph: Adjacency
    parts: Parts
    tree: Tree
    stream: Array
    movable: Array  # the first `now.movable_count` entries are the deletable nodes
    merging: Array  # by label: the number of the last proposal that would merge it
    best_solution: Array  # the state of at most k nodes with the lowest bound
    plan: Record  # constant during one anneal
    now: Record


@inline
def _scaled(bits: int, bound: int) -> Any:
    """The low 32 of these random bits as a number below `bound`."""
    return np.uint32((np.uint64(np.uint32(bits)) * np.uint64(bound)) >> np.uint64(32))


@inline
def _next_price(a: Annealer, count: int) -> float:
    """What it costs to delete a node when `count` are deleted already."""
    return max(0.25, a.now.price + a.now.spring * (count - a.now.target))


@inline
def _deletion_gain(a: Annealer, v: int, label: int) -> int:
    lost = 1 + np.int64(a.parts.leaves[v]) * a.plan.count_leaves
    return (lost * (2 * np.int64(a.parts.size[label]) - lost - 1)) >> 1


@kernel
def _apply_return(a: Annealer, v: int, target: int) -> None:
    """Return v under `target`, joining the labels marked for it and deleting other neighbours."""
    graph, p = a.graph, a.parts
    if target == DELETED:
        target = np.int64(fresh_label(p))
    restore(graph, p, v, target)
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        label = p.label[w]
        if label == DELETED or label == target:
            continue
        if a.merging[label] == a.now.proposals or not graph.deletable[w]:
            flood(graph, p, w, target)
        else:
            delete(graph, p, w)


@inline
def propose_return(a: Annealer, bits: int, slack: float, merge_limit: float) -> int:
    """A random v of S joins a random neighbour's label, if that costs at most `slack`.

    Each other label next to v is merged in if it is small against `merge_limit`, and otherwise
    kept out by deleting v's neighbours in it. Costs only add up, so a hopeless proposal ends
    after a few neighbours. Returns the work done.
    """
    graph, p = a.graph, a.parts
    v = p.solution[_scaled(bits, p.totals.count)]
    first, end = np.int64(graph.start[v]), np.int64(graph.start[v + 1])
    pick = np.uint32(first + _scaled(bits >> np.uint64(32), end - first + 1))
    target = p.label[graph.neighbour[pick]] if pick < end else np.uint32(DELETED)
    merged = np.int64(p.size[target]) + 1
    count = p.totals.count - 1
    slack += _next_price(a, count) - (merged - 1)
    largest = target
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        label = p.label[w]
        if label == DELETED or label == target or a.merging[label] == a.now.proposals:
            continue
        size = np.int64(p.size[label])
        if size * max(merged, a.now.typical_size) <= merge_limit or not graph.deletable[w]:
            a.merging[label] = a.now.proposals
            slack -= size * merged
            merged += size
            if size > p.size[largest]:
                largest = label
        else:
            slack -= _next_price(a, count) - _deletion_gain(a, w, label)
            count += 1
        if slack < 0:
            return 6 + np.int64(arc) - first
    if slack >= 0:
        a.merging[target] = a.now.proposals
        _apply_return(a, np.int64(v), np.int64(largest))
    return 6 + end - first


@inline
def propose_deletion(a: Annealer, bits: int, slack: float) -> int:
    """Delete a random survivor, if that costs at most `slack`. Returns the work done."""
    p = a.parts
    v = a.movable[_scaled(bits, a.now.movable_count)]
    label = p.label[v]
    gain = _deletion_gain(a, v, label)  # 0 for a deleted or an isolated node
    if gain + slack >= _next_price(a, p.totals.count) and gain > 0:
        delete(a.graph, p, v)
    return 2


@inline
def propose_heat_bath(a: Annealer, heat: float) -> None:
    graph, p = a.graph, a.parts
    a.now.proposals += 1
    if p.totals.count == 0 or random_below(a.stream, 8) == 0:
        v = a.movable[random_below(a.stream, a.now.movable_count)]
    else:
        v = p.solution[random_below(a.stream, p.totals.count)]
    is_deleted = p.label[v] == DELETED
    size = np.int64(is_deleted)
    for arc in arcs(graph, v):
        label = p.label[graph.neighbour[arc]]
        if a.merging[label] != a.now.proposals:
            a.merging[label] = a.now.proposals
            size += p.size[label]
    p.totals.work += 8 + degree(graph, v)
    if size and random_below(a.stream, 1 << 30) < (1 << 30) * (HEAT_BATH_CAP / size) ** 2:
        heat_bath(graph, p, a.tree, a.stream, v, _next_price(a, p.totals.count - is_deleted), heat)
