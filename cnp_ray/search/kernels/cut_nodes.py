"""What each single deletion would split off, by Hopcroft and Tarjan's depth-first search."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array

SOURCE_TIME = 1  # all sources share it, as if they were one node


class LowLinks(NamedTuple):
    """The arrays of the search, by node.

    A node's *pieces* are the subtrees that deleting it would part from the root.
    """

    time: Array  # of its discovery, or 0 if it is not reached
    low: Array  # the earliest time that an edge from its subtree leads to
    next_arc: Array
    parent: Array
    root: Array
    order: Array  # not by node: the nodes other than roots, as they are discovered
    below: Array  # the weight of its subtree
    loss: Array  # its own weight, and that of its pieces
    squares: Array  # the sum of the squares of those weights
    largest: Array  # the weight of its heaviest piece


def low_links(graph: Adjacency, weight: Array, deleted: Array, is_source: Array | None) -> LowLinks:
    """Search from the sources or, without any, all components. The weights must fit 31 bits."""
    time, low, parent, root, order = np.zeros((5, len(weight)), np.uint32)
    if is_source is not None:
        time[is_source] = SOURCE_TIME
    sums = weight.copy(), weight.copy(), weight * weight, np.zeros_like(weight)
    s = LowLinks(time, low, graph.start[:-1].copy(), parent, root, order, *sums)
    roots = np.flatnonzero(~deleted if is_source is None else is_source)
    return s._replace(order=order[: _search(graph, deleted, roots, s)])


def exact_low_links(
    graph: Adjacency, weight: Array, deleted: Array, is_source: Array | None
) -> LowLinks:
    """`low_links` for whole weights of any size. Large ones are summed as Python's integers."""
    if weight.sum() < 2**31:
        return low_links(graph, weight.astype(np.int64), deleted, is_source)
    s = low_links(graph, np.ones(len(weight), np.int64), deleted, is_source)
    weight = weight.astype(object)
    # With unit weights, `below` is the size of a subtree, whose nodes follow its top in `order`.
    running_total = np.cumsum(np.append(0, weight[s.order]))
    first = np.arange(len(s.order))
    subtree = running_total[first + s.below[s.order]] - running_total[first]
    parent = s.parent[s.order]
    below = weight.copy()
    np.add.at(below, parent, subtree)

    is_piece = s.low[s.order] >= s.time[parent]
    piece = subtree[is_piece]
    loss = weight.copy()
    np.add.at(loss, parent[is_piece], piece)
    squares = weight * weight
    np.add.at(squares, parent[is_piece], piece * piece)
    largest = np.zeros_like(weight)
    np.maximum.at(largest, parent[is_piece], piece)
    return s._replace(below=below, loss=loss, squares=squares, largest=largest)


@kernel
def _search(graph: Adjacency, deleted: Array, roots: Array, s: LowLinks) -> int:
    """Returns the length of `s.order`."""
    count = 0
    for root in roots:
        if s.time[root] > SOURCE_TIME:
            continue
        v = root
        s.root[root] = root
        s.time[root] = s.low[root] = SOURCE_TIME
        while v != root or s.next_arc[v] < graph.start[v + 1]:
            if s.next_arc[v] < graph.start[v + 1]:
                w = graph.neighbour[s.next_arc[v]]
                s.next_arc[v] += 1
                if s.time[w]:
                    s.low[v] = min(s.low[v], s.time[w])
                elif not deleted[w]:
                    s.order[count] = w
                    s.parent[w] = v
                    s.root[w] = root
                    count += 1
                    s.time[w] = s.low[w] = SOURCE_TIME + count
                    v = np.int64(w)
                continue
            parent = np.int64(s.parent[v])
            s.low[parent] = min(s.low[parent], s.low[v])
            s.below[parent] += s.below[v]
            if s.low[v] >= s.time[parent]:
                s.loss[parent] += s.below[v]
                s.squares[parent] += s.below[v] * s.below[v]
                s.largest[parent] = max(s.largest[parent], s.below[v])
            v = parent
    return count


@kernel
def find_heads(deletable: Array, s: LowLinks, head: Array) -> None:
    """Give each node the deletable one nearest the sources that would cut it off, if there is one.

    `head` starts with each node's own index. Nodes with different heads cut off different nodes.
    """
    for v in s.order:
        parent = s.parent[v]
        if head[parent] != parent or (deletable[parent] and s.low[v] >= s.time[parent]):
            head[v] = head[parent]
