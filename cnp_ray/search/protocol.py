"""What a variant is given and what it must do. The built-in variants use nothing more."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray.graph.model import Graph
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.problems.question import Question


@dataclass(frozen=True)
class Problem:
    """One run's input. Nodes are 0..n-1; names and published values are withheld."""

    graph: Graph
    k: int
    seed: int
    """This run's own seed, below 2**31."""
    deletable: NDArray[np.bool_]
    start: NDArray[np.int32] | None = None
    """At most k nodes to start from, if the user gave any."""
    _asked: Question | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def _question(self) -> Question:
        return self._asked or FewestPairs(self.k)


class Run(Protocol):
    """A solver's clock and log."""

    @property
    def remaining_s(self) -> float:
        """CPU seconds left; infinite when only iterations are limited."""

    def should_stop(self) -> bool:
        """True when time is up, the user interrupts, or f = 0 has been reached."""

    def next_iteration(self) -> bool:
        """Count one more iteration. False if the solver must return instead."""

    def report(self, nodes: ArrayLike, h: int = 0) -> Any:
        """Offer at most k distinct nodes. Returns the f logged for them."""


class Solver(Protocol):
    def solve(self, run: Run) -> None:
        """Report solutions until `run` says stop."""


Factory = Callable[[Problem], Solver]
