"""Ranking: delete all nodes, in the order that breaks the graph up soonest."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Self

import numpy as np

from cnp_ray._support.exact import Number, exact
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation, Statement
from cnp_ray.problems.node_values import NodeValues, Units

_DECIMALS = 10  # of the percentage by which two orders are compared


@dataclass(frozen=True, eq=False)
class SmallestArea(Formulation):
    """Minimise the area under the curve of `measure`, as the nodes are deleted one by one.

    A solution lists every deletable node once, and `limit` is their number.
    """

    kind = "ranking"

    measure: str = field(kw_only=True)  # "pairs" or "largest"

    @classmethod
    def stated(cls, statement: Statement) -> Formulation:
        protected = statement.fields.get("protected")
        spared = len(protected.nodes) if protected else 0
        return cls(len(statement.elements) - spared, **statement.fields)

    @property
    def limit_name(self) -> str:
        return "nodes"

    @property
    def objective_name(self) -> str:
        return "area in %"

    @property
    def curve_name(self) -> str:
        """What the curve shows, such as "connected pairs"."""
        if self.measure == "pairs":
            return self.pairs_name
        return f"{'weight' if self.weight else 'nodes'} in the largest component"

    def canonical(self, nodes: Nodes) -> Nodes:
        """The order as it is: sorting would destroy it."""
        return nodes

    def curve(self, residual: ResidualGraph) -> Units:
        """The measure after 0, 1, 2 ... deletions, as integers that `values` converts."""
        return self.forest(residual).curve(self.measure, len(residual.deleted))

    def values(self, curve: Units) -> list[Number]:
        """A curve in the user's own units."""
        power = 2 if self.measure == "pairs" else 1
        return self.weight.values(curve, power) if self.weight else curve.tolist()

    def area(self, order: Nodes, curve: Units) -> Fraction:
        """The mean of the measure after each deletion, as a share of its intact value.

        With costs, each deletion counts in proportion to its node's cost.
        """
        cost = self.cost.units[order] if self.cost else np.ones(len(order), np.int64)
        whole = int(cost.sum()) * int(curve[0])
        kind = np.int64 if 0 < whole < 2**63 else object
        return Fraction(int(cost.astype(kind) @ curve[1:].astype(kind)), whole or 1)

    def objective(self, residual: ResidualGraph) -> Number:
        return self.objective_of_area(self.area(residual.deleted, self.curve(residual)))

    @staticmethod
    def objective_of_area(area: Fraction) -> Number:
        """The area in %, rounded up, as objectives must have a finite decimal form."""
        return exact(math.ceil(100 * area * 10**_DECIMALS), _DECIMALS)

    def limit_violation(self, residual: ResidualGraph) -> str | None:
        if len(residual.deleted) == np.count_nonzero(~residual.survives) == self.limit:
            return None
        return f"does not list each of {self.limit} {self.noun}s once"

    def infeasibility(self, graph: Graph) -> str | None:
        if self.protected and not self.limit:
            return f"Every {self.noun} is protected, so there is nothing to rank."
        if self.limit and self.cost and not self.cost.total(self.deletable(graph)):
            return f"Every {self.noun} that may be deleted costs 0, so there is no area over cost."
        return None

    def outcome(self, objective: Number | float) -> str:
        return f"has an area of {float(objective):.4g}%"

    def warm_up_instance(self, node_count: int) -> Self:
        cost = NodeValues.of([2] * node_count)  # costs take the most kernels
        tiny = super().warm_up_instance(node_count)
        return replace(tiny, limit=node_count - tiny.first_link, cost=cost)
