"""Uses a budget up, by a knapsack over single deletions and reinsertions.

An anneal weighs each node against the multiplier alone, so how well its nodes fill the budget is
left to chance.
"""

import numpy as np

from cnp_ray.graph.model import arcs_from
from cnp_ray.graph.residual import Reinsertions
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.heat_bath import deletion_gains, new_tree
from cnp_ray.search.kernels.regions import knapsack

MOST_FLIPS = 100  # more would fill the budget a little better, with a slower knapsack
NOISE = 0.1  # in the order of flips, as a share of a typical node's worth


def best_flips(
    level: Level, base: Candidate, unit: float, spare: int, random: np.random.Generator
) -> Array:
    """The best set of deletions and reinsertions that costs at most `spare` more.

    Empty if none helps.
    """
    extra = np.where(base.deleted, -level.cost, level.cost)
    change = changes(level, base.deleted)
    nodes = np.flatnonzero(level.graph.deletable & ((change < 0) | (extra < 0)))
    noise = random.gumbel(0, NOISE * unit, len(nodes))
    regret = change[nodes] + base.multiplier * (extra[nodes] + noise)
    flips = _independent(level, base, nodes[np.argsort(regret)[: 3 * MOST_FLIPS]])
    chosen = flips[
        knapsack(extra[flips], change[flips].astype(float), unit, spare, base.multiplier)
    ]
    return chosen if change[chosen].sum() < 0 else chosen[:0]


def changes(level: Level, deleted: Array) -> Array:
    """For each node, the change in f if it alone is deleted, or reinserted if it is deleted."""
    parts = level.components(deleted)
    change = np.zeros(len(deleted), np.int64)
    deletion_gains(level.graph, parts, new_tree(len(change)), change)
    change = -change
    nodes = np.flatnonzero(deleted)
    places, heads = arcs_from(level.graph.start, level.graph.neighbour, nodes)
    components = parts.label[heads]
    sizes = parts.part["size"]
    change[nodes] += Reinsertions.of(level.weight[nodes], places, components, sizes).pairs
    return change


def _independent(level: Level, base: Candidate, nodes: Array) -> Array:
    """A greedy choice of these flips whose effects on f add up.

    No two touch the same component, and no two reinsert adjacent nodes.
    """
    start, neighbour, _ = level.graph
    flips = list[int]()
    touched = set[int]()
    returned = set[int]()
    for v in nodes.tolist():
        beside = neighbour[start[v] : start[v + 1]] if base.deleted[v] else np.array([v])
        components = set(base.component[beside].tolist()) - {0}
        if touched.isdisjoint(components) and returned.isdisjoint(beside.tolist()):
            touched |= components
            if base.deleted[v]:
                returned.add(v)
            flips.append(v)
    return np.array(flips[:MOST_FLIPS], int)
