"""An order of deletion for links, by merging parts from the bottom up.

Parts merge as soon as the links between them outweigh their pairs, at a pair cost that falls from
round to round. That is average linkage, which approximates Dasgupta's cost of a hierarchy.
"""

import numpy as np

from cnp_ray.search.kernels.base import Array
from cnp_ray.search.links.annealer import Cooling, PartitionAnnealer
from cnp_ray.search.links.graphs import LinkGraph, contracted
from cnp_ray.search.protocol import Run

TEMPERATURE, SWEEPS = 0.1, 8


def merging_rounds(run: Run, links: LinkGraph, step: float, random: np.random.Generator) -> Array:
    """For each node of the level, the round in which its link comes to lie within a part.

    `step` is the factor by which the pair cost falls in each round.
    """
    graph, label = links.graph, np.arange(len(links.graph.weight), dtype=np.uint32)
    rounds, cost = links.deleted(label).astype(np.int64), np.inf
    while len(graph.neighbour) and not run.should_stop():
        weight = graph.weight + 0.01
        pairs = np.repeat(weight, np.diff(graph.start)) * weight[graph.neighbour]
        cost = step * min(cost, (graph.cost / pairs).max())
        singles, cooling = (
            np.arange(len(weight), dtype=np.uint32),
            Cooling(TEMPERATURE, SWEEPS, cost),
        )
        parts = PartitionAnnealer(graph, random).cycle(run, [singles], 0, cooling)
        graph, label = contracted(graph, parts.label).graph, parts.label[label]
        rounds += links.deleted(label)
    return rounds
