"""Simulated annealing of a partition, for problems that delete links.

Each node has a label, and the links between different labels are the *cut*. A move gives one node
the label of a neighbour, or a new one. Its delta is the change in the cut's cost, plus the change
in the pairs within labels at so much a pair. This is the constant Potts model.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.anneal import EXPONENTIAL
from cnp_ray.search.kernels.base import NONE, Array, Record, arcs, degree, random_bits
from cnp_ray.search.kernels.heat_bath import TABLE_BITS

BATCH = 2048  # the most proposals between two updates of temperature and pair cost
FINAL_HEAT = 0.3  # as a share of the first
QUENCH = 0.05  # the last share of an anneal, which cools to zero
BORDER_SHARE = 8  # times as much work goes to the border as to the passes over all nodes


class CostGraph(NamedTuple):
    """A graph in compressed sparse row form, with costs on its edges and weights on its nodes."""

    start: Array
    neighbour: Array
    cost: Array  # by arc
    weight: Array


class Partition(NamedTuple):
    """Everything that one anneal reads and writes. `links/annealer.py` has the records."""

    graph: CostGraph
    label: Array
    size: Array  # by label: its weight
    members: Array  # by label
    unused: Array  # unused[:now.unused] are the labels without members
    inner: Array  # by node: the cost of its edges within its label
    total: Array  # by node: the cost of all its edges
    border: Array  # border[:now.count] has every node with an edge in the cut, and some others
    is_listed: Array
    stream: Array
    plan: Record
    now: Record


@inline
def _list(p: Partition, v: int) -> None:
    if not p.is_listed[v]:
        p.is_listed[v] = True
        p.border[p.now.count] = v
        p.now.count += 1


@kernel
def load(p: Partition) -> None:
    """Fill in all that follows from `label`, and the sums that tell a typical move's delta."""
    graph = p.graph
    now = p.now
    for v in range(len(p.label)):
        p.size[p.label[v]] += graph.weight[v]
        p.members[p.label[v]] += 1
        for arc in arcs(graph, v):
            p.total[v] += graph.cost[arc]
            if p.label[graph.neighbour[arc]] == p.label[v]:
                p.inner[v] += graph.cost[arc]
            else:
                now.cut_arcs += 1
                now.log_costs += np.log(graph.cost[arc])
        if p.inner[v] < p.total[v]:
            now.cut += p.total[v] - p.inner[v]
            now.border_arcs += degree(graph, v)
            _list(p, v)
    now.cut >>= 1
    for label in range(len(p.members)):
        p.unused[now.unused] = label
        now.unused += p.members[label] == 0


@inline
def _move(p: Partition, v: int, target: int, bond: int) -> None:
    """Give v the label `target`, to which its edges have the cost `bond`."""
    graph = p.graph
    now = p.now
    source = p.label[v]
    now.cut += p.inner[v] - bond
    now.unused -= p.members[target] == 0
    p.label[v] = target
    p.inner[v] = bond
    p.size[source] -= graph.weight[v]
    p.size[target] += graph.weight[v]
    p.members[source] -= 1
    p.members[target] += 1
    if p.members[source] == 0:
        p.unused[now.unused] = source
        now.unused += 1
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        if p.label[w] == source:
            p.inner[w] -= graph.cost[arc]
            _list(p, w)
        elif p.label[w] == target:
            p.inner[w] += graph.cost[arc]
    _list(p, v)
    now.work += 4 + degree(graph, v)


@inline
def _is_accepted(p: Partition, v: int, size: int, bond: int, slack: float) -> bool:
    """Whether v may move to a label of this size, to which its edges have the cost `bond`."""
    weight = p.graph.weight[v]
    extra = p.inner[v] - bond
    pairs = weight * np.float64(size + weight - p.size[p.label[v]])
    is_within = size + weight <= p.plan.cap and (extra <= 0 or p.now.cut + extra <= p.plan.budget)
    return is_within and extra + p.now.pair_cost * pairs < slack


@inline
def _propose_neighbour(p: Partition, v: int) -> None:
    """Propose to give v the label of a random neighbour that has another."""
    graph = p.graph
    bits = random_bits(p.stream)
    home = p.label[v]
    slack = p.now.heat * EXPONENTIAL[bits >> np.uint64(64 - TABLE_BITS)]
    p.now.work += 2
    if not _is_accepted(p, v, 0, p.total[v] - p.inner[v], slack):  # even at best
        return
    first = np.int64(graph.start[v])
    count = degree(graph, v)
    place = np.int64((np.uint64(np.uint32(bits)) * np.uint64(count)) >> np.uint64(32))
    while p.label[graph.neighbour[first + place]] == home:
        place = place + 1 if place + 1 < count else 0
    target = p.label[graph.neighbour[first + place]]
    bond = 0
    for arc in arcs(graph, v):
        bond += graph.cost[arc] * (p.label[graph.neighbour[arc]] == target)
    p.now.work += 3 + count // 2
    if _is_accepted(p, v, p.size[target], bond, slack):
        _move(p, v, target, bond)


@inline
def _propose_new_labels(p: Partition) -> None:
    """Propose to each of the next nodes in turn to take a label of its own.

    Heat plays no part here. It would scatter the cut over the many places that are nearly as cheap.
    """
    now = p.now
    for _ in range(min(BATCH, len(p.label))):
        now.turn = v = now.turn + 1 if now.turn + 1 < len(p.label) else 0
        if p.members[p.label[v]] > 1 and _is_accepted(p, v, 0, 0, 0.0):
            _move(p, v, p.unused[now.unused - 1], 0)
    now.work += min(BATCH, len(p.label))
    now.next_pass = now.work + BORDER_SHARE * min(BATCH, len(p.label))


@inline
def _cool(plan: Record, now: Record) -> None:
    progress = now.work / plan.length
    now.heat = plan.heat * (1 - (1 - FINAL_HEAT) * progress) * min(1.0, (1 - progress) / QUENCH)
    now.pair_cost = plan.pair_cost * np.exp(plan.trend * progress)


@kernel
def anneal_partition(p: Partition, work: int) -> bool:
    """Anneal for the plan's length. Returns False if `work` ran out first."""
    now = p.now
    until = min(p.plan.length, now.work + work)
    while now.work < until:
        _cool(p.plan, now)
        if now.work >= now.next_pass or now.count == 0:
            _propose_new_labels(p)
        for _ in range(min(BATCH, now.count)):
            now.place = now.place + 1 if now.place + 1 < now.count else 0
            v = p.border[now.place]
            if p.inner[v] < p.total[v]:
                _propose_neighbour(p, v)
            else:
                now.count -= 1
                p.is_listed[v] = False
                p.border[now.place] = p.border[now.count]
        now.work += 16
    return now.work >= p.plan.length


@kernel
def split_labels(graph: CostGraph, label: Array, component: Array, queue: Array) -> int:
    """Number the connected pieces of all labels in `component`, which starts as NONE."""
    count = 0
    for root in range(len(label)):
        if component[root] != NONE:
            continue
        component[root] = count
        queue[0] = root
        tail = 1
        while tail:
            tail -= 1
            for arc in arcs(graph, queue[tail]):
                w = graph.neighbour[arc]
                if component[w] == NONE and label[w] == label[root]:
                    component[w] = count
                    queue[tail] = w
                    tail += 1
        count += 1
    return count
