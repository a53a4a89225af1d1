"""What a variant is given and what it must do. The built-in variants use nothing more."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray.graph.model import Graph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.node_values import NodeValues, quantize
from cnp_ray.problems.pairs import FewestPairs

_LARGEST_TOTAL = 2**52  # so that sums are exact as floats too


@dataclass(frozen=True)
class Problem:
    """One run's input. Nodes are 0..n-1; names and published values are withheld."""

    graph: Graph
    k: int
    """The most nodes that a solution may have."""
    seed: int
    """This run's own seed, below 2**31."""
    deletable: NDArray[np.bool_]
    start: NDArray[np.int32] | None = None
    """A solution to start from, if the user gave any."""
    _asked: Formulation | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def _formulation(self) -> Formulation:
        return self._asked or FewestPairs(self.k)

    @cached_property
    def cost(self) -> NDArray[np.int64] | None:
        """By node, as whole numbers on the scale of `budget`."""
        return self._in_whole_numbers(self._formulation.cost, "budget")[0]

    @cached_property
    def budget(self) -> int | None:
        return self._in_whole_numbers(self._formulation.cost, "budget")[1]

    @cached_property
    def weight(self) -> NDArray[np.int64] | None:
        """By node, as whole numbers on the scale of `max_component`."""
        return self._in_whole_numbers(self._formulation.weight, "max_component")[0]

    @cached_property
    def max_component(self) -> int | None:
        return self._in_whole_numbers(self._formulation.weight, "max_component")[1]

    @property
    def hops(self) -> int | None:
        return getattr(self._formulation, "hops", None)

    def _in_whole_numbers(
        self, node_values: NodeValues | None, limit_name: str
    ) -> tuple[NDArray[np.int64] | None, int | None]:
        limit, is_limited = self._formulation.limit, self._formulation.limit_name == limit_name
        if node_values is None:
            return None, int(limit) if is_limited else None
        within = node_values.units_within(limit) if is_limited else None
        units, whole_limit = quantize(node_values.units, within, _LARGEST_TOTAL)
        return units, whole_limit if is_limited else None


class Run(Protocol):
    """A solver's clock and log."""

    @property
    def remaining_s(self) -> float:
        """CPU seconds left; infinite when only iterations are limited."""

    def should_stop(self) -> bool:
        """True when time is up, the user interrupts, or an objective of 0 has been reached."""

    def next_iteration(self) -> bool:
        """Count one more iteration. False if the solver must return instead."""

    def report(self, nodes: ArrayLike, h: int = 0) -> Any:
        """Offer a solution's distinct nodes. Returns the objective logged for them."""


class Solver(Protocol):
    def solve(self, run: Run) -> None:
        """Report solutions until `run` says stop."""


Factory = Callable[[Problem], Solver]
