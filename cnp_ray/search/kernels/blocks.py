"""Groups the deletions of an elimination forest into blocks that only pay together.

Taking the blocks by falling gain per cost is the best way to interleave the forest's branches. It
is the rule for scheduling jobs whose precedences form a tree.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import NONE, Array


class Blocks(NamedTuple):
    """Arrays by place in the order. The blocks below each node wait in a skew heap, best on top."""

    parent: Array
    gain: Array
    cost: Array
    rate: Array
    leader: Array
    heap: Array
    left: Array
    right: Array


def new_blocks(parent: Array, gain: Array, cost: Array) -> Blocks:
    links = np.full((4, len(cost)), NONE, np.uint32)
    return Blocks(parent, gain.astype(float), cost + 1e-9, np.zeros(len(cost)), *links)


@inline
def _melded(b: Blocks, one: int, other: int) -> int:
    """The top of the skew heap that merging these two gives."""
    top = last = np.uint32(NONE)
    while one != NONE or other != NONE:
        if one == NONE or (other != NONE and b.rate[other] > b.rate[one]):
            one, other = other, one
        if last == NONE:
            top = one
        else:
            b.left[last] = one
        if other == NONE:
            break
        last = one
        one = b.right[one]
        b.right[last] = b.left[last]
    return top


@kernel
def rate_blocks(b: Blocks) -> None:
    """Fill `rate` with the gain per cost of each node's block."""
    for place in range(len(b.rate) - 1, -1, -1):
        v = np.uint32(place)
        top = b.heap[place]
        while top != NONE and b.rate[top] * b.cost[v] > b.gain[v]:
            b.gain[v] += b.gain[top]
            b.cost[v] += b.cost[top]
            b.leader[top] = v
            top = _melded(b, b.left[top], b.right[top])
        b.rate[v] = b.gain[v] / b.cost[v]
        up = b.parent[v]
        if up < len(b.rate):
            b.heap[up] = _melded(b, b.heap[up], _melded(b, top, v))
    for v in range(len(b.rate)):
        if b.leader[v] != NONE:
            b.rate[v] = b.rate[b.leader[v]]
