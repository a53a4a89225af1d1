"""The residual graph as kernels compute it, which is quick enough for every report of a run."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.search.kernels.base import Array, list_components
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.steps import adjacency_of


class Scoring:
    """What the reports of one run share. A long count calls `must_stop` now and then."""

    def __init__(self, problem: ProblemData, must_stop: Callable[[], bool] = lambda: False) -> None:
        self.problem = problem
        self.adjacency = adjacency_of(problem)
        self.must_stop = must_stop

    @cached_property
    def incremental_count(self) -> Any:
        from cnp_ray.search.distance.incremental import IncrementalCount

        return IncrementalCount(self.problem.graph, self.adjacency, self.problem.hops or 1)


class CompiledResidualGraph(ResidualGraph):
    """A `ResidualGraph` with the same results, from compiled code."""

    def __init__(self, scoring: Scoring, deleted: Array) -> None:
        super().__init__(scoring.problem.graph, deleted)
        self._scoring = scoring

    @cached_property
    def _components(self) -> tuple[Array, Array]:
        members, sizes = np.empty((2, self.graph.node_count - len(self.deleted)), np.uint32)
        count = list_components(self._scoring.adjacency, ~self.survives, members, sizes)
        return members, sizes[:count].astype(np.int64)

    @cached_property
    def members(self) -> Array:
        return self._components[0]

    @cached_property
    def sizes(self) -> Array:
        return self._components[1]

    def near_pairs(self, hops: int) -> int:
        return self._scoring.incremental_count.near_pairs(self.survives, self._scoring.must_stop)

    def near_pairs_by_reinsertion(self) -> list[int]:
        """For each deleted node, the near pairs that putting it back alone would add."""
        count = self._scoring.incremental_count
        return count.reinsertion_deltas(self.deleted, self._scoring.must_stop)
