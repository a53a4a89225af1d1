"""Labelled parts: a cheap approximation of the components of G - S.

Every surviving node has a label, and the nodes of one label are a *part*. A deletion may split a
component without the labels noticing, so a part is a union of components. Nodes have weights and
costs, and a connected pair counts the product of its nodes' weights.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree, new_record

DELETED = 0

_NODE = np.dtype(
    [
        ("weight", "i8"),
        ("cost", "i8"),
        ("leaves", "i8"),  # the weight of a survivor's neighbours that have no other link
        ("links", "u4"),  # how many neighbours survive
        ("link_xor", "u4"),  # their ids, xored: the neighbour itself when one is left
    ]
)
_PART = np.dtype(
    [
        ("size", "i8"),  # its members' weight
        ("marked", "i8"),  # the number of the last proposal that looked at it
        ("members", "u4"),
        ("next_free", "u4"),  # a list through the labels without members
    ]
)


class Parts(NamedTuple):
    """A solution S with its labelled parts.

    Adjacent survivors share a label, but a label's nodes need not be connected. So `totals.bound`,
    the number of pairs within parts, is at least f, and equals it after `relabel`.
    """

    label: Array
    node: Array
    part: Array  # by label
    solution: Array  # S is solution[:totals.count], and costs totals.spent
    slot: Array  # by deleted node: its place in `solution`
    beside: Array  # by node: the last node that marked it as its neighbour
    queue: Array
    totals: Record


def new_parts(weight: Array, cost: Array) -> Parts:
    node = np.zeros(len(weight), _NODE)
    node["weight"] = weight
    node["cost"] = cost
    label, solution, slot, beside, queue = np.zeros((5, len(weight)), np.uint32)
    beside[:] = len(weight)
    totals = new_record(bound=0, count=0, spent=0, first_free=0, largest=0, work=0)
    return Parts(
        label, node, np.zeros(len(weight) + 3, _PART), solution, slot, beside, queue, totals
    )


@inline
def fresh_label(p: Parts) -> int:
    label = np.uint32(p.totals.first_free)
    p.totals.first_free = p.part[label].next_free
    return label


@inline
def _join(p: Parts, label: int, members: int, weight: int) -> None:
    """Add nodes of this total weight to a part. Pairs among these nodes are not counted here."""
    part = p.part[label]
    p.totals.bound += weight * part.size
    part.size += weight
    part.members += members


@inline
def _quit(p: Parts, label: int, members: int, weight: int) -> None:
    """Take nodes of this total weight out of a part, and free its label if it is empty then."""
    part = p.part[label]
    part.size -= weight
    part.members -= members
    p.totals.bound -= weight * part.size
    if part.members == 0:
        part.next_free = p.totals.first_free
        p.totals.first_free = label


@inline
def move_to(p: Parts, v: int, label: int) -> None:
    _quit(p, p.label[v], np.int64(1), p.node[v].weight)
    _join(p, label, np.int64(1), p.node[v].weight)
    p.label[v] = label


@inline
def _add_to_solution(p: Parts, v: int) -> None:
    p.solution[p.totals.count] = v
    p.slot[v] = p.totals.count
    p.totals.count += 1
    p.totals.spent += p.node[v].cost


@inline
def delete(graph: Adjacency, p: Parts, v: int) -> None:
    """Move v into S. Of the splits this causes, only stranded single nodes are noticed."""
    node = p.node[v]
    _quit(p, p.label[v], np.int64(1), node.weight)
    p.label[v] = DELETED
    _add_to_solution(p, v)
    node.leaves = 0
    if node.links == 1:
        p.node[node.link_xor].leaves -= node.weight
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        other = p.node[w]
        other.links -= 1
        other.link_xor ^= v
        if other.links <= 1 and p.label[w] != DELETED:
            if other.links == 1:
                p.node[other.link_xor].leaves += other.weight
            else:
                move_to(p, w, fresh_label(p))
    p.totals.work += 8 + degree(graph, v)


@inline
def restore(graph: Adjacency, p: Parts, v: int, label: int) -> None:
    """Take v out of S. The caller must see that its surviving neighbours get this label too."""
    node = p.node[v]
    p.totals.count -= 1
    p.totals.spent -= node.cost
    last = p.solution[p.totals.count]
    p.solution[p.slot[v]] = last
    p.slot[last] = p.slot[v]
    p.label[v] = label
    _join(p, label, np.int64(1), node.weight)
    if node.links == 1:
        p.node[node.link_xor].leaves += node.weight
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        other = p.node[w]
        if other.links <= 1 and p.label[w] != DELETED:
            if other.links == 1:
                p.node[other.link_xor].leaves -= other.weight
            else:
                node.leaves += other.weight
        other.links += 1
        other.link_xor ^= v
    p.totals.work += 8 + degree(graph, v)


@inline
def flood(graph: Adjacency, p: Parts, source: int, label: int) -> None:
    """Give this label to `source` and all that it reaches within its old label."""
    old = p.label[source]
    p.label[source] = label
    p.queue[0] = source
    head = np.int64(0)
    tail = np.int64(1)
    weight = np.int64(0)
    work = 0
    while head < tail:
        v = p.queue[head]
        head += 1
        weight += p.node[v].weight
        work += 4 + degree(graph, v)
        for arc in arcs(graph, v):
            w = graph.neighbour[arc]
            if p.label[w] == old:
                p.label[w] = label
                p.queue[tail] = w
                tail += 1
    _quit(p, old, tail, weight)
    _join(p, label, tail, weight)
    p.totals.work += work


@kernel
def relabel(graph: Adjacency, p: Parts) -> None:
    """Make the labels the true components."""
    unsorted = np.uint32(len(p.part) - 1)
    for label in range(len(p.part)):
        part = p.part[label]
        part.size = 0
        part.members = 0
        part.next_free = label + 1
    p.totals.first_free = 1
    p.totals.bound = 0
    p.totals.largest = 0
    p.part[unsorted].members = 1  # so that this label never joins the free ones
    for v in range(len(p.label)):
        if p.label[v] != DELETED:
            p.label[v] = unsorted
            _join(p, unsorted, np.int64(1), p.node[v].weight)
    for v in range(len(p.label)):
        if p.label[v] == unsorted:
            flood(graph, p, np.uint32(v), fresh_label(p))
            p.totals.largest = max(p.totals.largest, p.part[p.label[v]].size)


@kernel
def load(graph: Adjacency, p: Parts, deleted: Array) -> None:
    """Make S the nodes flagged in `deleted`. Call `relabel` next.

    A flagged node that is not deletable is fixed: it counts as deleted, but is not in S, so no move
    can reinsert it.
    """
    p.totals.count = p.totals.spent = 0
    for v in range(len(deleted)):
        p.label[v] = DELETED if deleted[v] else 1
        p.node[v].leaves = 0
    for place in range(len(deleted)):
        v = np.uint32(place)
        node = p.node[v]
        node.links = node.link_xor = 0
        for arc in arcs(graph, v):
            if not deleted[graph.neighbour[arc]]:
                node.links += 1
                node.link_xor ^= graph.neighbour[arc]
        if deleted[v] and graph.deletable[v]:
            _add_to_solution(p, v)
        if node.links == 1 and not deleted[v]:
            p.node[node.link_xor].leaves += node.weight
