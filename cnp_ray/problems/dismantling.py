"""Leave no component above a size, at the least cost."""

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, shown
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation


class Dismantling(Formulation):
    kind = "dismantling"

    @property
    def limit_name(self) -> str:
        return "max_component"

    @property
    def measure(self) -> str:
        return "cost" if self.cost else "nodes deleted"

    def objective(self, residual: ResidualGraph) -> Number:
        return self.cost_of(residual)

    def violation(self, residual: ResidualGraph) -> str | None:
        largest, _ = self.largest_component(residual)
        if largest <= self.limit:
            return None
        return f"leaves a component of {self._size(largest)}, but the cap is {shown(self.limit)}"

    def infeasibility(self, graph: Graph, deletable: NDArray[np.bool_]) -> str | None:
        largest, node = self.largest_component(ResidualGraph(graph, np.flatnonzero(deletable)))
        if largest <= self.limit:
            return None
        return (
            f"The cap of {shown(self.limit)} cannot be met: the protected node "
            f"{graph.labels[node]!r} keeps a component of {self._size(largest)}."
        )

    def head(self, graph: Graph, order: Nodes) -> Nodes:
        """Without the nodes whose component is small enough by their turn."""
        sizes = self.forest(ResidualGraph(graph, order)).size[: len(order)]
        return order[sizes > self._weights(graph).units_within(self.limit)]

    @property
    def worth_name(self) -> str:
        return f"{'weight of' if self.weight else 'nodes in'} the component that forms"

    def worths(self, residual: ResidualGraph) -> list[Number]:
        weight = self._weights(residual.graph)
        return weight.values(residual.joined(weight.units)[0])

    def outcome(self, objective: Number | float) -> str:
        return f"costs {shown(objective)}" if self.cost else f"deletes {shown(objective)} nodes"

    def _size(self, size: Number) -> str:
        return f"weight {shown(size)}" if self.weight else f"{shown(size)} nodes"
