"""The input of one run, as the package's own solvers, provers and scoring get it."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number
from cnp_ray.graph.model import Graph, Nodes, unlabelled
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.node_values import NodeValues, quantize
from cnp_ray.search.protocol import Problem, Solver

_LARGEST_TOTAL = 2**52  # so that sums are exact as floats too


class _WholeNumbers(NamedTuple):
    """Node values, and any limit on their total, on one scale."""

    units: NDArray[np.int64] | None
    limit: int | None


@dataclass(frozen=True)
class ProblemData:
    """A formulation on a graph without labels, with a run's seed and start.

    The formulation is exact. The properties are its options as whole numbers of 64 bits, which
    the public `Problem` documents. They are rounded if need be, but never so as to allow more.
    """

    graph: Graph
    formulation: Formulation
    seed: int = 0
    start: NDArray[np.int32] | None = None
    start_objective: Number | None = None  # if it is known, so that it is not scored again

    @property
    def k(self) -> int:
        return self.graph.node_count if self.formulation.k is None else self.formulation.k

    @cached_property
    def deletable(self) -> NDArray[np.bool_]:
        return self.formulation.deletable(self.graph)

    @property
    def cost(self) -> NDArray[np.int64] | None:
        return self._costs.units

    @property
    def budget(self) -> int | None:
        return self._costs.limit

    @property
    def weight(self) -> NDArray[np.int64] | None:
        return self._weights.units

    @property
    def max_component(self) -> int | None:
        return self._weights.limit

    @property
    def hops(self) -> int | None:
        return getattr(self.formulation, "hops", None)

    @property
    def sources(self) -> NDArray[np.bool_] | None:
        sources = getattr(self.formulation, "sources", None)
        return sources.flags(self.graph) if sources else None

    def public(self) -> Problem:
        """What a plug-in may see of it. It gets copies, so that it cannot change the scoring."""
        fields = {one.name: getattr(self, one.name) for one in dataclasses.fields(Problem)}
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                fields[name] = value.copy()
        return Problem(**fields)

    @cached_property
    def _costs(self) -> _WholeNumbers:
        return self._in_whole_numbers(self.formulation.cost, "budget")

    @cached_property
    def _weights(self) -> _WholeNumbers:
        formulation = self.formulation
        weight = formulation.weights(self.graph) if formulation.has_weights() else None
        return self._in_whole_numbers(weight, "max_component")

    def _in_whole_numbers(self, values: NodeValues | None, limit_name: str) -> _WholeNumbers:
        limit = self.formulation.limit
        is_limited = self.formulation.limit_name == limit_name
        if values is None:
            return _WholeNumbers(None, int(limit) if is_limited else None)
        within = values.units_within(limit) if is_limited else None
        units, whole_limit = quantize(values.units, within, _LARGEST_TOTAL)
        return _WholeNumbers(units, whole_limit if is_limited else None)


Factory = Callable[[ProblemData], Solver]


def problem_for(
    graph: Graph,
    formulation: Formulation,
    seed: int = 0,
    start: Nodes | None = None,
    start_objective: Number | None = None,
) -> ProblemData:
    """A formulation as a solver may see it, without the graph's labels and attributes."""
    start_nodes = None if start is None else start.astype(np.int32)
    return ProblemData(unlabelled(graph), formulation, seed, start_nodes, start_objective)
