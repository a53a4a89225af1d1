"""What an answer says of supply: who is cut off, who never had any, and when to ask about it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.errors import option
from cnp_ray._support.exact import Number
from cnp_ray.graph.model import Graph, Nodes, arcs_from
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.supply import LeastSupply
from cnp_ray.readers.nodes.named import is_yes

_SOURCE_ATTRIBUTES = ("source", "sources", "is_source")


@dataclass(frozen=True)
class Loss:
    """The supply that a solution takes away. Nodes are the network's own, heaviest first."""

    before: Number  # the weight that had a path to a source
    lost: Number
    never: Number  # the weight that had none
    cut_off: Nodes
    never_supplied: Nodes
    at_sources: NDArray[np.bool_]  # by deleted node: whether it borders a source that feeds no one

    @classmethod
    def of(cls, formulation: LeastSupply, residual: ResidualGraph) -> "Loss":
        graph, weight = residual.graph, formulation.weights(residual.graph)
        had, has = formulation.supplied(ResidualGraph(graph)), formulation.supplied(residual)

        def heaviest_first(flagged: NDArray[np.bool_]) -> Nodes:
            nodes = np.flatnonzero(flagged[: graph._network.node_count])
            return nodes[np.argsort(-weight.units[nodes], kind="stable")]

        is_customer = has & (weight.units > 0) & ~formulation.sources.flags(graph)
        is_stranded = has & ~np.isin(residual.root, residual.root[is_customer])
        places, heads = arcs_from(graph.indptr, graph.indices, residual.deleted)
        at_sources = np.bincount(places[is_stranded[heads]], minlength=len(residual.deleted)) > 0
        before, lost, never = map(weight.total, (had, had & ~has, ~had))
        return cls(
            before, lost, never, heaviest_first(had & ~has), heaviest_first(~had), at_sources
        )


def supply_advice(network: Graph, formulation: Formulation) -> str | None:
    """A notice for a user who may have meant to ask about supply, or to weigh it by demand."""
    has_demand = "demand" in network.attributes
    if isinstance(formulation, LeastSupply):
        if formulation.weight or not has_demand:
            return None
        return f"Each node counts 1. {option('weight', 'demand')} counts its demand instead."
    if formulation.kind != "pairs" or not (formulation.weight or has_demand):
        return None
    for name in network.attributes:
        if name.lower() in _SOURCE_ATTRIBUTES and any(map(is_yes, network.attributes[name])):
            return (
                "This network has sources, and pairs say little about supply: each piece may keep "
                f"one. {option('sources', name)} finds what cuts off most from all of them."
            )
    return None
