"""Merges true twins: adjacent nodes that have the same other neighbours.

Deleting some of a set of twins separates nothing, so an anneal does better to treat them as one
node. They abound in networks of cliques, such as the authors of a single paper.
"""

import numpy as np

from cnp_ray.graph.model import build_graph
from cnp_ray.search.annealing.levels import Level, first_equal
from cnp_ray.search.kernels.base import Adjacency, Array

LEAST_TWINS = 0.05  # of the nodes. With fewer, the merged graph is no easier


def merged_twins(fine: Level) -> Level | None:
    """The level with one node for each set of twins. None if there are hardly any."""
    graph = fine.graph
    node_count = len(fine.weight)
    # Nodes with the same sum of random keys have the same closed neighbourhood. They must agree in
    # all else too, as a cheap or heavy twin may well be worth deleting alone.
    random = np.random.default_rng(0)
    keys = random.integers(0, 2**63, node_count)
    factors = random.integers(0, 2**63, 3)
    running = np.append(0, np.cumsum(keys[graph.neighbour]))
    traits = factors @ np.array([fine.weight, fine.cost, graph.deletable])
    first = first_equal(keys + np.diff(running[graph.start]) + traits)
    is_first = first == np.arange(node_count)
    if np.count_nonzero(~is_first) <= LEAST_TWINS * node_count:
        return None
    holder = (np.cumsum(is_first, dtype=np.int32) - 1)[first]
    tails = np.repeat(holder, np.diff(graph.start))
    merged = build_graph(range(np.count_nonzero(is_first)), tails, holder[graph.neighbour])
    weight, cost = np.zeros((2, merged.node_count), np.int64)
    np.add.at(weight, holder, fine.weight)
    np.add.at(cost, holder, fine.cost)
    start = merged.indptr.astype(np.uint32)
    neighbour = merged.indices.astype(np.uint32)
    return Level(Adjacency(start, neighbour, graph.deletable[is_first]), weight, cost, 0, holder)


def in_all(twins: Level, flagged: Array) -> Array:
    """Flags the merged nodes all of whose twins are flagged."""
    found = np.ones(len(twins.weight), bool)
    found[twins.holder[~flagged]] = False
    return found
