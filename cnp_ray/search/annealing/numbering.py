"""Renumbers a problem's nodes breadth-first, which keeps neighbours together in the CPU's cache."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cnp_ray.search.annealing.levels import Level, finest
from cnp_ray.search.kernels.base import Adjacency, Array, list_components
from cnp_ray.search.steps import ForwardingRun

# A mean width of the layers, as a share of the nodes. Above it, the two-sided shakes go first.
NARROW = 0.04


class Numbering:
    """The renumbered graph. `given_number` and `new_number` map to the problem's nodes and back."""

    def __init__(self, given: Adjacency) -> None:
        node_count = len(given.deletable)
        self.given_number, self.new_number = np.empty((2, node_count), np.uint32)
        order = self.given_number
        list_components(given, np.zeros(node_count, bool), order, np.empty_like(order))
        self.new_number[order] = np.arange(node_count)

        degree = np.diff(given.start)[order]
        start = np.append(0, np.cumsum(degree)).astype(np.uint32)
        arcs = np.arange(start[-1], dtype=np.uint32)
        arcs += np.repeat(given.start[order] - start[:-1], degree)  # wraps round, and back
        neighbour = self.new_number[given.neighbour[arcs]]
        self.graph = Adjacency(start, neighbour, given.deletable[order])

    def finest(self, weight: Array | None, cost: Array | None) -> Level:
        """The renumbered graph as a level, with weights and costs in the problem's numbering."""
        weight = None if weight is None else weight[self.given_number]
        cost = None if cost is None else cost[self.given_number]
        return finest(self.graph, weight, cost)


def is_narrow(graph: Adjacency) -> bool:
    """Whether a graph that is numbered breadth-first has narrow layers, as roads and meshes do.

    Each layer is a cut, and the numbers of adjacent nodes differ by about a layer's width.
    """
    nodes = np.flatnonzero(np.diff(graph.start))
    widths = np.abs(graph.neighbour[graph.start[nodes]] - nodes)
    return bool(widths.sum() < NARROW * len(nodes) ** 2)


@dataclass(frozen=True)
class RenumberedRun(ForwardingRun):
    """A run that takes reports in the search's own numbering, and passes them on in the user's."""

    numbering: Numbering

    def report(self, nodes: ArrayLike, h: int = 0, *, objective: Any = None) -> Any:
        given = self.numbering.given_number[np.asarray(nodes)]
        return self.run.report(given, h, objective=objective)
