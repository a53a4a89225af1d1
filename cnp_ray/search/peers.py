"""The solvers CNDetector and PyCNP as variants. They need the `peers` extra.

Both run on one thread with their defaults. Their limits are in wall time, so a busy machine starves
them, and they can overrun: a report says so in both cases. They hand over only their final
solution, but tell when they had which value. That is their trajectory, converted to CPU time and
marked as self-reported. A step's `h` is its time by the peer's own clock, in milliseconds.
"""

import itertools
import math
from abc import ABC, abstractmethod
from typing import Any

from cnp_ray.search.protocol import Problem
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import Improvement

Moment = tuple[float, int]  # wall seconds by the peer's clock, and its best value then


class _Peer(ABC):
    def __init__(self, problem: Problem, model: Any) -> None:
        self.problem = problem
        self.model = model
        for node in range(problem.graph.node_count):
            model.add_node(node)
        for u, v in problem.graph.edges().tolist():
            model.add_edge(u, v)

    @abstractmethod
    def search(self, seconds: float) -> Any:
        """The peer's result."""

    @abstractmethod
    def generations(self, result: Any) -> list[Moment]:
        """The end of each generation."""

    def solve(self, run: Recorder) -> None:
        if not self.problem.deletable.all() or run.remaining_s == math.inf:
            raise ValueError("the peers need a time limit, and cannot protect nodes")
        first_cpu_s, first_wall_s = run.spent()
        result = self.search(max(run.remaining_s, 1e-3))
        last_cpu_s, last_wall_s = run.spent()
        # The peer's clock starts after its set-up, so times are reckoned back from its end.
        cpu_share = (last_cpu_s - first_cpu_s) / (last_wall_s - first_wall_s)
        trace = []
        for seconds, value in self._improvements(result):
            ago_s = result.runtime - seconds
            cpu_s = last_cpu_s - cpu_share * ago_s
            trace.append(Improvement(cpu_s, last_wall_s - ago_s, 0, round(1000 * seconds), value))
        run.report_trace(sorted(result.best_solution), trace)

    def _improvements(self, result: Any) -> list[Moment]:
        best = (result.best_found_at_time, int(result.best_obj_value))
        falling: list[Moment] = []
        for seconds, value in sorted([*self.generations(result), best]):
            if not falling or value < falling[-1][1]:
                falling.append((seconds, int(value)))
        return falling


class CNDetector(_Peer):
    supported_options = ("hops",)

    def __init__(self, problem: Problem) -> None:
        import cndetector

        super().__init__(problem, cndetector.Model())

    def search(self, seconds: float) -> Any:
        import cndetector

        limit = cndetector.MaxRuntime(seconds)
        kind = {"problem": "DCNP", "distance": self.problem.hops} if self.problem.hops else {}
        return self.model.solve(
            self.problem.k, limit, **kind, seed=self.problem.seed, thread_count=1, display=False
        )

    def generations(self, result: Any) -> list[Moment]:
        return [(row["elapsed"], row["best_obj_value"]) for row in result.stats or []]


class PyCNP(_Peer):
    def __init__(self, problem: Problem) -> None:
        import pycnp

        super().__init__(problem, pycnp.Model())

    def search(self, seconds: float) -> Any:
        import pycnp

        limit = pycnp.MaxRuntime(seconds)
        return self.model.solve("CNP", self.problem.k, limit, seed=self.problem.seed, display=False)

    def generations(self, result: Any) -> list[Moment]:
        rows = result.stats.data if result.stats else []
        ends = itertools.accumulate(row.runtime for row in rows)
        return [(end, row.best_obj_value) for end, row in zip(ends, rows, strict=True)]
