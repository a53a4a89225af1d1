"""Network dismantling: leave no component above a cap, at the least cost."""

import math

import numpy as np

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, shown
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Effects, Formulation, SetFormulation, Statement


class Dismantling(SetFormulation):
    """`limit` is the cap: on a component's nodes, or with weights on their total weight."""

    kind = "dismantling"

    @classmethod
    def stated(cls, statement: Statement) -> Formulation:
        weight = statement.fields.get("weight")
        whole = weight.total() if weight else statement.elements.network.node_count
        cap, is_share = statement.amount_or_share(whole)
        # A share is rounded down to the weights' last decimal or to a whole node, but not to 0.
        if is_share and weight:
            cap = weight.value(max(1, weight.units_within(cap)))
        elif is_share:
            cap = max(1, math.floor(cap))
        elif not weight and (cap < 1 or cap % 1):
            raise InputError(
                f"max_component must be a whole number of at least 1, not {statement.limit!r}."
            )
        return cls(cap, **statement.fields)

    @property
    def limit_name(self) -> str:
        return "max_component"

    @property
    def objective_name(self) -> str:
        return "cost" if self.cost else f"{self.noun}s deleted"

    def objective(self, residual: ResidualGraph) -> Number:
        return self.cost_of(residual)

    def limit_violation(self, residual: ResidualGraph) -> str | None:
        largest, _ = self.largest_component(residual)
        if largest <= self.limit:
            return None
        return f"leaves a component of {self._size(largest)}, but the cap is {shown(self.limit)}"

    def infeasibility(self, graph: Graph) -> str | None:
        only_protected = ResidualGraph(graph, np.flatnonzero(self.deletable(graph)))
        largest, node = self.largest_component(only_protected)
        if largest <= self.limit:
            return None
        which = "whatever links are deleted, node" if self.delete else "the protected node"
        return (
            f"The cap of {shown(self.limit)} cannot be met: {which} "
            f"{graph.labels[node]!r} keeps a component of {self._size(largest)}."
        )

    def solution_from_order(self, graph: Graph, order: Nodes) -> Nodes:
        """The nodes of the order whose component is still above the cap when their turn comes."""
        sizes = self.forest(ResidualGraph(graph, order)).size[: len(order)]
        return order[sizes > self.weights(graph).units_within(self.limit)]

    @property
    def worth_name(self) -> str:
        return f"{'weight of' if self.weight else 'nodes in'} the component that forms"

    def worths(self, residual: ResidualGraph) -> list[Number]:
        """For each deleted node, the size of the component that reinserting it alone would form."""
        weight = self.weights(residual.graph)
        return weight.values(residual.reinsertions(weight.units).size)

    def effects(self, intact: ResidualGraph, residual: ResidualGraph, objective: Number) -> Effects:
        return Effects({"pairs_before": self.pairs(intact), "pairs_after": self.pairs(residual)})

    def outcome(self, objective: Number | float) -> str:
        amount = shown(objective)
        return f"costs {amount}" if self.cost else f"deletes {amount} {self.noun}s"

    def _size(self, size: Number) -> str:
        return f"weight {shown(size)}" if self.weight else f"{shown(size)} nodes"
