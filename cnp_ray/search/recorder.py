"""One run of one solver: its clock, the exact scoring of its reports, and its trajectory."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cnp_ray._support.exact import Number, plain
from cnp_ray.search.claims import check_claim
from cnp_ray.search.history import History
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.problem_data import Factory, ProblemData
from cnp_ray.search.scoring import CompiledResidualGraph, Scoring
from cnp_ray.search.steps import flags, padded
from cnp_ray.search.stopping import CountAbandoned, Improvement, StoppingCriterion

COUNT_GRACE_S = 0.3  # how long a count of near pairs may go on once the run must stop

OnImprovement = Callable[[Improvement, Array | None], None]
"""Gets each step of a trajectory, late ones too, as `History.add` does."""


class Recorder:
    """The `Run` that solvers are given. Its clock starts when it is made.

    The clock is the solver's thread's. With `whole_process`, for solvers that may start threads
    or programs, it also counts all other threads and all descendant processes. An outside program
    brings a `clock` and a `wall_clock` of its own.
    """

    def __init__(
        self,
        problem: ProblemData,
        stopping: StoppingCriterion,
        *,
        on_improvement: OnImprovement = lambda *_: None,
        stop_asked: Callable[[], bool] = lambda: False,
        whole_process: bool = False,
        clock: Callable[[], float] = time.thread_time,
        wall_clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self.history = History(stopping.deadline_s)
        self.trajectory = self.history.steps
        self.iterations = 0
        self.interrupted = False
        self._problem = problem
        self._stopping = stopping
        self._on_improvement = on_improvement
        self._stop_asked = stop_asked
        self._scoring = Scoring(problem, self._must_abandon_count)
        self._graph = self._scoring.adjacency
        self._reported_at = 0.0
        self._adding = threading.Lock()  # a solver may report from several threads
        self.formulation = problem.formulation
        self._has_one_solution = self.formulation.k in (0, problem.deletable.sum())
        self._is_optimal = False
        self._least = self.formulation.least_objective(problem.graph)
        self._tree_clock = None
        if whole_process:
            from cnp_ray.search.clock import ProcessTreeClock

            self._tree_clock = ProcessTreeClock()
        self._clock = self._tree_clock or clock
        self._wall_clock = wall_clock
        self._cpu_start = self._clock()
        self._wall_start = wall_clock()
        self._cpu_s = 0.0

    def execute(self, factory: Factory) -> None:
        """Make the solver and run it to its end."""
        try:
            factory(self._problem).solve(self)
        finally:
            if self._tree_clock:
                self._tree_clock.catch_up()
            self._read_clock()
        if not self.trajectory and not self.interrupted and self.remaining_s > 0:
            raise RuntimeError("the variant returned without reporting a solution")

    def result(self) -> tuple[list[Improvement], Array]:
        """The trajectory, and the solution of its last step."""
        return self.history.result()

    def spent(self) -> tuple[float, float]:
        """The CPU and wall seconds used so far. Any thread may call this."""
        cpu_s = self._read_clock() if self._tree_clock else self._cpu_s
        return cpu_s, self._wall_clock() - self._wall_start

    def _read_clock(self) -> float:
        self._cpu_s = self._clock() - self._cpu_start
        return self._cpu_s

    @property
    def remaining_s(self) -> float:
        t_max = self._stopping.t_max
        cpu_s = self._read_clock()
        return math.inf if t_max is None else max(0.0, t_max - cpu_s)

    def should_stop(self) -> bool:
        if self._is_optimal or self.remaining_s == 0:
            return True
        return self._was_interrupted()

    def next_iteration(self) -> bool:
        if self.iterations == self._stopping.max_iterations or self.should_stop():
            return False
        self.iterations += 1
        return True

    def report(self, nodes: ArrayLike, h: int = 0, *, objective: Any = None) -> int | float:
        # The solver has its solution now, however long it takes to score it.
        cpu_s = self._read_clock()
        wall_s = self._wall_clock() - self._wall_start
        given = self._checked(nodes)
        if not -(2**63) <= h < 2**63:
            raise ValueError(f"h must fit 64 bits for the log, and {h} does not")
        try:
            solution, value = self._scored(given)
        except CountAbandoned:
            return math.inf
        if self._is_better(value):
            if self._tree_clock:
                cpu_s += self._tree_clock.catch_up()
            self._add(Improvement(cpu_s, wall_s, self.iterations, int(h), value), solution)
        if objective is not None:
            check_claim(self._problem, given, objective, value)
        return plain(value)

    def report_trace(self, nodes: ArrayLike, trace: Sequence[Improvement]) -> None:
        """Take the only solution of a peer, with its own account of how it got there.

        This is no part of `Run`, as a solver that names its own times must be trusted.
        """
        given = self._checked(nodes)
        try:
            solution, value = self._scored(given)
        except CountAbandoned:
            return
        if value != trace[-1].objective:
            self.report(given, objective=trace[-1].objective)
            return
        self.history.is_self_reported = True
        for step in trace[:-1]:
            self._add(step, None)
        self._add(trace[-1]._replace(objective=value), solution)

    def _scored(self, nodes: Array) -> tuple[Array, Number]:
        """The solution, filled up to k, and its objective."""
        solution = padded(self._graph, nodes, self.formulation.k or 0)
        residual = CompiledResidualGraph(self._scoring, solution)
        if violation := self.formulation.violation(residual):
            raise ValueError(f"a solution {violation}")
        self._reported_at = time.perf_counter()
        objective = self._objective(residual)
        if objective < 0:
            raise ValueError(f"an objective must not be negative, but a solution has {objective}")
        return solution, objective

    def _is_better(self, objective: Number) -> bool:
        return not self.trajectory or objective < self.trajectory[-1].objective

    def _add(self, step: Improvement, solution: Array | None) -> None:
        nodes = None
        if solution is not None:
            nodes = self.formulation.canonical(solution).astype(np.int32)
        with self._adding:
            if not self._is_better(step.objective):
                return
            if self.trajectory:  # another thread may have overtaken this one
                step = step._replace(cpu_s=max(step.cpu_s, self.trajectory[-1].cpu_s))
            self.history.add(step, nodes)
            self._is_optimal = step.objective == self._least or self._has_one_solution
            self._on_improvement(step, nodes)

    def _objective(self, residual: CompiledResidualGraph) -> Number:
        start = self._problem.start
        known = self._problem.start_objective
        if start is not None and known is not None and np.array_equal(start, residual.deleted):
            return known  # scoring a long order is slow
        return self.formulation.objective(residual)

    def _must_abandon_count(self) -> bool:
        """Whether to give up a slow count. A run's first solution is counted even past t_max."""
        is_long = time.perf_counter() - self._reported_at > COUNT_GRACE_S
        return is_long and self.should_stop() and bool(self.trajectory or self._was_interrupted())

    def _was_interrupted(self) -> bool:
        self.interrupted |= self._stop_asked()
        return self.interrupted

    def _checked(self, nodes: ArrayLike) -> Array:
        given = np.asarray(nodes if isinstance(nodes, np.ndarray) else list(nodes))  # type: ignore[arg-type]
        if given.size == 0:
            return np.empty(0, np.int64)
        if given.ndim != 1 or given.dtype.kind not in "iu":
            raise ValueError("a solution must be a flat sequence of integer node indices")
        node_count = self._problem.graph.node_count
        if given.min() < 0 or given.max() >= node_count:
            cause = f"a solution has a node outside 0..{node_count - 1}"
            if given.max() == node_count:
                cause += ". Nodes are numbered from 0, not from 1"
            raise ValueError(cause)
        if np.count_nonzero(flags(node_count, given)) < len(given):
            raise ValueError("a solution lists a node twice")
        if not self._graph.deletable[given].all():
            raise ValueError("a solution has a node that may not be deleted")
        return given.astype(np.int64)
