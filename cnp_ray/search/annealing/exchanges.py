"""Exact exchanges for a small k, where one cut node deep in a large component can decide all.

The annealer does not search large components, so it would overlook such a node.
"""

import math

import numpy as np

from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.kernels.heat_bath import exchange, new_tree
from cnp_ray.search.kernels.parts import DELETED, Parts
from cnp_ray.search.protocol import Run

LARGEST_K = 50


def exchanged(run: Run, level: Level, deleted: Array, k: int, stream: Array, work: float) -> Array:
    """A solution that is no worse: a local optimum, unless `work` runs out first."""
    if k > LARGEST_K:
        return deleted
    graph, parts, tree = level.graph, level.components(deleted), new_tree(len(deleted))
    totals, before = parts.totals, math.inf
    totals["work"] = 0
    while 0 < totals["bound"] < before:
        before = int(totals["bound"])
        for v in parts.solution[: totals["count"]].tolist():
            if totals["work"] > work or run.should_stop():
                return parts.label == DELETED
            exchange(graph, parts, tree, stream, v, 0.0)
        # One more deletion in the largest component, paid for wherever that is cheapest.
        exchange(graph, parts, tree, stream, int(parts.part["size"][parts.label].argmax()), 0.0)
        if totals["count"] > k:
            solution = parts.solution[: totals["count"]].tolist()
            cheapest = min(solution, key=lambda v: _pairs_brought_back(graph, parts, v))
            exchange(graph, parts, tree, stream, cheapest, math.inf)
    return parts.label == DELETED


def _pairs_brought_back(graph: Adjacency, parts: Parts, v: int) -> int:
    labels = list(set(parts.label[graph.neighbour[graph.start[v] : graph.start[v + 1]]].tolist()))
    sizes = np.append(parts.part["size"][labels], parts.node["weight"][v])
    return int(sizes.sum() ** 2 - sizes @ sizes) // 2
