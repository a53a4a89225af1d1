"""One run of one solver: its budget, the exact scoring of its reports, and its trajectory."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cnp_ray.search.kernels.base import Array, count_pairs
from cnp_ray.search.protocol import Factory, Problem
from cnp_ray.search.steps import adjacency_of, flags, padded


class Improvement(NamedTuple):
    cpu_s: float
    wall_s: float
    iteration: int
    h: int
    objective: int


@dataclass(frozen=True)
class Budget:
    t_max: float | None
    max_iterations: int | None = None


class Watcher:
    """Whoever follows a run. The default follows nothing."""

    def improved(self, improvement: Improvement, nodes: Array) -> None:
        pass

    def wants_stop(self) -> bool:
        """Asked whenever the solver looks at the clock, so it must be quick."""
        return False


def whole_process_time() -> float:
    """CPU seconds of all threads and finished children: a plug-in may start either."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


class Recorder:
    """The `Run` that solvers are given."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        watcher: Watcher | None = None,
        clock: Callable[[], float] = time.thread_time,
    ) -> None:
        self.trajectory: list[Improvement] = []
        self.best_nodes: Array | None = None
        self.iterations = 0
        self.interrupted = False
        self._problem, self._budget, self._clock = problem, budget, clock
        self._watcher = watcher or Watcher()
        self._graph = adjacency_of(problem)
        self._queue = np.zeros(problem.graph.node_count, np.uint32)
        self._is_optimal = False
        self._cpu_start, self._wall_start = clock(), time.perf_counter()

    def execute(self, factory: Factory) -> None:
        factory(self._problem).solve(self)
        if self.best_nodes is None and not self.interrupted:
            raise RuntimeError("the variant returned without reporting a solution")

    @property
    def cpu_s(self) -> float:
        return self._clock() - self._cpu_start

    @property
    def wall_s(self) -> float:
        return time.perf_counter() - self._wall_start

    @property
    def remaining_s(self) -> float:
        t_max = self._budget.t_max
        return math.inf if t_max is None else max(0.0, t_max - self.cpu_s)

    def should_stop(self) -> bool:
        if self._is_optimal or self.remaining_s == 0:
            return True
        self.interrupted = self.interrupted or self._watcher.wants_stop()
        return self.interrupted

    def next_iteration(self) -> bool:
        if self.iterations == self._budget.max_iterations or self.should_stop():
            return False
        self.iterations += 1
        return True

    def report(self, nodes: ArrayLike, h: int = 0) -> int:
        k = self._problem.k
        solution = padded(self._graph, self._checked(nodes), k)
        objective = count_pairs(self._graph, flags(len(self._queue), solution), self._queue)
        if not self.trajectory or objective < self.trajectory[-1].objective:
            improvement = Improvement(self.cpu_s, self.wall_s, self.iterations, int(h), objective)
            self.best_nodes = np.sort(solution).astype(np.int32)
            self.trajectory.append(improvement)
            self._is_optimal = objective == 0 or k in (0, self._graph.deletable.sum())
            self._watcher.improved(improvement, self.best_nodes)
        return objective

    def _checked(self, nodes: ArrayLike) -> Array:
        given = np.asarray(nodes if isinstance(nodes, np.ndarray) else list(nodes))  # type: ignore[arg-type]
        if given.size == 0:
            return np.empty(0, np.int64)
        if given.ndim != 1 or given.dtype.kind not in "iu":
            raise ValueError("a solution must be a flat sequence of integer node indices")
        if len(given) > self._problem.k:
            raise ValueError(f"a solution has {len(given)} nodes, but k is {self._problem.k}")
        if given.min() < 0 or given.max() >= len(self._queue):
            raise ValueError(f"a solution has a node outside 0..{len(self._queue) - 1}")
        if np.count_nonzero(flags(len(self._queue), given)) < len(given):
            raise ValueError("a solution lists a node twice")
        if not self._graph.deletable[given].all():
            raise ValueError("a solution has a node that may not be deleted")
        return given.astype(np.int64)
