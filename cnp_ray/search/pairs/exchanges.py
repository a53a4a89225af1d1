"""Exact exchanges for a small k, where one cut node deep in a large component can decide all.

The annealer does not search large components, so it would overlook such a node.
"""

import math

import numpy as np

from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.kernels.heat_bath import exchange, new_tree
from cnp_ray.search.kernels.parts import DELETED, Parts
from cnp_ray.search.pairs.constraints import Constraint
from cnp_ray.search.protocol import Run

LARGEST_K = 50  # each exchange searches a component, so with more nodes an anneal gains more


def exchanged(
    run: Run, constraint: Constraint, deleted: Array, stream: Array, work: float
) -> Array:
    """Local search by exact exchanges, until a local optimum or until `work` runs out.

    The result is never worse than `deleted`. A solution of over LARGEST_K nodes is left as it is.
    """
    if constraint.count > LARGEST_K:
        return deleted
    level = constraint.fine
    budget = constraint.budget
    graph = level.graph
    parts = level.components(deleted)
    tree = new_tree(len(deleted))
    totals = parts.totals
    before = math.inf
    totals["work"] = 0
    while 0 < totals["bound"] < before:
        before = int(totals["bound"])
        for v in parts.solution[: totals["count"]].tolist():
            if totals["work"] > work or run.should_stop():
                return parts.label == DELETED
            exchange(graph, parts, tree, stream, v, 0.0, budget - totals["spent"] + level.cost[v])
        deleted = parts.label == DELETED
        reached = int(totals["bound"])
        # One more deletion in the largest component, paid for wherever that is cheapest.
        in_largest = int(parts.part["size"][parts.label].argmax())
        exchange(graph, parts, tree, stream, in_largest, 0.0, budget)
        while totals["spent"] > budget:
            paid = [v for v in parts.solution[: totals["count"]].tolist() if level.cost[v]]
            cheapest = min(paid, key=lambda v: _pairs_brought_back(graph, parts, v) / level.cost[v])
            exchange(graph, parts, tree, stream, cheapest, 0.0, -1)
        if totals["bound"] > reached:
            return deleted
    return parts.label == DELETED


def _pairs_brought_back(graph: Adjacency, parts: Parts, v: int) -> int:
    labels = list(set(parts.label[graph.neighbour[graph.start[v] : graph.start[v + 1]]].tolist()))
    sizes = np.append(parts.part["size"][labels], parts.node["weight"][v])
    return int(sizes.sum() ** 2 - sizes @ sizes) // 2
