"""Finds and chooses the regions that recombination trades."""

import numpy as np

from cnp_ray._jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array, arcs

OUTSIDE = -1
UNSORTED = -2


@kernel
def find_regions(graph: Adjacency, binding: Array, region: Array, queue: Array) -> int:
    """Number the UNSORTED nodes by component, over edges with at least one `binding` end."""
    count = 0
    for root in range(len(region)):
        if region[root] != UNSORTED:
            continue
        region[root] = count
        queue[0] = root
        head, tail = 0, 1
        while head < tail:
            v = queue[head]
            head += 1
            for arc in arcs(graph, v):
                w = graph.neighbour[arc]
                if region[w] == UNSORTED and (binding[v] or binding[w]):
                    region[w] = count
                    queue[tail] = w
                    tail += 1
        count += 1
    return count


@kernel
def choose_regions(extra: Array, change: Array, lowest: Array, taken: Array, chosen: Array) -> None:
    """A knapsack: flag in `chosen` the regions of lowest total `change` and total `extra` <= 0.

    `taken` has a row a region, and `lowest` two rows. Their columns are the running totals of
    `extra` that are considered, with 0 in the middle.
    """
    width = taken.shape[1]
    for total in range(width):
        lowest[0, total] = 0.0 if total == width // 2 else np.inf
    for region in range(len(extra)):
        old, new = lowest[region % 2], lowest[1 - region % 2]
        for total in range(width):
            before = total - extra[region]
            candidate = old[before] + change[region] if 0 <= before < width else np.inf
            taken[region, total] = candidate < old[total]
            new[total] = min(candidate, old[total])
    final, total = lowest[len(extra) % 2], width // 2
    for other in range(width // 2):
        if final[other] < final[total]:
            total = other
    for region in range(len(extra) - 1, -1, -1):
        chosen[region] = taken[region, total]
        if chosen[region]:
            total -= extra[region]
