"""What is asked about a graph. The runner, the store and the reports know only this class."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, as_text
from cnp_ray.graph.model import Graph, Nodes, sorted_distinct
from cnp_ray.graph.residual import Remains, pairs_within
from cnp_ray.problems.amounts import Amounts

if TYPE_CHECKING:
    from cnp_ray.graph.forest import Forest

DIGEST_LENGTH = 12


@dataclass(frozen=True, eq=False)
class Question(ABC):
    """Questions are equal if their statements are."""

    kind: ClassVar[str]
    is_slow_to_score: ClassVar[bool] = False

    limit: Number
    cost: Amounts | None = None  # without them, every node costs 1 and weighs 1
    weight: Amounts | None = None

    @property
    @abstractmethod
    def limit_name(self) -> str:
        """The option that gives the limit."""

    @property
    @abstractmethod
    def measure(self) -> str:
        """What the objective counts, as in "connected pairs"."""

    @abstractmethod
    def objective(self, remains: Remains) -> Number: ...

    @abstractmethod
    def breach(self, remains: Remains) -> str | None:
        """How a solution breaks the limit, in words that follow "the solution"."""

    @abstractmethod
    def obstacle(self, graph: Graph, deletable: NDArray[np.bool_]) -> str | None:
        """Why there is no solution, as a sentence."""

    @abstractmethod
    def outcome(self, objective: Number | float) -> str:
        """What a solution of this value does, in words that follow "the solution"."""

    def check_time(self, graph: Graph, t_max: float | None) -> None:  # noqa: B027
        """Refuse a t_max in which no answer can be scored."""

    def arranged(self, nodes: Nodes) -> Nodes:
        """A solution as it is kept."""
        return sorted_distinct(nodes.astype(np.int64)).astype(np.int32)

    def head(self, graph: Graph, order: Nodes) -> Nodes:
        """The solution that following this order gives."""
        return order

    @property
    def worth_name(self) -> str:
        return f"{self.pairs_name} that come back"

    def worths(self, remains: Remains) -> list[Number]:
        """By deleted node: what it would mean to spare that one alone."""
        weight = self._weights(remains.graph)
        return weight.values(remains.joined(weight.units)[1], power=2)

    def forest(self, remains: Remains) -> "Forest":
        return remains.forest(self._weights(remains.graph).units)

    def _weights(self, graph: Graph) -> Amounts:
        return self.weight or Amounts(np.ones(graph.node_count, np.int64), 0)

    def cost_of(self, remains: Remains) -> Number:
        return self.cost.total(remains.deleted) if self.cost else len(remains.deleted)

    @property
    def pairs_name(self) -> str:
        return "weighted pairs" if self.weight else "connected pairs"

    def pairs(self, remains: Remains) -> Number:
        return self.weight.pairs(remains) if self.weight else pairs_within(remains.sizes)

    def largest_component(self, remains: Remains) -> tuple[Number, int]:
        """Its size or weight, and one of its nodes."""
        sizes = remains.sizes
        if not len(sizes):
            return 0, 0
        totals = self.weight.by_component(remains) if self.weight else sizes
        place = totals.argmax()
        largest = self.weight.value(totals[place]) if self.weight else int(totals[place])
        return largest, int(remains.members[sizes[:place].sum()])

    @property
    def amounts(self) -> dict[str, Amounts]:
        given = {"cost": self.cost, "weight": self.weight}
        return {name: amounts for name, amounts in given.items() if amounts}

    @property
    def k(self) -> int | None:
        """The number of nodes in every solution, if that is fixed."""
        return int(self.limit) if self.limit_name == "k" else None

    @cached_property
    def statement(self) -> dict[str, str]:
        """The options that ask it, the limit first. Digests stand for the nodes' amounts."""
        digests = {name: amounts.digest[:DIGEST_LENGTH] for name, amounts in self.amounts.items()}
        return {self.limit_name: as_text(self.limit), **digests}

    @property
    def is_classic(self) -> bool:
        return list(self.statement) == ["k"]

    @property
    def title(self) -> str:
        return ", ".join(f"{name}={text}" for name, text in self.statement.items())

    @property
    def brief(self) -> str:
        """The title without its digests."""
        named = self.statement.items()
        return ", ".join(
            f"{name}s" if name in self.amounts else f"{name}={text}" for name, text in named
        )

    @property
    def sweep_suffix(self) -> str:
        """Tells the instances of one graph apart."""
        return f"@{self.limit_name}{as_text(self.limit)}"

    @property
    def family(self) -> tuple[object, ...]:
        """The same for questions that differ only in their limit."""
        return self.limit_name, *list(self.statement.items())[1:]

    def miniature(self, node_count: int) -> Self:
        """A question that takes the same code to answer, for a small graph."""
        return replace(self, limit=3, cost=self.cost and Amounts.of([1] * node_count), weight=None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Question) and self.statement == other.statement

    def __hash__(self) -> int:
        return hash(self.title)
