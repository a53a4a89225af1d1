"""A subdivided level as a graph with costs on its edges, and coarser versions of that."""

from typing import NamedTuple

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.coarsening import shuffled_in_blocks
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import NONE, Array, new_stream
from cnp_ray.search.kernels.contraction import Groups, contract_groups, group_nodes
from cnp_ray.search.kernels.partition import CostGraph, split_labels

# In mean weights of its nodes. Heavier groups give fewer graphs, but hide more good cuts.
HEAVIEST_GROUP = 6
LEAST_SHRINKING = 0.9  # coarsening ends at a graph that keeps this share of its nodes


class Contraction(NamedTuple):
    graph: CostGraph
    holder: Array  # for each node of the finer graph, the node here that holds it


class LinkGraph:
    """The graph whose edges are a level's deletable nodes, each of which joins two others at most.

    Nodes that no deletion can part, such as the ends of a protected link, are one node here. Free
    links are left out, and always deleted.
    """

    def __init__(self, level: Level) -> None:
        graph = level.graph
        self._node_count = len(level.weight)
        kept = np.flatnonzero(~graph.deletable)
        label = level.components(graph.deletable).label
        _, first, holder = np.unique(label[kept], return_index=True, return_inverse=True)
        self._representative = kept[first]
        node = np.zeros(self._node_count, np.uint32)
        node[kept] = holder
        links = np.flatnonzero(graph.deletable)
        tails = node[graph.neighbour[graph.start[links]]]
        heads = node[graph.neighbour[graph.start[links + 1] - 1]]
        self._is_free = graph.deletable & (level.cost == 0)
        is_edge = (tails != heads) & (level.cost[links] > 0)
        self._links = links[is_edge]
        self._tails = tails[is_edge]
        self._heads = heads[is_edge]

        weight = np.zeros(len(first), np.int64)
        np.add.at(weight, holder, level.weight[kept])
        owners = np.append(self._tails, self._heads)
        order = np.argsort(owners, kind="stable")
        start = np.append(0, np.cumsum(np.bincount(owners, minlength=len(first)))).astype(np.uint32)
        neighbour = np.append(self._heads, self._tails)
        cost = np.tile(level.cost[self._links], 2)
        parallel = CostGraph(start, neighbour[order], cost[order], weight)
        self.graph = contracted(parallel, np.arange(len(first), dtype=np.uint32)).graph

    def labels(self, candidate: Candidate) -> Array:
        """The components that a solution leaves, numbered from 0."""
        return components(self.graph, candidate.component[self._representative].astype(np.uint32))

    def deleted(self, label: Array) -> Array:
        """Flag the level's nodes that a partition cuts."""
        deleted = self._is_free.copy()
        deleted[self._links] = label[self._tails] != label[self._heads]
        return deleted


def components(graph: CostGraph, label: Array) -> Array:
    """Each node's connected piece of its label, numbered from 0."""
    component = np.full(len(label), NONE, np.uint32)
    split_labels(graph, label, component, np.empty_like(component))
    return component


def _new_groups(group: Array) -> Groups:
    last, earlier = np.full((2, len(group)), NONE, np.uint32)
    return Groups(group, np.zeros(len(group), np.int64), last, earlier)


def contracted(graph: CostGraph, group: Array) -> Contraction:
    """The graph with one node for each group. Groups are numbered from 0, without gaps."""
    count = int(group.max(initial=0)) + 1
    start = np.zeros(count + 1, np.uint32)
    neighbour = np.zeros(len(graph.neighbour), graph.neighbour.dtype)
    cost = np.zeros(len(graph.cost), graph.cost.dtype)
    coarse = CostGraph(start, neighbour, cost, np.zeros(count, np.int64))
    contract_groups(graph, _new_groups(group), coarse, np.zeros(count, np.uint32))
    return Contraction(
        coarse._replace(neighbour=neighbour[: start[-1]], cost=cost[: start[-1]]), group
    )


def coarsened(
    graph: CostGraph, side: Array, heaviest: float, random: np.random.Generator
) -> list[Contraction]:
    """Ever coarser graphs, whose nodes each lie on one side and weigh `heaviest` at most."""
    levels: list[Contraction] = []
    while heaviest:
        count = len(graph.weight)
        groups = _new_groups(np.full(count, NONE, np.uint32))
        limit = int(min(heaviest, HEAVIEST_GROUP * graph.weight.mean() + 1))
        order = shuffled_in_blocks(count, random)
        stream = new_stream(random)
        if group_nodes(graph, order, side, limit, groups, stream) > LEAST_SHRINKING * count:
            break
        levels.append(contracted(graph, groups.group))
        graph = levels[-1].graph
        side = lifted(side, levels[-1])
    return levels


def lifted(values: Array, level: Contraction) -> Array:
    """For each node of a contraction, the value of one of the nodes that it holds."""
    coarse = np.empty(len(level.graph.weight), values.dtype)
    coarse[level.holder] = values
    return coarse
