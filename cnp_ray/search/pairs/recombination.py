"""Takes each region from whichever of two solutions does better there."""

from typing import NamedTuple

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.regions import OUTSIDE, UNSORTED, find_regions, knapsack
from cnp_ray.search.pairs.constraints import Constraint


class NodeCosts(NamedTuple):
    """What a solution's nodes mean for its regions."""

    cost: Array  # each node's share of f
    binding: Array  # whether it lies in a component that must stay enclosed


def recombine(constraint: Constraint, base: Candidate, donor: Candidate) -> Array | None:
    """`best_mix` for the fewest pairs.

    A giant component would tie all regions together, so each of its nodes is charged a flat rate
    instead.
    """
    giant_rate = int(base.component_size.max()) if base.has_giant else 0
    base_costs = _node_costs(base, constraint.fine.weight, giant_rate)
    donor_costs = _node_costs(donor, constraint.fine.weight, giant_rate)
    return best_mix(constraint, base, donor, base_costs, donor_costs)


def best_mix(
    constraint: Constraint,
    base: Candidate,
    donor: Candidate,
    base_costs: NodeCosts,
    donor_costs: NodeCosts,
) -> Array | None:
    """`base` with the best feasible choice of the donor's regions. None if no choice lowers f.

    The nodes that both delete cut the graph into regions, each of which can be taken from either
    parent.
    """
    level = constraint.fine
    region = np.where(base.deleted & donor.deleted, OUTSIDE, UNSORTED)
    queue = np.empty(len(region), np.uint32)
    count = find_regions(level.graph, base_costs.binding | donor_costs.binding, region, queue)

    def by_region(values: Array) -> Array:
        return np.bincount(region - OUTSIDE, values, count + 1)[1:]

    extra = by_region(level.cost * (donor.deleted.astype(np.int8) - base.deleted)).astype(np.int64)
    change = by_region(donor_costs.cost - base_costs.cost)
    useful = np.flatnonzero((change < 0) | (extra < 0))
    unspent = constraint.unspent(base.deleted)
    chosen = useful[
        knapsack(extra[useful], change[useful], constraint.unit, unspent, base.multiplier)
    ]
    if change[chosen].sum() >= 0:
        return None
    return np.where(np.isin(region, chosen, kind="table"), donor.deleted, base.deleted)


def _node_costs(candidate: Candidate, weight: Array, giant_rate: int) -> NodeCosts:
    size = candidate.component_size
    in_giant = candidate.in_largest if giant_rate else np.zeros(len(size), bool)
    cost = weight * np.where(in_giant, giant_rate - weight / 2, np.maximum(size - weight, 0) / 2)
    return NodeCosts(cost, ~in_giant & ~candidate.deleted)
