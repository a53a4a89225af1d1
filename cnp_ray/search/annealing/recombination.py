"""Takes each region from whichever of two solutions does better there."""

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.kernels.regions import OUTSIDE, UNSORTED, choose_regions, find_regions

# The knapsack lets the running number of deleted nodes stray this far from the base's.
LARGEST_IMBALANCE = 64


def recombine(graph: Adjacency, base: Candidate, donor: Candidate) -> Array | None:
    """`base` with the donor's regions that pay, and no more deleted nodes. None if none pays.

    Nodes that both delete cut the graph into regions that can be chosen independently. A giant
    component would tie them all together, so each of its nodes is charged a flat rate instead.
    """
    giant_rate = int(base.component_size.max()) if base.has_giant else 0
    base_cost, base_binding = _node_costs(base, giant_rate)
    donor_cost, donor_binding = _node_costs(donor, giant_rate)

    region = np.where(base.deleted & donor.deleted, OUTSIDE, UNSORTED)
    queue = np.empty(len(region), np.uint32)
    count = find_regions(graph, base_binding | donor_binding, region, queue)

    def by_region(values: Array) -> Array:
        return np.bincount(region - OUTSIDE, values, count + 1)[1:]

    extra = by_region(donor.deleted.astype(np.int8) - base.deleted).astype(np.int64)
    change = by_region(donor_cost - base_cost)
    useful = np.flatnonzero((change < 0) | (extra < 0))
    chosen = useful[_knapsack(extra[useful], change[useful])]
    if change[chosen].sum() >= 0:
        return None
    return np.where(np.isin(region, chosen, kind="table"), donor.deleted, base.deleted)


def _node_costs(candidate: Candidate, giant_rate: int) -> tuple[Array, Array]:
    """Each node's share of f, and whether it lies in a component that must stay enclosed."""
    size = candidate.component_size
    in_giant = candidate.in_largest if giant_rate else np.zeros(len(size), bool)
    cost = np.where(in_giant, giant_rate - 0.5, np.maximum(size - 1, 0) / 2)
    return cost, ~in_giant & ~candidate.deleted


def _knapsack(extra: Array, change: Array) -> Array:
    width = 2 * LARGEST_IMBALANCE + 1
    chosen = np.zeros(len(extra), bool)
    taken = np.empty((len(extra), width), bool)
    choose_regions(extra, change, np.empty((2, width)), taken, chosen)
    return chosen
