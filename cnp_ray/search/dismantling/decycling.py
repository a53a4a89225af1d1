"""A start for graphs with few short cycles: break all cycles, then cut the trees down to size."""

import math

import numpy as np

from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.forests import MESSAGE, Beliefs, peel, propagate
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import opposite_arcs

COLDNESS = 15.0  # the logarithm of the prior odds that a node of typical cost is kept
COLDEST = 30.0  # the same for a protected node
DAMPING = 0.3  # with less the messages oscillate, and with more they need more rounds
ROUNDS_PER_STEP = 3  # more give truer beliefs, but fewer steps in the same time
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
    graph = level.graph
    deleted = level.weight > cap
    coldness = np.where(graph.deletable, COLDNESS * level.cost / unit, COLDEST)
    prior = np.exp(np.minimum(COLDEST, coldness) + random.normal(0, 0.05, len(deleted)))
    beliefs = Beliefs(
        np.zeros(len(graph.neighbour), MESSAGE), opposite_arcs(graph), prior, np.zeros(len(deleted))
    )
    beliefs.message["free"] = 1
    core = np.arange(len(deleted), dtype=np.uint32)
    steps = max(4, sweeps / ROUNDS_PER_STEP)
    least = 0
    while True:
        is_on_cycle = _peeled(level, 1 << 62, deleted)[core] > 1
        gone = core[~is_on_cycle]
        core = core[is_on_cycle]
        prior[gone] = 0
        propagate(graph, beliefs, gone, 0.0)
        if not len(open_nodes := core[graph.deletable[core]]):
            break
        for _ in range(ROUNDS_PER_STEP * (1 if least else 4)):
            for first in range(0, len(core), NODES_PER_SLICE):
                propagate(graph, beliefs, core[first : first + NODES_PER_SLICE], DAMPING)
                if run.should_stop():
                    return None
        survival = beliefs.survival[open_nodes]
        due = (1 / (1 + survival)).sum() * 2 / steps
        least = least or math.ceil(TAIL * due)
        count = min(len(open_nodes), max(least, int(due)))
        deleted[open_nodes[np.argpartition(survival, count - 1)[:count]]] = True
    _peeled(level, cap, deleted)
    return deleted


def _peeled(level: Level, cap: int, deleted: Array) -> Array:
    """Strip all leaves, deleting nodes to meet the cap.

    Returns each node's degree in what is left.
    """
    links, queue = np.empty((2, len(deleted)), np.uint32)
    peel(level.graph, level.weight.copy(), cap, deleted, links, queue)
    return links
