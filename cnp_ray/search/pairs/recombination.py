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
    costs = (_node_costs(parent, constraint.fine.weight, giant_rate) for parent in (base, donor))
    return best_mix(constraint, base, donor, *costs)


def best_mix(
    constraint: Constraint, base: Candidate, donor: Candidate, *costs: NodeCosts
) -> Array | None:
    """`base` with the best feasible choice of the donor's regions. None if no choice lowers f.

    The nodes that both delete cut the graph into regions, each of which can be taken from either
    parent. `costs` are those of the base and of the donor.
    """
    level, ((base_cost, base_binding), (donor_cost, donor_binding)) = constraint.fine, costs
    region = np.where(base.deleted & donor.deleted, OUTSIDE, UNSORTED)
    queue = np.empty(len(region), np.uint32)
    count = find_regions(level.graph, base_binding | donor_binding, region, queue)

    def by_region(values: Array) -> Array:
        return np.bincount(region - OUTSIDE, values, count + 1)[1:]

    extra = by_region(level.cost * (donor.deleted.astype(np.int8) - base.deleted)).astype(np.int64)
    change = by_region(donor_cost - base_cost)
    useful = np.flatnonzero((change < 0) | (extra < 0))
    terms = constraint.unit, constraint.unspent(base.deleted), base.multiplier
    chosen = useful[knapsack(extra[useful], change[useful], *terms)]
    if change[chosen].sum() >= 0:
        return None
    return np.where(np.isin(region, chosen, kind="table"), donor.deleted, base.deleted)


def _node_costs(candidate: Candidate, weight: Array, giant_rate: int) -> NodeCosts:
    size = candidate.component_size
    in_giant = candidate.in_largest if giant_rate else np.zeros(len(size), bool)
    cost = weight * np.where(in_giant, giant_rate - weight / 2, np.maximum(size - weight, 0) / 2)
    return NodeCosts(cost, ~in_giant & ~candidate.deleted)
