"""An order of deletion inside the search, and its segments as problems of their own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cnp_ray.graph.forest import Forest, forest_of
from cnp_ray.graph.model import arcs_from, build_graph
from cnp_ray.search.annealing.levels import Level, finest
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.blocks import new_blocks, rate_blocks
from cnp_ray.search.steps import as_adjacency, flags


@dataclass(frozen=True, eq=False)
class Order:
    """An order of all deletable nodes of a level, with its curve and area."""

    level: Level
    measure: str
    nodes: Array

    def of(self, nodes: Array) -> "Order":
        """Another order of the same level."""
        return replace(self, nodes=nodes)

    @cached_property
    def forest(self) -> Forest:
        graph = self.level.graph
        return forest_of(graph.start, graph.neighbour, self.level.weight, self.nodes)

    @cached_property
    def cost(self) -> Array:
        return self.level.cost[self.nodes]

    @cached_property
    def curve(self) -> Array:
        """The measure after 0, 1, 2 ... deletions, less its final value, which is fixed."""
        curve = self.forest.curve(self.measure, len(self.nodes))
        return (curve - curve[-1]).astype(float)

    @cached_property
    def area(self) -> float:
        return float((self.cost * self.curve[1:]).sum())

    def better(self, *others: "Order") -> "Order":
        """The order of least area.

        Of equals it is the last, so that the search drifts on plateaus.
        """
        return min(reversed([self, *others]), key=lambda order: order.area)

    def interleaved(self) -> "Order":
        """This order with its components' deletions interleaved as pays best, if that is better.

        Within each component the order stays as it is.
        """
        count = len(self.nodes)
        rate = self.forest.size[:count]
        if self.measure == "pairs":
            blocks = new_blocks(self.forest.parent, self.forest.gain, self.cost)
            rate_blocks(blocks)
            rate = blocks.rate
        return self.better(self.of(self.nodes[np.argsort(-rate, kind="stable")]))

    def segment(self, first: int, end: int) -> tuple["Order", Array]:
        """The places from `first` to `end` as an order on a smaller graph, and its nodes here.

        Earlier nodes are gone from it, and each component of later ones is one protected node. So
        its area differs from the whole order's by a constant.
        """
        level = self.level
        members = np.sort(self.nodes[first:end])
        parts = level.components(flags(len(level.weight), self.nodes[:end]))
        tails, heads = arcs_from(level.graph.start, level.graph.neighbour, members)

        is_needed = flags(len(parts.part), parts.label[heads])
        is_needed[parts.part["size"].argmax()] = True
        is_needed[0] = False
        name = np.where(parts.label > 0, len(members) - 1 + np.cumsum(is_needed)[parts.label], -1)
        name[members] = np.arange(len(members))
        weight = np.concatenate([level.weight[members], parts.part["size"][is_needed]])
        cost = np.concatenate([level.cost[members], np.ones(len(weight) - len(members), np.int64)])

        is_kept = name[heads] > tails
        graph = build_graph(range(len(weight)), tails[is_kept], name[heads[is_kept]])
        adjacency = as_adjacency(graph, np.arange(len(weight)) < len(members))
        nodes = name[self.nodes[first:end]].astype(np.uint32)
        return Order(finest(adjacency, weight, cost), self.measure, nodes), members
