"""Finds the two parts that each deleted node mainly keeps apart, and reinserts whole borders."""

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree
from cnp_ray.search.kernels.moves import reinsert
from cnp_ray.search.kernels.parts import DELETED, Parts


@kernel
def find_borders(graph: Adjacency, p: Parts, now: Record, beside: Array) -> None:
    """Fill a row of `beside` for each node of S, in the order of `p.solution`.

    It gets the labels of the heaviest two parts next to the node, or DELETED if there are fewer,
    and the weight of the node with all other parts next to it.
    """
    for slot in range(p.totals.count):
        v = p.solution[slot]
        now.proposals += 1
        first = second = np.uint32(DELETED)
        rest = p.node[v].weight
        for arc in arcs(graph, v):
            label = p.label[graph.neighbour[arc]]
            if p.part[label].marked != now.proposals:
                p.part[label].marked = now.proposals
                if p.part[label].size > p.part[first].size:
                    first, label = label, first
                if p.part[label].size > p.part[second].size:
                    second, label = label, second
                rest += p.part[label].size
        beside[slot, 0], beside[slot, 1], beside[slot, 2] = first, second, rest
        p.totals.work += 4 + degree(graph, v)


@kernel
def reinsert_all(graph: Adjacency, p: Parts, nodes: Array) -> None:
    """Reinsert these nodes, and merge all parts that they join."""
    for v in nodes:
        largest = np.uint32(DELETED)
        for arc in arcs(graph, v):
            label = p.label[graph.neighbour[arc]]
            if p.part[label].members > p.part[largest].members:
                largest = label
        reinsert(graph, p, v, largest)
