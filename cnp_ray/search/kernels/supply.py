"""What each single deletion would cut off from the sources, by one depth-first search."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array

SOURCE_TIME = 1  # all sources share it, as if they were one node


class LowLinks(NamedTuple):
    """The arrays of Hopcroft and Tarjan's search for cut nodes, each by node."""

    time: Array  # of its discovery: SOURCE_TIME for a source, and else 0 at first
    low: Array  # the earliest time that an edge from its subtree leads to
    next_arc: Array
    parent: Array
    order: Array  # not by node: the nodes other than sources, as they are discovered
    below: Array  # the weight of its subtree: at first its own
    loss: Array  # what deleting it would cut off: at first its own weight


@kernel
def find_single_losses(graph: Adjacency, deleted: Array, s: LowLinks) -> int:
    """Fill `s.loss`, and return the length of `s.order`. Other nodes' losses mean nothing."""
    count = 0
    for source in range(len(deleted)):
        if s.time[source] != SOURCE_TIME:
            continue
        v, s.low[source] = source, SOURCE_TIME
        while v != source or s.next_arc[v] < graph.start[v + 1]:
            if s.next_arc[v] < graph.start[v + 1]:
                w = graph.neighbour[s.next_arc[v]]
                s.next_arc[v] += 1
                if s.time[w]:
                    s.low[v] = min(s.low[v], s.time[w])
                elif not deleted[w]:
                    s.order[count], s.parent[w], count = w, v, count + 1
                    s.time[w] = s.low[w] = SOURCE_TIME + count
                    v = np.int64(w)
                continue
            parent = np.int64(s.parent[v])
            s.low[parent] = min(s.low[parent], s.low[v])
            s.below[parent] += s.below[v]
            if s.low[v] >= s.time[parent]:
                s.loss[parent] += s.below[v]
            v = parent
    return count


@kernel
def find_heads(deletable: Array, s: LowLinks, count: int, head: Array) -> None:
    """Give each node the deletable one nearest the sources that would cut it off, if there is one.

    `head` starts with each node's own index. Nodes with different heads cut off different nodes.
    """
    for v in s.order[:count]:
        parent = s.parent[v]
        if head[parent] != parent or (deletable[parent] and s.low[v] >= s.time[parent]):
            head[v] = head[parent]
