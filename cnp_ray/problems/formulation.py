"""What is asked about a graph. The runner, the store and the reports know only this class."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, as_text
from cnp_ray.graph.model import Graph, Nodes, sorted_distinct
from cnp_ray.graph.residual import ResidualGraph, pairs_within
from cnp_ray.problems.node_values import NodeValues

if TYPE_CHECKING:
    from cnp_ray.graph.forest import Forest

DIGEST_LENGTH = 12


@dataclass(frozen=True, eq=False)
class Formulation(ABC):
    """Questions are equal if their statements are."""

    kind: ClassVar[str]
    is_slow_to_score: ClassVar[bool] = False

    limit: Number
    cost: NodeValues | None = None  # without them, every node costs 1 and weighs 1
    weight: NodeValues | None = None

    @property
    @abstractmethod
    def limit_name(self) -> str:
        """The option that gives the limit."""

    @property
    @abstractmethod
    def measure(self) -> str:
        """What the objective counts, as in "connected pairs"."""

    @abstractmethod
    def objective(self, residual: ResidualGraph) -> Number: ...

    @abstractmethod
    def violation(self, residual: ResidualGraph) -> str | None:
        """How a solution breaks the limit, in words that follow "the solution"."""

    @abstractmethod
    def infeasibility(self, graph: Graph, deletable: NDArray[np.bool_]) -> str | None:
        """Why there is no solution, as a sentence."""

    @abstractmethod
    def outcome(self, objective: Number | float) -> str:
        """What a solution of this value does, in words that follow "the solution"."""

    def check_time(self, graph: Graph, t_max: float | None) -> None:  # noqa: B027
        """Refuse a t_max in which no answer can be scored."""

    def canonical(self, nodes: Nodes) -> Nodes:
        """A solution as it is kept."""
        return sorted_distinct(nodes.astype(np.int64)).astype(np.int32)

    def head(self, graph: Graph, order: Nodes) -> Nodes:
        """The solution that following this order gives."""
        return order

    @property
    def worth_name(self) -> str:
        return f"{self.pairs_name} that come back"

    def worths(self, residual: ResidualGraph) -> list[Number]:
        """By deleted node: what it would mean to spare that one alone."""
        weight = self._weights(residual.graph)
        return weight.values(residual.joined(weight.units)[1], power=2)

    def forest(self, residual: ResidualGraph) -> "Forest":
        return residual.forest(self._weights(residual.graph).units)

    def _weights(self, graph: Graph) -> NodeValues:
        return self.weight or NodeValues(np.ones(graph.node_count, np.int64), 0)

    def cost_of(self, residual: ResidualGraph) -> Number:
        return self.cost.total(residual.deleted) if self.cost else len(residual.deleted)

    @property
    def pairs_name(self) -> str:
        return "weighted pairs" if self.weight else "connected pairs"

    def pairs(self, residual: ResidualGraph) -> Number:
        return self.weight.pairs(residual) if self.weight else pairs_within(residual.sizes)

    def largest_component(self, residual: ResidualGraph) -> tuple[Number, int]:
        """Its size or weight, and one of its nodes."""
        sizes = residual.sizes
        if not len(sizes):
            return 0, 0
        totals = self.weight.by_component(residual) if self.weight else sizes
        place = totals.argmax()
        largest = self.weight.value(totals[place]) if self.weight else int(totals[place])
        return largest, int(residual.members[sizes[:place].sum()])

    @property
    def node_values(self) -> dict[str, NodeValues]:
        given = {"cost": self.cost, "weight": self.weight}
        return {name: node_values for name, node_values in given.items() if node_values}

    @property
    def k(self) -> int | None:
        """The number of nodes in every solution, if that is fixed."""
        return int(self.limit) if self.limit_name == "k" else None

    @cached_property
    def options(self) -> dict[str, str]:
        """The options that ask it, the limit first. Digests stand for the nodes' amounts."""
        digests = {
            name: node_values.digest[:DIGEST_LENGTH]
            for name, node_values in self.node_values.items()
        }
        return {self.limit_name: as_text(self.limit), **digests}

    @property
    def is_classic(self) -> bool:
        return list(self.options) == ["k"]

    @property
    def title(self) -> str:
        return ", ".join(f"{name}={text}" for name, text in self.options.items())

    @property
    def brief(self) -> str:
        """The title without its digests."""
        named = self.options.items()
        return ", ".join(
            f"{name}s" if name in self.node_values else f"{name}={text}" for name, text in named
        )

    @property
    def sweep_suffix(self) -> str:
        """Tells the instances of one graph apart."""
        return f"@{self.limit_name}{as_text(self.limit)}"

    @property
    def family(self) -> tuple[object, ...]:
        """The same for questions that differ only in their limit."""
        return self.limit_name, *list(self.options.items())[1:]

    def warm_up_instance(self, node_count: int) -> Self:
        """A question that takes the same code to answer, for a small graph."""
        return replace(
            self, limit=3, cost=self.cost and NodeValues.of([1] * node_count), weight=None
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formulation) and self.options == other.options

    def __hash__(self) -> int:
        return hash(self.title)
