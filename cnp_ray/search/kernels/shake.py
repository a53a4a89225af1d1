"""The paper's frequency-based shake."""

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import Array, random_below


@inline
def _move_lowest_first(
    nodes: Array, count: int, h: int, frequency: Array, sign: int, stream: Array
) -> None:
    """Bring the h nodes lowest in sign * frequency to the front, ties at random."""
    for done in range(1, count):
        other = random_below(stream, done + 1)
        nodes[done], nodes[other] = nodes[other], nodes[done]
    # Quickselect never looks at names, so the shuffle above settles every tie fairly.
    left = 0
    right = count - 1
    while left < right:
        pivot = sign * frequency[nodes[h - 1]]
        up = left
        down = right
        while up <= down:
            while sign * frequency[nodes[up]] < pivot:
                up += 1
            while sign * frequency[nodes[down]] > pivot:
                down -= 1
            if up <= down:
                nodes[up], nodes[down] = nodes[down], nodes[up]
                up += 1
                down -= 1
        if down < h - 1:
            left = up
        if h - 1 < up:
            right = down


@kernel
def shake(
    deleted: Array, deletable: Array, frequency: Array, h: int, stream: Array, scratch: Array
) -> None:
    """Replace the h most frequent nodes of S by the h least frequent of V - S.

    `scratch` has two rows of n node ids.
    """
    inside = scratch[0]
    outside = scratch[1]
    inside_count = outside_count = np.int64(0)
    for v in range(len(deleted)):
        if deleted[v]:
            inside[inside_count] = v
            inside_count += 1
        elif deletable[v]:
            outside[outside_count] = v
            outside_count += 1
    _move_lowest_first(inside, inside_count, h, frequency, -1, stream)
    _move_lowest_first(outside, outside_count, h, frequency, 1, stream)
    for place in range(h):
        deleted[inside[place]] = False
        deleted[outside[place]] = True
