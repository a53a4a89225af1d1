"""Kernels of the usual orders of deletion: adaptive degree, and betweenness."""

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import NONE, Adjacency, Array, arcs


@kernel
def take_hubs(
    graph: Adjacency, degree: Array, heap: Array, cost: Array, budget: int, least: int, taken: Array
) -> int:
    """Fill `taken` with affordable nodes of highest remaining degree. Returns their number.

    It stops when the budget is spent or no edge is left. `heap` is a max-heap of keys that hold a
    degree, perhaps an outdated one, above the complement of the node. No node costs less than
    `least`.
    """
    waiting = len(heap)
    count = 0
    while waiting and heap[0] >> 32 and budget >= least:
        v = NONE - (heap[0] & NONE)
        key = degree[v] << 32 | NONE - v
        if key == heap[0]:
            waiting -= 1
            key = heap[waiting]
            if cost[v] <= budget:
                taken[count] = v
                budget -= cost[v]
                count += 1
                for arc in arcs(graph, v):
                    degree[graph.neighbour[arc]] -= 1
        slot = 0
        child = 1
        while child < waiting:
            if child + 1 < waiting and heap[child + 1] > heap[child]:
                child += 1
            if heap[child] < key:
                break
            heap[slot] = heap[child]
            slot = child
            child = 2 * child + 1
        heap[slot] = key
    return count


@kernel
def add_paths(
    graph: Adjacency,
    ends: int,
    sources: Array,
    queue: Array,
    depth: Array,
    paths: Array,
    score: Array,
) -> None:
    """Brandes' algorithm: add each node's share of the shortest paths from these sources to
    `score`.

    Paths end only at the first `ends` nodes, as any others stand for links.
    `depth` is all 0 before and after. `paths` first counts the shortest paths to a node. On the way
    back it becomes the dependency that the node passes on for each of them.
    """
    for source in sources:
        queue[0] = source
        depth[source] = 1
        paths[source] = 1.0
        head = 0
        tail = 1
        while head < tail:
            v = queue[head]
            head += 1
            for arc in arcs(graph, v):
                w = graph.neighbour[arc]
                if depth[w] == 0:
                    queue[tail] = w
                    depth[w] = depth[v] + 1
                    paths[w] = 0.0
                    tail += 1
                if depth[w] > depth[v]:
                    paths[w] = min(paths[w] + paths[v], 1e300)  # a large grid has more
        for place in range(tail - 1, 0, -1):
            v = queue[place]
            onward = 0.0
            for arc in arcs(graph, v):
                if depth[graph.neighbour[arc]] > depth[v]:
                    onward += paths[graph.neighbour[arc]]
            score[v] += paths[v] * onward
            paths[v] = (v < ends) / paths[v] + onward
        for place in range(tail):
            depth[queue[place]] = 0
