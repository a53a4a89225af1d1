"""The actor that rescores reports and keeps each instance's best solution and shared pool."""

import uuid
from typing import Any

import numpy as np
import ray
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, plain
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.runner.work.messages import Solution
from cnp_ray.search.annealing.elite import SharedPool, SharedSolution
from cnp_ray.search.protocol import Problem


class BestSolutions:
    """The central actor. Reports may come late, twice or out of order: only a lower f counts."""

    def __init__(self) -> None:
        self._problems: list[Any] = []  # object references
        self._best: dict[int, Solution] = {}
        self._changed_at: dict[int, int] = {}
        self._pools: dict[int, SharedPool] = {}
        self._version = 0
        self._incarnation = uuid.uuid4().hex

    def load(self, problems: list[Any]) -> None:
        """Receive the problems.

        Reports before this are dropped, and the launcher has them sent again.
        """
        self._problems = problems

    def report(self, claim: Solution) -> None:
        instance = claim.key.instance
        if not self._problems or not self._beats_best(instance, claim.objective):
            return
        problem = ray.get(self._problems[instance])
        objective = _rescored(problem, claim.nodes)
        if objective is not None and self._beats_best(instance, objective):
            self._version += 1
            self._best[instance] = Solution(
                claim.key, objective, problem._formulation.canonical(claim.nodes)
            )
            self._changed_at[instance] = self._version

    def synchronise(self, instance: int, offered: list[SharedSolution]) -> list[SharedSolution]:
        """Take what improves the instance's pool for cooperative runs, and return that pool."""
        if not self._problems:
            return []
        problem = ray.get(self._problems[instance])
        pool = self._pools.setdefault(instance, SharedPool(problem._formulation.k))
        for claim in offered:
            objective = _rescored(problem, claim.nodes) if pool.would_gain(claim) else None
            if objective is not None and plain(objective) == claim.f:
                pool.offer(claim)
        return pool.members

    def changes(self, incarnation: str, version: int) -> tuple[str, int, list[Solution]]:
        """The best solutions that have changed since the answer with this incarnation and version.

        If the incarnation is not this actor's, it has restarted, and all solutions are returned.
        """
        since = version if incarnation == self._incarnation else 0
        news = [self._best[i] for i, changed in self._changed_at.items() if changed > since]
        return self._incarnation, self._version, news

    def _beats_best(self, instance: int, objective: Number) -> bool:
        return instance not in self._best or objective < self._best[instance].objective


def _rescored(problem: Problem, claimed: NDArray[np.int32]) -> Number | None:
    """The exact objective of a claimed solution, or None if it is not feasible."""
    formulation = problem._formulation
    nodes = formulation.canonical(claimed)
    is_outside = (nodes < 0) | (nodes >= problem.graph.node_count)
    if formulation.k not in (None, len(nodes)) or is_outside.any():
        return None
    residual = ResidualGraph(problem.graph, nodes)
    return None if formulation.violation(residual) else formulation.objective(residual)
