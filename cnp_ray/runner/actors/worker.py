"""The actor that runs one search at a time."""

import dataclasses
import os
import tempfile
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cnp_ray.problems.formulation import Formulation
from cnp_ray.runner.actors.reporting import Reporter, synchronised
from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.runner.code.digests import code_digest
from cnp_ray.runner.code.installing import PlugInCode
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.programs.solver import ProgramSolver
from cnp_ray.runner.watching import Failure, RunFailed, failure_of
from cnp_ray.runner.work.messages import Assignment, CodeEdited, Outcome, RunKey, Solution
from cnp_ray.search.annealing.elite import SharedPool
from cnp_ray.search.configuration import Configuration
from cnp_ray.search.history import History, Nodes
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.problem_data import Factory, ProblemData
from cnp_ray.search.programs import Program
from cnp_ray.search.stopping import Improvement
from cnp_ray.search.variants import BuiltIn
from cnp_ray.store.layout import TRAJECTORY_SCHEMA
from cnp_ray.store.rows import DONE, FAILED, INTERRUPTED
from cnp_ray.store.writer import encode_trajectory


class Worker:
    """The worker actor. While `run` is busy, Ray calls the other methods on a second thread."""

    def __init__(self) -> None:
        self._stop_asked = threading.Event()
        self._current: tuple[RunKey, Callable[[], Outcome]] | None = None  # with its state so far

    def introduce(self) -> dict[str, Any]:
        """Facts about this worker, in plain types, as the launcher may be another version."""
        from cnp_ray._support.jit import compiled

        return {"build": machine.build(), "cpu_model": machine.cpu_model(), "compiled": compiled()}

    def warm_up(
        self,
        central: Any,
        configurations: Sequence[Configuration],
        formulations: list[Formulation],
        bundles: dict[str, Bundle],
    ) -> dict[str, Any]:
        """Get ready for runs, and measure this host."""
        from cnp_ray._support.jit import compiling
        from cnp_ray.runner.hosting.speed import host_speed
        from cnp_ray.runner.plug_ins.servers import ForkServers
        from cnp_ray.search.warm_up import warm_up

        self._central = central
        self._reporter = Reporter(central)
        self._bundles = bundles
        warm_up(configurations, formulations)
        # Arrow's first table imports pandas, if it is there: too slow for an answer to Ctrl-C.
        TRAJECTORY_SCHEMA.empty_table()
        # A variant that has no runs left has no bundle.
        configurations = [
            one for one in configurations if not one.foreign_code or one.label in bundles
        ]
        self._codes = {
            one.label: code_digest(one, bundles.get(one.label)) for one in configurations
        }
        plug_ins = [one for one in configurations if isinstance(one, PlugIn)]
        # An embedded Ray's folder is removed when Ray ends.
        scratch = Path(os.environ.get("RAY_TMPDIR") or tempfile.gettempdir())
        self._plug_in_code = PlugInCode([bundles[one.label] for one in plug_ins], scratch)
        self._fork_servers = ForkServers(plug_ins, formulations, self._stop_asked.is_set)
        self._fork_servers.start()
        with compiling("speed"):
            return {"speed": host_speed()}

    def run(self, assignment: Assignment, problem: ProblemData) -> Outcome:
        problem = dataclasses.replace(problem, seed=assignment.run_seed)
        self._current = None
        match assignment.configuration:
            case BuiltIn() as built_in:
                return self._run_built_in(built_in, assignment, problem)
            case PlugIn() as plug_in:
                return self._run_plug_in(plug_in, assignment, problem)
            case Program() as program:
                return self._run_program(program, assignment, problem)
        raise TypeError(f"a worker cannot run {assignment.configuration}")

    def _run_built_in(
        self, configuration: BuiltIn, assignment: Assignment, problem: ProblemData
    ) -> Outcome:
        if not configuration.cooperative:
            return self._search(assignment, problem, configuration.factory())
        pool = SharedPool(problem.formulation.k, assignment.initial_pool)
        with synchronised(self._central, assignment.key.instance, pool):
            return self._search(assignment, problem, configuration.factory(pool))

    def _run_plug_in(
        self, configuration: PlugIn, assignment: Assignment, problem: ProblemData
    ) -> Outcome:
        from cnp_ray.runner.plug_ins.process import RunRequest, Step

        code = self._plug_in_code
        history = History(assignment.stopping.deadline_s)

        def take(step: Step) -> None:
            history.add(*step)
            self._improved(assignment, *step)

        def so_far() -> Outcome:
            return self._outcome(assignment, history, INTERRUPTED)

        self._current = assignment.key, so_far
        request = RunRequest(configuration, problem, assignment.stopping, assignment.patience_s)
        try:
            self._fork_servers.prepare(configuration.module)
            if code.is_outdated:
                raise CodeEdited  # a new worker will use the snapshot
            ended = self._fork_servers.run(request, take)
        except RunFailed as error:
            if self._stop_asked.is_set():
                return so_far()
            return self._outcome(assignment, history, FAILED, error.failure)
        if (ended.imported is None or code.has_any_of(ended.imported)) and code.is_outdated:
            raise CodeEdited  # it may have imported the edited file
        history.is_self_reported = ended.is_self_reported
        status = _status(ended.failure, ended.interrupted)
        return dataclasses.replace(
            self._outcome(assignment, history, status, ended.failure),
            cpu_s=ended.cpu_s,
            wall_s=ended.wall_s,
            iterations=ended.iterations,
        )

    def _run_program(
        self, configuration: Program, assignment: Assignment, problem: ProblemData
    ) -> Outcome:
        bundle = self._bundles[configuration.label]
        # Anew for each run, as a program on the node's own PATH may have been reinstalled.
        self._codes[configuration.label] = code_digest(configuration, bundle)
        solver = ProgramSolver(
            configuration.definition, bundle, problem, assignment.stopping, assignment.patience_s
        )
        clocks = {"clock": solver.clock, "wall_clock": solver.wall_clock}
        outcome = self._search(assignment, problem, lambda _: solver, **clocks)
        return dataclasses.replace(outcome, log=solver.log)

    def _search(
        self, assignment: Assignment, problem: ProblemData, factory: Factory, **clocks: Any
    ) -> Outcome:
        """Run a solver in this process."""
        from cnp_ray.search.recorder import Recorder

        recorder = Recorder(
            problem,
            assignment.stopping,
            on_improvement=lambda step, nodes: self._improved(assignment, step, nodes),
            stop_asked=self._stop_asked.is_set,
            **clocks,
        )

        def outcome(status: str = INTERRUPTED, failure: Failure | None = None) -> Outcome:
            cpu_s, wall_s = recorder.spent()
            return dataclasses.replace(
                self._outcome(assignment, recorder.history, status, failure),
                cpu_s=cpu_s,
                wall_s=wall_s,
                iterations=recorder.iterations,
            )

        self._current = assignment.key, outcome
        try:
            recorder.execute(factory)
        except OSError:
            raise  # the search touches no file, so this machine has failed, and not the variant
        except Exception as error:
            failed = outcome(FAILED, failure_of(error))
            return dataclasses.replace(failed, must_replace_worker=isinstance(error, MemoryError))
        return outcome(_status(None, recorder.interrupted))

    def _improved(self, assignment: Assignment, step: Improvement, nodes: Nodes | None) -> None:
        if nodes is not None and step.cpu_s <= assignment.stopping.deadline_s:
            self._reporter.improved(Solution(assignment.key, step.objective, nodes))

    def snapshot(self, key: RunKey) -> Outcome | None:
        """The run so far. None if it has not begun, as while its graph is on the way."""
        current = self._current
        return current[1]() if current and current[0] == key else None

    def stop(self) -> None:
        self._stop_asked.set()

    def _outcome(
        self, assignment: Assignment, history: History, status: str, failure: Failure | None = None
    ) -> Outcome:
        in_time, nodes = history.result_in_time()
        trajectory, last_nodes = history.result()
        outcome = Outcome(
            status,
            encode_trajectory(assignment.identity, trajectory),
            failure=failure,
            code=self._codes[assignment.configuration.label],
            is_self_reported=history.is_self_reported,
        )
        if in_time:
            best = Solution(assignment.key, in_time[-1].objective, nodes)
            outcome = dataclasses.replace(outcome, best=best, time_to_best_s=in_time[-1].cpu_s)
        if len(trajectory) > len(in_time):
            late = Solution(assignment.key, trajectory[-1].objective, last_nodes)
            outcome = dataclasses.replace(outcome, late=late)
        return outcome


def _status(failure: Failure | None, interrupted: bool) -> str:
    if failure:
        return FAILED
    return INTERRUPTED if interrupted else DONE
