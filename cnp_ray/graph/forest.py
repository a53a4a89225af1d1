"""The elimination forest of an order of deletion, which gives what is left after each deletion.

It is built by putting the nodes back in reverse order, with a union-find.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.jit import compiling, kernel

Array = NDArray[Any]

_ABSENT = 0xFFFFFFFF


class Forest(NamedTuple):
    """Arrays by place in the order. A node's subtree is its component at the time of its deletion.

    The nodes that the order leaves out come after it, and the last place is a root of no weight.
    """

    parent: Array
    size: Array  # that component's weight
    gain: Array  # the pairs that the deletion ends

    def curve(self, measure: str, count: int) -> Array:
        """The pairs or the largest weight after 0 to `count` deletions."""
        if measure == "pairs":
            return np.cumsum(self.gain[::-1])[::-1][: count + 1]
        return np.maximum.accumulate(self.size[::-1])[::-1][: count + 1]


@kernel
def _link(start: Array, neighbour: Array, nodes: Array, above: Array, parent: Array) -> None:
    """Fill `parent` by node. `above` is the union-find."""
    for place in range(len(nodes) - 1, -1, -1):
        v = nodes[place]
        above[v] = v
        for arc in range(start[v], start[v + 1]):
            root = neighbour[arc]
            if above[root] == _ABSENT:
                continue
            while above[root] != root:
                above[root] = above[above[root]]
                root = above[root]
            if root != v:
                above[root] = parent[root] = v


@kernel
def _add_up(parent: Array, size: Array, gain: Array) -> None:
    """Turn `size` from the nodes' weights into their subtrees', and fill `gain`."""
    for place in range(len(parent) - 1, -1, -1):
        up = parent[place]
        if up < len(parent):
            gain[up] += size[up] * size[place]
            size[up] += size[place]


def forest_of(start: Array, neighbour: Array, weight: Array, order: Array) -> Forest:
    """The forest of an order. It is exact for whole weights of any size.

    `start` and `neighbour` are the graph's arrays, as uint32.
    """
    count = len(weight)
    is_left_out = np.ones(count, bool)
    is_left_out[order] = False
    nodes = np.concatenate([order, np.flatnonzero(is_left_out)]).astype(np.uint32)
    parent, place = np.full((2, count + 1), count, np.uint32)
    _link(start, neighbour, nodes, np.full(count, _ABSENT, np.uint32), parent)
    place[nodes] = np.arange(count)
    fits = weight.sum() < 2**31
    size = np.append(weight[nodes], 0).astype(np.int64 if fits else object)
    forest = Forest(place[parent[nodes]], size, np.zeros_like(size))
    (_add_up if fits else _add_up.py_func)(*forest)  # type: ignore[attr-defined]
    return forest


@functools.cache
def compile_kernels() -> None:
    with compiling("forest"):
        forest_of(np.zeros(1, np.uint32), np.zeros(0, np.uint32), *np.zeros((2, 0), np.int64))
