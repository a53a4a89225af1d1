"""An order of deletion for links, by merging parts from the bottom up.

Parts merge as soon as the links between them outweigh their pairs, at a pair cost that falls from
round to round. That is average linkage, which approximates Dasgupta's cost of a hierarchy.
"""

import numpy as np

from cnp_ray.search.kernels.base import Array
from cnp_ray.search.links.annealer import PartitionAnnealer, PartitionCooling
from cnp_ray.search.links.graphs import LinkGraph, contracted
from cnp_ray.search.protocol import Run

# Each round is cold and brief, as there are dozens of them in one greedy order.
TEMPERATURE = 0.1
SWEEPS = 8


def merging_rounds(run: Run, links: LinkGraph, step: float, random: np.random.Generator) -> Array:
    """For each node of the level, the round in which its link comes to lie within a part.

    `step` is the factor by which the pair cost falls in each round.
    """
    graph = links.graph
    label = np.arange(len(links.graph.weight), dtype=np.uint32)
    rounds = links.deleted(label).astype(np.int64)
    cost = np.inf
    while len(graph.neighbour) and not run.should_stop():
        weight = graph.weight + 0.01
        pairs = np.repeat(weight, np.diff(graph.start)) * weight[graph.neighbour]
        cost = step * min(cost, (graph.cost / pairs).max())
        singles = np.arange(len(weight), dtype=np.uint32)
        cooling = PartitionCooling(TEMPERATURE, SWEEPS, cost)
        parts = PartitionAnnealer(graph, random).cycle(run, [singles], 0, cooling)
        graph = contracted(graph, parts.label).graph
        label = parts.label[label]
        rounds += links.deleted(label)
    return rounds
