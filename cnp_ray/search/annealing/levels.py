"""A graph at one scale, and the contraction that makes the next.

A coarse level has two kinds of nodes. A *cell* is a bundle of the graph's edges, and cannot be
deleted. A *gate* stands for the nodes whose edges lie in the same two or more cells, and is
adjacent to those. A node with all its edges in one cell only adds to that cell's weight. So
deleting a gate costs exactly what deleting its nodes does, and separates at least as much.
"""

from dataclasses import dataclass

import numpy as np

from cnp_ray.graph.model import sorted_distinct
from cnp_ray.problems.node_values import quantize
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.kernels.parts import Parts, load, new_parts, relabel

HEAVIEST_GRAPH = 2**31 - 2**27  # so that the kernels' products of weights fit 62 bits
# Of `Level.roughness`. With less, coarse cuts freeze where they start; with more, they melt.
ROUGHNESS = 1.3
ROUGHNESS_POWER = 0.6


@dataclass(frozen=True)
class Level:
    """The graph itself, or a coarse version of it, with a weight and a cost for each node."""

    graph: Adjacency
    weight: Array
    cost: Array
    cell_count: int  # the cells come first
    holder: Array  # for each node of the finer level, the node here that holds it

    @property
    def sweep(self) -> int:
        """The work of one search of the whole level."""
        return 4 * len(self.weight) + len(self.graph.neighbour)

    @property
    def mean_weight(self) -> float:
        return float(self.weight.mean()) if len(self.weight) else 1.0

    def roughness(self, unit: float) -> float:
        """How many times hotter shifts are than other moves.

        A shift changes the cut by about one cell's boundary, which costs more than one typical
        node.
        """
        return max(1, ROUGHNESS * (self.cost.sum() / self.cell_count / unit) ** ROUGHNESS_POWER)

    def by_degree_per_cost(self) -> Array:
        """The deletable nodes, those with most links and weight for their cost first."""
        degree = np.diff(self.graph.start).astype(float)
        worth = degree * (1 + self.weight / max(1, self.mean_weight))
        nodes = np.flatnonzero(self.graph.deletable)
        return nodes[np.argsort(-(worth / (self.cost + 1e-9))[nodes], kind="stable")]

    def components(self, deleted: Array) -> Parts:
        """The components that deleting the flagged nodes leaves, as labelled parts."""
        parts = new_parts(self.weight, self.cost)
        load(self.graph, parts, deleted)
        relabel(self.graph, parts)
        return parts


def finest(graph: Adjacency, weight: Array | None = None, cost: Array | None = None) -> Level:
    """The graph itself as a level. Weights and costs are 1 unless given."""
    ones = np.ones(len(graph.deletable), np.int64)
    weight = ones if weight is None else weight
    cost = ones if cost is None else cost
    return Level(graph, weight, cost, 0, np.empty(0, np.int32))


def kernel_weights(weight: Array | None) -> Array | None:
    """A problem's weights, rounded if their total is too large for the kernels."""
    return None if weight is None else quantize(weight, None, HEAVIEST_GRAPH)[0]


def contract(finer: Level, nodes: Array, cells: Array, random: np.random.Generator) -> Level:
    """The next level, in which the finer level's node `nodes[i]` touches the cell `cells[i]`.

    Every node must occur. One that touches a single cell is absorbed by it, and those that touch
    the same several cells become one gate.
    """
    touches = sorted_distinct(nodes.astype(np.int64) << 32 | cells)
    nodes = (touches >> 32).astype(np.int32)
    cells = touches.astype(np.int32)
    del touches
    cell_count = int(cells.max()) + 1
    degree = np.bincount(nodes)
    first = np.cumsum(degree) - degree
    between = np.flatnonzero(degree > 1)
    # Nodes with the same sum of random keys touch the same cells.
    keys = np.add.reduceat(random.integers(0, 2**63, cell_count)[cells], first)[between]
    twin = between[first_equal(keys)]
    is_gate = np.zeros(len(degree), bool)
    is_gate[twin] = True
    holder = cells[first]
    holder[between] = cell_count + np.cumsum(is_gate)[twin] - 1

    kept = is_gate[nodes]
    graph = _bipartite(holder[nodes[kept]], cells[kept], cell_count, degree[is_gate])
    weight, cost = np.zeros((2, len(graph.deletable)), np.int64)
    np.add.at(weight, holder, finer.weight)
    np.add.at(cost, holder[between], finer.cost[between])
    return Level(graph, weight, cost, cell_count, holder)


def first_equal(keys: Array) -> Array:
    """For each key, the first place where it occurs."""
    order = np.argsort(keys)
    is_new = np.ones(len(keys), bool)
    is_new[1:] = np.diff(keys[order]) != 0
    first = np.empty_like(order)
    first[order] = np.minimum.reduceat(order, np.flatnonzero(is_new))[np.cumsum(is_new) - 1]
    return first


def _bipartite(gates: Array, cells: Array, cell_count: int, gate_degree: Array) -> Adjacency:
    by_cell = np.sort(cells.astype(np.int64) << 32 | gates)
    degree = np.concatenate([[0], np.bincount(cells, minlength=cell_count), gate_degree])
    return Adjacency(
        np.cumsum(degree).astype(np.uint32),
        np.concatenate([by_cell, cells], dtype=np.uint32, casting="unsafe"),
        np.arange(len(degree) - 1) >= cell_count,
    )
