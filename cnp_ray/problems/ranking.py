"""Delete all nodes, in the order that leaves the least area under the curve of what remains."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, exact
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.node_values import NodeValues, Units

MEASURES = ("pairs", "largest")
_PLACES = 10  # of the percentage by which runs are compared


def checked_measure(measure: str) -> str:
    if measure not in MEASURES:
        raise InputError(f"measure must be {' or '.join(MEASURES)}, not {measure!r}.")
    return measure


@dataclass(frozen=True, eq=False)
class SmallestArea(Formulation):
    """Its limit is the number of nodes that may be deleted, and a solution lists them all."""

    kind = "ranking"

    by: str = field(kw_only=True)

    @property
    def limit_name(self) -> str:
        return "nodes"

    @property
    def measure(self) -> str:
        return "area in %"

    @property
    def curve_name(self) -> str:
        if self.by == "pairs":
            return self.pairs_name
        return f"{'weight' if self.weight else 'nodes'} in the largest component"

    @cached_property
    def options(self) -> dict[str, str]:
        return super().options | {"measure": self.by}

    def canonical(self, nodes: Nodes) -> Nodes:
        return nodes

    def curve(self, residual: ResidualGraph) -> Units:
        """After 0, 1, 2 ... deletions, in units that `values` knows."""
        return self.forest(residual).curve(self.by, len(residual.deleted))

    def values(self, curve: Units) -> list[Number]:
        power = 2 if self.by == "pairs" else 1
        return self.weight.values(curve, power) if self.weight else curve.tolist()

    def area(self, order: Nodes, curve: Units) -> Fraction:
        """The mean of what each deletion leaves, by its cost, as a share of the intact graph's."""
        cost = self.cost.units[order] if self.cost else np.ones(len(order), np.int64)
        whole = int(cost.sum()) * int(curve[0])
        kind = np.int64 if 0 < whole < 2**63 else object
        return Fraction(int(cost.astype(kind) @ curve[1:].astype(kind)), whole or 1)

    def objective(self, residual: ResidualGraph) -> Number:
        percent = 100 * self.area(residual.deleted, self.curve(residual))
        return exact(math.ceil(percent * 10**_PLACES), _PLACES)

    def violation(self, residual: ResidualGraph) -> str | None:
        is_whole = len(residual.deleted) == np.count_nonzero(~residual.survives) == self.limit
        return None if is_whole else f"does not list each of {self.limit} nodes once"

    def infeasibility(self, graph: Graph, deletable: NDArray[np.bool_]) -> str | None:
        if graph.node_count and not self.limit:
            return "Every node is protected, so there is nothing to rank."
        if self.limit and self.cost and not self.cost.total(deletable):
            return "Every node that may be deleted costs 0, so there is no area over cost."
        return None

    def outcome(self, objective: Number | float) -> str:
        return f"has an area of {float(objective):.4g}%"

    def warm_up_instance(self, node_count: int) -> Self:
        return replace(self, limit=node_count, cost=NodeValues.of([2] * node_count), weight=None)
