"""What is left after each deletion of an order, found by putting the nodes back in reverse."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.jit import compiling, kernel

Array = NDArray[Any]

_ABSENT = 0xFFFFFFFF


class Forest(NamedTuple):
    """By place in the order. A node's subtree is the component that it is in when deleted.

    The nodes that the order leaves out follow it, and then an empty root.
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
    """`above` is a union-find by node. `parent` gets nodes too."""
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
    for place in range(len(parent) - 1, -1, -1):
        up = parent[place]
        if up < len(parent):
            gain[up] += size[up] * size[place]
            size[up] += size[place]


def forest_of(start: Array, neighbour: Array, weight: Array, order: Array) -> Forest:
    """Exact for whole weights of any size. The graph's two arrays are uint32."""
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
