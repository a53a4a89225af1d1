"""Kernels for decycling: finding the nodes that best break all cycles, and cutting trees to size.

The first is belief propagation on the model of Zhou (2013), in which every edge of a forest joins a
node to its parent.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array, arcs

# What a node tells a neighbour of its state without it: how likely it is to need no other parent,
# and how much likelier still to survive at all.
MESSAGE = np.dtype([("free", "f4"), ("kept", "f4")])


class Beliefs(NamedTuple):
    message: Array  # by arc, from the neighbour
    reverse: Array  # by arc, the same edge from its other end
    prior: Array  # by node: the factor by which keeping it is favoured
    survival: Array  # by node: the odds that it is kept


@kernel
def propagate(graph: Adjacency, b: Beliefs, nodes: Array, damping: float) -> None:
    """Renew the messages of these nodes."""
    for v in nodes:
        as_root = b.prior[v]
        parents = 1.0
        for arc in arcs(graph, v):
            as_root *= b.message[arc].free
            parents += b.message[arc].kept
        b.survival[v] = as_root * parents
        for arc in arcs(graph, v):
            root = as_root / b.message[arc].free
            kept = root * max(1.0, parents - b.message[arc].kept)
            sent = b.message[b.reverse[arc]]
            free = damping * sent.free + (1 - damping) * (1 + root) / (1 + kept)
            sent.kept = (damping * sent.free * sent.kept + (1 - damping) * kept / (1 + kept)) / free
            sent.free = free


@kernel
def peel(
    graph: Adjacency, load: Array, cap: int, deleted: Array, links: Array, queue: Array
) -> None:
    """Strip the survivors' leaves, each adding its load to its neighbour's.

    A node whose load passes the cap is deleted. Those that are left have `links` of 2 or more.
    """
    tail = 0
    for v in range(len(deleted)):
        links[v] = 0
        if not deleted[v]:
            for arc in arcs(graph, v):
                links[v] += not deleted[graph.neighbour[arc]]
            if links[v] <= 1:
                queue[tail] = v
                tail += 1
    head = 0
    while head < tail:
        v = queue[head]
        head += 1
        links[v] = 0
        deleted[v] = load[v] > cap and graph.deletable[v]
        for arc in arcs(graph, v):
            w = graph.neighbour[arc]
            if links[w] > 0:
                links[w] -= 1
                load[w] += 0 if deleted[v] else load[v]
                if links[w] == 1:
                    queue[tail] = w
                    tail += 1
