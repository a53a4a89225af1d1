"""Leave the fewest connected pairs, by deleting k nodes or within a budget."""

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, shown
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation


class FewestPairs(Formulation):
    kind = "pairs"

    @property
    def limit_name(self) -> str:
        return "budget" if self.cost else "k"

    @property
    def measure(self) -> str:
        return self.pairs_name

    def objective(self, residual: ResidualGraph) -> Number:
        return self.pairs(residual)

    def violation(self, residual: ResidualGraph) -> str | None:
        if (spent := self.cost_of(residual)) <= self.limit:
            return None
        if self.cost:
            return f"costs {shown(spent)}, but the budget is {shown(self.limit)}"
        return f"has {spent} nodes, but k is {self.k}"

    def infeasibility(self, graph: Graph, deletable: NDArray[np.bool_]) -> str | None:
        if (self.k or 0) <= deletable.sum():
            return None
        return f"k = {self.k}, but only {deletable.sum()} nodes may be deleted."

    def head(self, graph: Graph, order: Nodes) -> Nodes:
        if not self.cost:
            return order[: self.k]
        return order[np.cumsum(self.cost.units[order]) <= self.cost.units_within(self.limit)]

    def outcome(self, objective: Number | float) -> str:
        return f"leaves {shown(objective)} {'weighted ' * bool(self.weight)}pairs"
