"""Groups the nodes of a graph with edge costs, and contracts each group into one node."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import NONE, Array, arcs, random_below
from cnp_ray.search.kernels.partition import CostGraph


class Groups(NamedTuple):
    """The arrays of one contraction."""

    group: Array  # by node: NONE at first
    weight: Array  # by group
    last: Array  # by group: its last member
    earlier: Array  # by node: the member of its group before it, or NONE


@kernel
def group_nodes(
    graph: CostGraph, order: Array, side: Array, heaviest: int, g: Groups, stream: Array
) -> int:
    """Let each node in turn join the neighbour to which it is tied most for that one's weight.

    Only nodes of the same `side` are grouped, up to the weight `heaviest`. Returns the number of
    groups.
    """
    count = 0
    for v in order:
        if g.group[v] != NONE:
            continue
        chosen = v
        best = 0.0
        for arc in arcs(graph, v):
            w = graph.neighbour[arc]
            weight = graph.weight[w] if g.group[w] == NONE else g.weight[g.group[w]]
            score = graph.cost[arc] * (1 + random_below(stream, 64) / 256) / np.sqrt(weight + 1.0)
            if score > best and side[w] == side[v] and weight + graph.weight[v] <= heaviest:
                chosen = w
                best = score
        if g.group[chosen] == NONE:
            g.group[chosen] = count
            g.weight[count] = graph.weight[chosen]
            count += 1
        if chosen != v:
            g.group[v] = g.group[chosen]
            g.weight[g.group[v]] += graph.weight[v]
    return count


@kernel
def contract_groups(graph: CostGraph, g: Groups, coarse: CostGraph, slot: Array) -> None:
    """Fill `coarse`, which starts as zeros and has room for as many arcs as `graph`.

    Parallel edges become one, with the sum of their costs. `g.last` starts as NONE, and `slot`
    as 0.
    """
    for v in range(len(g.group)):
        g.earlier[v] = g.last[g.group[v]]
        g.last[g.group[v]] = v
    count = 0
    for coarse_node in range(len(coarse.weight)):
        v = g.last[coarse_node]
        while v != NONE:
            coarse.weight[coarse_node] += graph.weight[v]
            for arc in arcs(graph, v):
                other = g.group[graph.neighbour[arc]]
                if other != coarse_node:
                    if (
                        slot[other] <= coarse.start[coarse_node]
                    ):  # one more than its place, if it has one
                        coarse.neighbour[count] = other
                        count += 1
                        slot[other] = count
                    coarse.cost[slot[other] - 1] += graph.cost[arc]
            v = g.earlier[v]
        coarse.start[coarse_node + 1] = count
