"""Labelled parts: a coarse, cheap stand-in for the components of G - S."""

from typing import NamedTuple

import numpy as np

from cnp_ray._jit import inline, kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree, new_record, pairs

DELETED = 0


class Parts(NamedTuple):
    """Adjacent survivors share a label, but a label's nodes need not be connected.

    So `totals.bound`, the pairs within labels, is at least f, and equals it after `relabel`.
    """

    label: Array
    size: Array  # by label
    free_labels: Array  # a stack of `totals.free` labels of size 0
    solution: Array  # S is solution[:totals.count]
    slot: Array
    links: Array  # how many neighbours survive
    link_xor: Array  # their ids, xored: the neighbour itself when one is left
    leaves: Array  # a survivor's surviving neighbours that have no other link
    queue: Array
    totals: Record


def new_parts(node_count: int) -> Parts:
    arrays = {name: np.zeros(node_count + 3, np.uint32) for name in Parts._fields[:-1]}
    return Parts(totals=new_record(bound=0, count=0, free=0, work=0), **arrays)


@inline
def fresh_label(p: Parts) -> int:
    p.totals.free -= 1
    return p.free_labels[p.totals.free]


@inline
def _join(p: Parts, v: int, label: int) -> None:
    p.label[v] = label
    p.totals.bound += p.size[label]
    p.size[label] += 1


@inline
def _quit(p: Parts, v: int) -> None:
    label = p.label[v]
    p.size[label] -= 1
    p.totals.bound -= p.size[label]
    if p.size[label] == 0:
        p.free_labels[p.totals.free] = label
        p.totals.free += 1


@inline
def move_to(p: Parts, v: int, label: int) -> None:
    _quit(p, v)
    _join(p, v, label)


@inline
def delete(graph: Adjacency, p: Parts, v: int) -> None:
    """Move v into S. Of the splits this causes, only stranded single nodes are noticed."""
    _quit(p, v)
    p.label[v] = DELETED
    p.solution[p.totals.count] = v
    p.slot[v] = p.totals.count
    p.totals.count += 1
    p.leaves[v] = 0
    if p.links[v] == 1:
        p.leaves[p.link_xor[v]] -= 1
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        p.links[w] -= 1
        p.link_xor[w] ^= v
        if p.links[w] <= 1 and p.label[w] != DELETED:
            if p.links[w] == 1:
                p.leaves[p.link_xor[w]] += 1
            else:
                move_to(p, w, fresh_label(p))
    p.totals.work += 8 + degree(graph, v)


@inline
def restore(graph: Adjacency, p: Parts, v: int, label: int) -> None:
    """Take v out of S. The caller must see that its surviving neighbours get this label too."""
    p.totals.count -= 1
    last = p.solution[p.totals.count]
    p.solution[p.slot[v]] = last
    p.slot[last] = p.slot[v]
    _join(p, v, label)
    if p.links[v] == 1:
        p.leaves[p.link_xor[v]] += 1
    for arc in arcs(graph, v):
        w = graph.neighbour[arc]
        if p.links[w] <= 1 and p.label[w] != DELETED:
            if p.links[w] == 1:
                p.leaves[p.link_xor[w]] -= 1
            else:
                p.leaves[v] += 1
        p.links[w] += 1
        p.link_xor[w] ^= v
    p.totals.work += 8 + degree(graph, v)


@inline
def flood(graph: Adjacency, p: Parts, source: int, label: int) -> None:
    """Give this label to `source` and all that it reaches within its old label."""
    old = p.label[source]
    p.label[source] = label
    p.queue[0] = source
    head, tail, work = 0, 1, 0
    while head < tail:
        v = p.queue[head]
        head += 1
        work += 4 + degree(graph, v)
        for arc in arcs(graph, v):
            w = graph.neighbour[arc]
            if p.label[w] == old:
                p.label[w] = label
                p.queue[tail] = w
                tail += 1
    p.totals.bound += tail * (np.int64(p.size[label]) - np.int64(p.size[old]) + tail)
    p.size[label] += tail
    p.size[old] -= tail
    p.totals.work += work
    if p.size[old] == 0:
        p.free_labels[p.totals.free] = old
        p.totals.free += 1


@kernel
def relabel(graph: Adjacency, p: Parts) -> None:
    """Make the labels the true components."""
    node_count = len(graph.deletable)
    unsorted = node_count + 2
    survivors = 0
    for v in range(node_count):
        if p.label[v] != DELETED:
            p.label[v] = unsorted
            survivors += 1
    p.totals.free = node_count + 1
    for label in range(1, unsorted):
        p.size[label] = 0
        p.free_labels[node_count + 1 - label] = label
    # One more than there are, so that this label never joins the free ones.
    p.size[unsorted] = survivors + 1
    p.totals.bound = pairs(p.size[unsorted])
    for v in range(node_count):
        if p.label[v] == unsorted:
            flood(graph, p, v, fresh_label(p))


@kernel
def load(graph: Adjacency, p: Parts, deleted: Array) -> None:
    """A deleted node that is not deletable is frozen: it stays out of `solution`, and deleted."""
    p.totals.count = 0
    for v in range(len(deleted)):
        p.label[v] = DELETED if deleted[v] else 1
        p.leaves[v] = 0
        if deleted[v] and graph.deletable[v]:
            p.solution[p.totals.count] = v
            p.slot[v] = p.totals.count
            p.totals.count += 1
    for v in range(len(deleted)):
        links = link_xor = 0
        for arc in arcs(graph, v):
            if not deleted[graph.neighbour[arc]]:
                links += 1
                link_xor ^= graph.neighbour[arc]
        p.links[v], p.link_xor[v] = links, link_xor
        if links == 1 and not deleted[v]:
            p.leaves[link_xor] += 1
    relabel(graph, p)
