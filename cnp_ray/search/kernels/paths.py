"""Betweenness, one source at a time."""

from cnp_ray._jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array, arcs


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
