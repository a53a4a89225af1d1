"""Puts deleted nodes back for as long as their components stay light enough."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array, arcs, root_of


class Unions(NamedTuple):
    """Labelled parts, joined by union-find."""

    label: Array  # by node; 0 for a deleted one
    above: Array  # by label
    size: Array  # by label, if it is a root
    seen: Array


@kernel
def reinsert_within(
    graph: Adjacency, weight: Array, u: Unions, waiting: Array, needs: Array, cap: int
) -> None:
    """Reinsert, in turn, each waiting node whose component then weighs at most `cap`.

    `needs` has a lower bound on that weight for each waiting node, and is updated. A node that
    starts a new component gets the label v + 1.
    """
    for place in range(len(waiting)):
        v = waiting[place]
        if needs[place] > cap:
            continue
        u.seen[0] += 1
        size = weight[v]
        for arc in arcs(graph, v):
            root = root_of(u.above, u.label[graph.neighbour[arc]])
            if u.seen[root] != u.seen[0]:
                u.seen[root] = u.seen[0]
                size += u.size[root]
        needs[place] = size
        if size <= cap:
            merged = np.uint32(v + 1)
            for arc in arcs(graph, v):
                root = root_of(u.above, u.label[graph.neighbour[arc]])
                if root and merged == v + 1:
                    merged = root
                elif root:
                    u.above[root] = merged
            u.label[v] = merged
            u.size[merged] = size
