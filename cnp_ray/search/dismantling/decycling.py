"""A start for graphs with few short cycles: break all cycles, then cut the trees down to size."""

import math

import numpy as np

from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.kernels.forests import MESSAGE, Beliefs, peel, propagate
from cnp_ray.search.protocol import Run

COLDNESS = 15.0  # the logarithm of the prior odds that a node of typical cost is kept
COLDEST = 30.0  # the same for a protected node
DAMPING = 0.3
ROUNDS_PER_STEP = 3
NODES_PER_SLICE = 30_000
TAIL = 0.3  # no step deletes less than this share of the first, or the end would drag on


def decycled(
    run: Run, level: Level, cap: int, unit: float, sweeps: float, random: np.random.Generator
) -> Array | None:
    """Flags of nodes whose deletion leaves a forest of trees within the cap.

    Belief propagation on the 2-core alternates with deleting the nodes least likely to be kept, in
    as many steps as `sweeps` pays for. Returns None if the run had to stop. Protected nodes may
    leave some components above the cap.
    """
    graph, deleted = level.graph, level.weight > cap
    coldness = np.where(graph.deletable, COLDNESS * level.cost / unit, COLDEST)
    prior = np.exp(np.minimum(COLDEST, coldness) + random.normal(0, 0.05, len(deleted)))
    b = Beliefs(
        np.zeros(len(graph.neighbour), MESSAGE), _reverse(graph), prior, np.zeros(len(deleted))
    )
    b.message["free"] = 1
    core, steps, least = (
        np.arange(len(deleted), dtype=np.uint32),
        max(4, sweeps / ROUNDS_PER_STEP),
        0,
    )
    while True:
        is_on_cycle = _peeled(level, 1 << 62, deleted)[core] > 1
        gone, core = core[~is_on_cycle], core[is_on_cycle]
        prior[gone] = 0
        propagate(graph, b, gone, 0.0)
        if not len(open_nodes := core[graph.deletable[core]]):
            break
        for _ in range(ROUNDS_PER_STEP * (1 if least else 4)):
            for first in range(0, len(core), NODES_PER_SLICE):
                propagate(graph, b, core[first : first + NODES_PER_SLICE], DAMPING)
                if run.should_stop():
                    return None
        survival = b.survival[open_nodes]
        due = (1 / (1 + survival)).sum() * 2 / steps
        least = least or math.ceil(TAIL * due)
        count = min(len(open_nodes), max(least, int(due)))
        deleted[open_nodes[np.argpartition(survival, count - 1)[:count]]] = True
    _peeled(level, cap, deleted)
    return deleted


def _reverse(graph: Adjacency) -> Array:
    """For each arc, the index of the opposite arc."""
    tails = np.repeat(np.arange(len(graph.deletable)), np.diff(graph.start))
    heads = graph.neighbour.astype(np.int64)
    reverse = np.empty(len(heads), np.uint32)
    reverse[np.argsort(tails << 32 | heads)] = np.argsort(heads << 32 | tails)
    return reverse


def _peeled(level: Level, cap: int, deleted: Array) -> Array:
    """Strip all leaves, deleting nodes to meet the cap.

    Returns each node's degree in what is left.
    """
    links, queue = np.empty((2, len(deleted)), np.uint32)
    peel(level.graph, level.weight.copy(), cap, deleted, links, queue)
    return links
