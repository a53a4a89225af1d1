"""The usual practice: delete what cuts off most on its own, and repeat."""

from collections.abc import Callable

import numpy as np

from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.cut_nodes import SOURCE_TIME, find_heads, low_links

MOST_WORK = 4e7  # beyond it, each search of the graph serves several deletions


def _single_losses(level: Level, is_source: Array, deleted: Array) -> tuple[Array, Array]:
    """For each node, the weight that deleting it too would cut off, and its head."""
    cuts = low_links(level.graph, level.weight, deleted, is_source)
    head = np.arange(len(deleted))
    find_heads(level.graph.deletable, cuts, head)
    return cuts.loss * (cuts.time > SOURCE_TIME), head


def worst_in_turn(
    level: Level, is_source: Array, budget: int, must_stop: Callable[[], bool]
) -> tuple[Array, bool]:
    """The nodes that this rule deletes as flags, and whether it came to its end.

    With costs, the worst node is the affordable one that cuts off most for its cost.
    """
    deleted = np.zeros(len(level.weight), bool)
    cost = level.cost
    cheapest_first = np.sort(cost[level.graph.deletable])
    most_nodes = np.searchsorted(np.cumsum(cheapest_first), budget, "right")
    batch = int(most_nodes * level.sweep / MOST_WORK) + 1
    while not must_stop():
        loss, head = _single_losses(level, is_source, deleted)
        if not len(nodes := np.flatnonzero(loss * (level.graph.deletable & (cost <= budget)))):
            return deleted, True
        rate = loss[nodes] / (cost[nodes] + 1e-9)
        if batch == 1:
            worst = nodes[[rate.argmax()]]
        else:
            nodes = nodes[np.argsort(-rate, kind="stable")]
            worst = nodes[np.sort(np.unique(head[nodes], return_index=True)[1])][:batch]
        worst = worst[np.cumsum(cost[worst]) <= budget]
        deleted[worst] = True
        budget -= int(cost[worst].sum())
    return deleted, False
