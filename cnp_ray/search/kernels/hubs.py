"""Adaptive degree: always delete the node that has most neighbours left."""

from cnp_ray._jit import kernel
from cnp_ray.search.kernels.base import NONE, Adjacency, Array, arcs


@kernel
def take_hubs(
    graph: Adjacency, degree: Array, heap: Array, cost: Array, budget: int, least: int, taken: Array
) -> int:
    """How many it takes before no node that the budget can buy has a neighbour.

    A key in `heap` is a degree, perhaps an earlier one, and then the complement of its node.
    No node costs less than `least`.
    """
    waiting, count = len(heap), 0
    while waiting and heap[0] >> 32 and budget >= least:
        v = NONE - (heap[0] & NONE)
        key = degree[v] << 32 | NONE - v
        if key == heap[0]:
            waiting -= 1
            key = heap[waiting]
            if cost[v] <= budget:
                taken[count] = v
                budget, count = budget - cost[v], count + 1
                for arc in arcs(graph, v):
                    degree[graph.neighbour[arc]] -= 1
        slot, child = 0, 1
        while child < waiting:
            if child + 1 < waiting and heap[child + 1] > heap[child]:
                child += 1
            if heap[child] < key:
                break
            heap[slot] = heap[child]
            slot, child = child, 2 * child + 1
        heap[slot] = key
    return count
