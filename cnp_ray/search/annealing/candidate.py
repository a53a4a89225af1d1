"""A feasible solution inside the search, with what has been measured about it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Array


@dataclass(frozen=True, eq=False)
class Candidate:
    """A solution as one flag for each node, with its objective `f` and its components."""

    deleted: Array
    f: Any  # a number on any scale that falls with the objective. The kernels' is whole
    component: Array  # by node; 0 for a deleted one
    component_size: Array  # by node; 0 for a deleted one
    multiplier: float  # the Lagrange multiplier at which it was found, where the next anneal starts

    @classmethod
    def measured(cls, level: Level, deleted: Array, multiplier: float) -> "Candidate":
        """The candidate of these deleted nodes, with its components and its pairs."""
        parts = level.components(deleted)
        label = parts.label.copy()
        return cls(
            deleted, int(parts.totals["bound"]), label, parts.part["size"][label], multiplier
        )

    @classmethod
    def counted(cls, deleted: Array, f: float) -> "Candidate":
        """A candidate whose objective is known, for a problem in which components play no part."""
        return cls(deleted, f, np.empty(0, int), np.empty(0, int), 0.0)

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(self.deleted))

    @property
    def has_giant(self) -> bool:
        """Whether one component holds most of the pairs."""
        largest = int(self.component_size.max(initial=0))
        return largest * (largest - 1) > self.f

    @property
    def in_largest(self) -> Array:
        return self.component_size == self.component_size.max()

    @property
    def in_giant(self) -> Array:
        """Flags the nodes of one largest component, even if others are as large."""
        return (self.component == self.component[self.component_size.argmax()]) & ~self.deleted

    def without_idle_links(self, level: Level) -> Array:
        """The deleted nodes, but for those of no weight that join two nodes of one component."""
        graph = level.graph
        nodes = np.flatnonzero(self.deleted)
        is_link = (graph.start[nodes + 1] - graph.start[nodes] == 2) & (level.weight[nodes] == 0)
        arcs = graph.start[nodes[is_link]]
        first = self.component[graph.neighbour[arcs]]
        second = self.component[graph.neighbour[arcs + 1]]
        is_link[is_link] = (first == second) & (first > 0)
        return nodes[~is_link]

    def distance(self, other: "Candidate") -> int:
        """How many of this solution's nodes the other does not delete."""
        return int(np.count_nonzero(self.deleted & ~other.deleted))
