"""Simulated annealing on labelled parts, with |S| floating around k at a moving price."""

from typing import NamedTuple

import numpy as np

from cnp_ray._jit import inline, kernel
from cnp_ray.search.kernels.base import (
    Adjacency,
    Array,
    Record,
    arcs,
    degree,
    new_record,
    pairs,
    random_below,
    random_bits,
)
from cnp_ray.search.kernels.heat_bath import QUANTILES, TABLE_BITS, Tree, heat_bath, new_tree
from cnp_ray.search.kernels.parts import (
    DELETED,
    Parts,
    delete,
    flood,
    fresh_label,
    new_parts,
    relabel,
    restore,
)

EXPONENTIAL = -np.log(QUANTILES).astype(np.float32)
BATCH = 128  # proposals between two updates of price and temperature


class Annealer(NamedTuple):
    graph: Adjacency
    parts: Parts
    tree: Tree
    stream: Array
    merging: Array  # by label: the number of the last proposal that would merge it
    best_solution: Array  # the state of at most k nodes with the lowest bound so far
    plan: Record


def new_annealer(graph: Adjacency, stream: Array) -> Annealer:
    node_count = len(graph.deletable)
    plan = new_record(
        k=0,
        length=0,  # in units of work
        hot=0.0,  # first and last temperature, in units of the price
        cold=0.0,
        price=0.0,  # of one more deleted node, in pairs
        stiffness=0.0,  # how much dearer each node beyond k is
        drift=0.0,  # the most that log(price) can move over the whole length
        excess=0.0,
        ramp=0.0,
        target=0.0,
        unit=0.0,
        spring=0.0,
        largest=0,
        bath_giant=0.0,
        bath_small=0.0,
        shift_giant=0.0,
        shift_small=0.0,
        bath_credit=0.0,
        cold_small=0.0,
        cold_giant=0.0,
        keep_from=0,
        decay=0.0,
        geo=0.0,
        mix=0.0,
        floor=0.0,
        bath_share=0.0,  # of the work
        bath_cap=0.0,
        delete_share=0.0,  # of the proposals
        merge_share=0.0,
        shift_share=0.0,
        relabel_every=0,
        use_leaves=1,
        proposals=0,
        accepted=0,
        bath_work=0,
        relabelled_at=0,
        best_bound=0,
        best_count=0,
    )
    return Annealer(
        graph,
        new_parts(node_count),
        new_tree(node_count),
        stream,
        np.zeros(node_count + 3, np.int64),
        np.zeros(node_count, np.uint32),
        plan,
    )


@inline
def _scaled(bits: int, bound: int) -> int:
    """The low 32 of these random bits as a number below `bound`."""
    return np.uint32((np.uint64(np.uint32(bits)) * np.uint64(bound)) >> np.uint64(32))  # type: ignore[return-value]


@inline
def _next_price(a: Annealer, count: int) -> float:
    """What it costs to delete a node when `count` are deleted already."""
    return max(0.25, a.plan.price + a.plan.spring * (count - a.plan.target))


@inline
def _deletion_gain(a: Annealer, v: int, label: int) -> int:
    p = a.parts
    lost = 1 + np.int64(p.leaves[v]) * a.plan.use_leaves
    return (lost * (2 * np.int64(p.size[label]) - lost - 1)) >> 1


@kernel
def _apply_return(a: Annealer, v: int, target: int) -> None:
    """Return v under `target`, joining the labels marked for it and deleting other neighbours."""
    graph, p = a.graph, a.parts
    a.plan.accepted += 1
    if target == DELETED:
        target = np.int64(fresh_label(p))
    a.merging[target] = a.plan.proposals
    restore(graph, p, v, target)
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        label = p.label[w]
        if label == DELETED or label == target:
            continue
        if a.merging[label] == a.plan.proposals or not graph.deletable[w]:
            flood(graph, p, w, target)
        else:
            delete(graph, p, w)


@inline
def _propose_return(a: Annealer, bits: int, slack: float, merge_limit: float, floor: float) -> int:
    """A random v of S joins a random neighbour's label.

    Each other label next to v is merged in if that costs at most `merge_limit` pairs, and is
    otherwise kept out by deleting v's neighbours in it. Returns the work done.
    """
    graph, p = a.graph, a.parts
    v = p.solution[_scaled(bits, p.totals.count)]
    first, end = np.int64(graph.start[v]), np.int64(graph.start[v + 1])
    pick = np.uint32(first + ((np.int64(bits >> np.uint64(32)) * (end - first + 1)) >> 32))
    target = p.label[graph.neighbour[pick]] if pick < end else np.uint32(DELETED)
    merged = np.int64(p.size[target]) + 1
    count = p.totals.count - 1
    slack += _next_price(a, count) - (merged - 1)
    largest = target
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        label = p.label[w]
        if label == DELETED or label == target or a.merging[label] == a.plan.proposals:
            continue
        size = np.int64(p.size[label])
        if size * max(merged, floor) <= merge_limit or not graph.deletable[w]:
            a.merging[label] = a.plan.proposals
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
        a.merging[target] = a.plan.proposals
        _apply_return(a, np.int64(v), np.int64(largest))
    return 6 + end - first


@inline
def _propose_deletion(a: Annealer, bits: int, slack: float) -> int:
    p = a.parts
    v = _scaled(bits, len(a.graph.deletable))
    label = p.label[v]
    if label != DELETED and a.graph.deletable[v]:
        gain = _deletion_gain(a, v, label)
        if gain > 0 and gain + slack >= _next_price(a, p.totals.count):
            delete(a.graph, p, v)
    return 4


@inline
def _propose_heat_bath(a: Annealer, heat: float) -> None:
    graph, p = a.graph, a.parts
    a.plan.proposals += 1
    if p.totals.count == 0 or random_below(a.stream, 8) == 0:
        v = random_below(a.stream, len(graph.deletable))
    else:
        v = p.solution[random_below(a.stream, p.totals.count)]
    size = 1
    for arc in arcs(graph, v):
        label = p.label[graph.neighbour[arc]]
        if a.merging[label] != a.plan.proposals:
            a.merging[label] = a.plan.proposals
            size += p.size[label]
    p.totals.work += 8 + degree(graph, v)
    if size > 1 or p.label[v] == DELETED:
        if random_below(a.stream, 1 << 24) < (1 << 24) * min(1.0, a.plan.bath_cap / size) ** 2:
            price = _next_price(a, p.totals.count - (p.label[v] == DELETED))
            heat_bath(graph, p, a.tree, a.stream, v, price, heat)


@inline
def _note_best(a: Annealer) -> None:
    p = a.parts
    if p.totals.bound < a.plan.best_bound and p.totals.count <= a.plan.k and p.totals.work >= a.plan.keep_from:
        a.plan.best_bound, a.plan.best_count = p.totals.bound, p.totals.count
        for slot in range(p.totals.count):
            a.best_solution[slot] = p.solution[slot]


@inline
def _propose_batch(a: Annealer, heat: float) -> None:
    plan = a.plan
    floor = plan.floor * np.sqrt(plan.price)
    work = 0
    for _ in range(BATCH):
        plan.proposals += 1
        bits, more = random_bits(a.stream), random_bits(a.stream)
        slack = heat * EXPONENTIAL[more >> np.uint64(64 - TABLE_BITS)]
        kind = np.uint16(more) / 65536
        if kind < plan.delete_share or a.parts.totals.count == 0:
            work += _propose_deletion(a, bits, slack)
        else:
            limit = plan.mix * plan.price * (np.uint16(more >> np.uint64(16)) / 65536)
            if kind < plan.delete_share + plan.merge_share:
                limit = np.inf
            elif kind > 1 - plan.shift_share:
                limit = 0.0
            work += _propose_return(a, bits, slack, limit, floor)
        _note_best(a)
    a.parts.totals.work += work


@inline
def _measure(a: Annealer) -> None:
    p, plan = a.parts, a.plan
    plan.largest = 0
    for label in range(1, len(a.graph.deletable) + 2 - p.totals.free):
        plan.largest = max(plan.largest, p.size[label])
    dominance = pairs(plan.largest) / max(1, p.totals.bound)
    plan.bath_share = plan.bath_small + dominance * (plan.bath_giant - plan.bath_small)
    plan.shift_share = plan.shift_small + dominance * (plan.shift_giant - plan.shift_small)
    plan.cold = min(plan.hot / 2, plan.cold_small + dominance * (plan.cold_giant - plan.cold_small))
    plan.relabelled_at = p.totals.work


@kernel
def anneal(a: Annealer, work: int) -> bool:
    """Go on with the plan, from `parts.totals.work` = 0. True once its length is used up."""
    p, plan = a.parts, a.plan
    limit = p.totals.work + work
    if p.totals.work == 0:
        _measure(a)
    while p.totals.work < plan.length:
        began = p.totals.work
        if began >= limit:
            return False
        progress = began / plan.length
        plan.unit = plan.price
        plan.spring = plan.stiffness * plan.unit
        plan.target = plan.k + plan.excess * max(0.0, 1 - progress / plan.ramp)
        heat = plan.unit * (plan.hot + (plan.cold - plan.hot) * progress)
        if plan.geo:
            heat = plan.unit * plan.hot * (plan.cold / plan.hot) ** progress
        _propose_batch(a, heat)
        plan.bath_credit += (p.totals.work - began) * plan.bath_share / (1 - plan.bath_share)
        while plan.bath_credit > 0:
            before = p.totals.work
            _propose_heat_bath(a, heat)
            _note_best(a)
            plan.bath_credit -= p.totals.work - before
        pull = min(1.0, max(-1.0, (p.totals.count - plan.target - 0.4) / 2))
        step = min(0.05, plan.drift * np.exp(-plan.decay * progress) * (p.totals.work - began) / plan.length)
        plan.price = min(max(0.5, plan.price + plan.unit * step * pull), 1e15)
        if p.totals.work - plan.relabelled_at > plan.relabel_every:
            relabel(a.graph, p)
            _measure(a)
            _note_best(a)
    return True
