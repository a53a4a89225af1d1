"""What is asked about a graph. The runner, the store and the reports know only this class."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from cnp_ray._exact import Number, as_text
from cnp_ray.graph.objective import Remains


@dataclass(frozen=True, eq=False)
class Question(ABC):
    """Questions are equal if their statements are."""

    kind: ClassVar[str]

    limit: Number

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
    def outcome(self, objective: Number | float) -> str:
        """What a solution of this value does, in words that follow "the solution"."""

    @property
    def k(self) -> int | None:
        """The number of nodes in every solution, if that is fixed."""
        return int(self.limit) if self.limit_name == "k" else None

    @cached_property
    def statement(self) -> dict[str, str]:
        """The options that ask it, the limit first."""
        return {self.limit_name: as_text(self.limit)}

    @property
    def is_classic(self) -> bool:
        return list(self.statement) == ["k"]

    @property
    def title(self) -> str:
        return ", ".join(f"{name}={text}" for name, text in self.statement.items())

    @property
    def sweep_suffix(self) -> str:
        """Tells the instances of one graph apart."""
        return f"@{self.limit_name}{as_text(self.limit)}"

    @property
    def family(self) -> tuple[object, ...]:
        """The same for questions that differ only in their limit."""
        return self.limit_name, *list(self.statement.items())[1:]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Question) and self.statement == other.statement

    def __hash__(self) -> int:
        return hash(self.title)
