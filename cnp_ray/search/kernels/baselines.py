"""Adaptive degree: always delete the node that has most neighbours left."""

from cnp_ray._support.jit import kernel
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


@kernel
def add_paths(
    graph: Adjacency, sources: Array, queue: Array, depth: Array, paths: Array, score: Array
) -> None:
    """Each node's score gains its share of the shortest paths from these sources.

    `depth` is all 0 before and after. On the way back, `paths` turns into what a node passes on
    for each path that reaches it.
    """
    for source in sources:
        queue[0], depth[source], paths[source] = source, 1, 1.0
        head, tail = 0, 1
        while head < tail:
            v = queue[head]
            head += 1
            for arc in arcs(graph, v):
                w = graph.neighbour[arc]
                if depth[w] == 0:
                    queue[tail], depth[w], paths[w] = w, depth[v] + 1, 0.0
                    tail += 1
                if depth[w] > depth[v]:
                    paths[w] = min(paths[w] + paths[v], 1e300)  # a large grid has more
        for place in range(tail - 1, 0, -1):
            v, onward = queue[place], 0.0
            for arc in arcs(graph, v):
                if depth[graph.neighbour[arc]] > depth[v]:
                    onward += paths[graph.neighbour[arc]]
            score[v] += paths[v] * onward
            paths[v] = 1 / paths[v] + onward
        for place in range(tail):
            depth[queue[place]] = 0
