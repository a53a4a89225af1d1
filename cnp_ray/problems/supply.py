"""Loss of supply: leave the least weight with a path to a source, by k deletions or on a budget."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, shown
from cnp_ray.graph.model import Graph, Nodes, arcs_from
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.budgeted import BudgetedFormulation
from cnp_ray.problems.formulation import Effects
from cnp_ray.problems.node_values import NodeSet


@dataclass(frozen=True, eq=False)
class LeastSupply(BudgetedFormulation):
    """Sources cannot be deleted, and supply themselves. A deleted node loses its own supply."""

    kind = "supply"

    sources: NodeSet = field(kw_only=True)

    @property
    def objective_name(self) -> str:
        return "weight supplied" if self.weight else "nodes supplied"

    def deletable(self, graph: Graph) -> NDArray[np.bool_]:
        return super().deletable(graph) & ~self.sources.flags(graph)

    def supplied(self, residual: ResidualGraph) -> NDArray[np.bool_]:
        """Flags the nodes that have a path to a source."""
        members = residual.members
        sizes = residual.sizes
        is_source = self.sources.flags(residual.graph)
        has_source = np.logical_or.reduceat(is_source[members], np.cumsum(sizes) - sizes)
        is_source[members] = np.repeat(has_source, sizes)
        return is_source

    def objective(self, residual: ResidualGraph) -> Number:
        return self.weights(residual.graph).total(self.supplied(residual))

    def least_objective(self, graph: Graph) -> Number:
        """The weight that stays supplied even if all that may be deleted is."""
        return self.objective(ResidualGraph(graph, np.flatnonzero(self.deletable(graph))))

    def violation(self, residual: ResidualGraph) -> str | None:
        if not (kept := residual.survives[self.sources.nodes]).all():
            return f"has the source {residual.graph.labels[self.sources.nodes[kept.argmin()]]!r}"
        return super().violation(residual)

    @property
    def worth_name(self) -> str:
        return "weight that regains supply" if self.weight else "nodes that regain supply"

    def worths(self, residual: ResidualGraph) -> list[Number]:
        """For each deleted node, the weight that reinserting it alone would supply again."""
        graph = residual.graph
        supplied = self.supplied(residual)
        weight = self.weights(graph)
        places, heads = arcs_from(graph.indptr, graph.indices, residual.deleted)
        is_fed = np.bincount(places[supplied[heads]], minlength=len(residual.deleted)) > 0
        regained = residual.reinsertions(weight.units * ~supplied).size
        return weight.values(regained * is_fed)

    def effects(self, intact: ResidualGraph, residual: ResidualGraph, objective: Number) -> Effects:
        """Who is cut off, and who never had supply. Those nodes are listed heaviest first."""
        weight = self.weights(intact.graph)
        had_supply = self.supplied(intact)
        is_cut_off = had_supply & ~self.supplied(residual)

        def heaviest_first(flagged: NDArray[np.bool_]) -> Nodes:
            nodes = np.flatnonzero(flagged[: self.network_size(intact.graph)])
            return nodes[np.argsort(-weight.units[nodes], kind="stable")]

        figures = {
            "pairs_before": self.pairs(intact),
            "pairs_after": self.pairs(residual),
            "supplied_before": weight.total(had_supply),
            "lost": weight.total(is_cut_off),
            "never_supplied": weight.total(~had_supply),
        }
        node_lists = {
            "cut_off": heaviest_first(is_cut_off),
            "never_supplied_nodes": heaviest_first(~had_supply),
        }
        return Effects(figures, node_lists)

    def borders_idle_source(self, residual: ResidualGraph) -> NDArray[np.bool_]:
        """For each deleted node, whether it borders a source that has no one left to feed."""
        graph = residual.graph
        has_supply = self.supplied(residual)
        is_customer = has_supply & (self.weights(graph).units > 0) & ~self.sources.flags(graph)
        is_idle = has_supply & ~np.isin(residual.root, residual.root[is_customer])
        places, heads = arcs_from(graph.indptr, graph.indices, residual.deleted)
        return np.bincount(places[is_idle[heads]], minlength=len(residual.deleted)) > 0

    def outcome(self, objective: Number | float) -> str:
        if self.weight:
            return f"leaves a weight of {shown(objective)} supplied"
        return f"leaves {shown(objective)} nodes supplied"

    def warm_up_instance(self, node_count: int) -> Self:
        return replace(super().warm_up_instance(node_count), sources=NodeSet(np.zeros(1, int)))
