"""Measures how much search a CPU second buys on this machine."""

import time

import numpy as np

from cnp_ray.graph.model import build_graph
from cnp_ray.search.kernels.base import list_components
from cnp_ray.search.steps import as_adjacency

# Speeds in old logs stay comparable only while this workload stays as it is.
_NODES = 20_011
_STEPS = (7, 1031, 4099)
_SEARCHES = 10
_ROUNDS = 12


def host_speed() -> float:
    """Millions of adjacency entries that a compiled breadth-first search reads in a CPU second.

    It takes a few hundredths of a second. The best round counts, as other work only slows one.
    """
    nodes = np.tile(np.arange(_NODES), len(_STEPS))
    graph = build_graph(range(_NODES), nodes, (nodes * np.repeat(_STEPS, _NODES) + 1) % _NODES)
    adjacency = as_adjacency(graph, np.ones(_NODES, bool))
    best_s = float("inf")
    queue, sizes = np.empty((2, _NODES), np.uint32)
    for _ in range(_ROUNDS):
        began = time.thread_time()
        searches = 0
        while searches < _SEARCHES or time.thread_time() == began:  # Windows' clock has long ticks
            list_components(adjacency, np.zeros(_NODES, bool), queue, sizes)
            searches += 1
        best_s = min(best_s, (time.thread_time() - began) / searches)
    return round(len(graph.indices) / best_s / 1e6, 1)
