"""Notices for a user who may have meant another question. The registry names them."""

from collections.abc import Callable

from cnp_ray._support.errors import option
from cnp_ray.graph.model import Network
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.registry import load
from cnp_ray.readers.yes_no import truth

Advice = Callable[[Network, Formulation], str | None]

_SOURCE_ATTRIBUTES = ("source", "sources", "is_source")


def advice_for(network: Network, formulation: Formulation) -> str | None:
    reference = formulation.problem_type.advice
    if reference is None:
        return None
    advice: Advice = load(reference)
    return advice(network, formulation)


def consider_sources(network: Network, formulation: Formulation) -> str | None:
    """For pairs, in a network that is evidently one of supply."""
    if not formulation.weight and "demand" not in network.attributes:
        return None
    for name in network.attributes:
        if name.lower() in _SOURCE_ATTRIBUTES and any(map(truth, network.attributes[name])):
            return (
                "This network has sources, and pairs say little about supply: each piece may keep "
                f"one. {option('sources', name)} finds what cuts off most from all of them."
            )
    return None


def consider_demand(network: Network, formulation: Formulation) -> str | None:
    """For supply without weights, in a network whose nodes have a demand."""
    if formulation.weight or "demand" not in network.attributes:
        return None
    return f"Each node counts 1. {option('weight', 'demand')} counts its demand instead."
