"""The actor that runs one search at a time."""

import contextlib
import dataclasses
import os
import threading
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.problems.formulation import Formulation
from cnp_ray.runner.actors import diagnostics
from cnp_ray.runner.actors.reporting import Reporter, synchronised
from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.runner.code.digests import code_digest
from cnp_ray.runner.code.installing import PlugInCode
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.programs.solver import ProgramFailed, ProgramSolver
from cnp_ray.runner.work.messages import Assignment, CodeEdited, Outcome, RunKey, Solution
from cnp_ray.search.annealing.elite import SharedPool
from cnp_ray.search.configuration import Configuration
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
        self._crash_log = diagnostics.new_crash_log_path()
        self._stop_asked = threading.Event()
        self._current: tuple[Assignment, Any] | None = None

    def introduce(self) -> dict[str, Any]:
        """Facts about this worker, in plain types, as the launcher may be another version."""
        from cnp_ray._support.jit import compiled

        return {
            "build": machine.build(),
            "crash_log": self._crash_log,
            "cpu_model": machine.cpu_model(),
            "compiled": compiled(),
        }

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
        plug_ins = [bundles[one.label] for one in configurations if isinstance(one, PlugIn)]
        self._plug_in_code = PlugInCode(plug_ins, Path(diagnostics.scratch_folder()))
        with compiling("speed"):
            return {"speed": host_speed()}

    def run(self, assignment: Assignment, problem: ProblemData) -> Outcome:
        problem = dataclasses.replace(problem, seed=assignment.run_seed)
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
            return self._search(assignment, problem, configuration.factory)
        pool = SharedPool(problem.formulation.k, assignment.initial_pool)
        with synchronised(self._central, assignment.key.instance, pool):
            return self._search(assignment, problem, lambda: configuration.factory(pool))

    def _run_plug_in(
        self, configuration: PlugIn, assignment: Assignment, problem: ProblemData
    ) -> Outcome:
        code = self._plug_in_code
        if code.is_outdated:
            raise CodeEdited  # a new worker will use the snapshot
        loaded = code.loaded()
        with contextlib.suppress(InputError):  # its import is no part of the run's time
            configuration.factory()
        with diagnostics.crash_log(self._crash_log):
            outcome = self._search(assignment, problem, configuration.factory, whole_process=True)
        if code.loaded() != loaded and code.is_outdated:
            raise CodeEdited  # it may have imported the edited file
        return outcome

    def _run_program(
        self, configuration: Program, assignment: Assignment, problem: ProblemData
    ) -> Outcome:
        bundle = self._bundles[configuration.label]
        # Anew for each run, as a program on the node's own PATH may have been reinstalled.
        self._codes[configuration.label] = code_digest(configuration, bundle)
        solver = ProgramSolver(
            configuration.definition, bundle, problem, assignment.stopping, assignment.patience_s
        )
        outcome = self._search(assignment, problem, lambda: lambda _: solver, clock=solver.clock)
        return dataclasses.replace(outcome, log=solver.log)

    def _search(
        self,
        assignment: Assignment,
        problem: ProblemData,
        load_factory: Callable[[], Factory],
        **clock_options: Any,
    ) -> Outcome:
        from cnp_ray.search.recorder import Recorder

        def improved(step: Improvement, nodes: Any) -> None:
            self._reporter.improved(Solution(assignment.key, step.objective, nodes))

        self._current = recorder = None
        try:
            factory = load_factory()
            recorder = Recorder(
                problem,
                assignment.stopping,
                on_improvement=improved,
                stop_asked=self._stop_asked.is_set,
                **clock_options,
            )
            self._current = assignment, recorder
            recorder.execute(factory)
        except (Exception, SystemExit) as error:
            traceback.clear_frames(error.__traceback__)  # they may hold all the memory
            return dataclasses.replace(
                self._outcome(assignment, recorder, FAILED),
                error=_reason(error),
                must_replace_worker=isinstance(error, MemoryError),
            )
        return self._outcome(assignment, recorder, INTERRUPTED if recorder.interrupted else DONE)

    def snapshot(self, key: RunKey) -> Outcome | None:
        """The run so far, even if its solver never looks at the clock."""
        current = self._current
        return self._outcome(*current, INTERRUPTED) if current and current[0].key == key else None

    def stop(self) -> None:
        self._stop_asked.set()

    def _outcome(self, assignment: Assignment, recorder: Any, status: str) -> Outcome:
        code = self._codes[assignment.configuration.label]
        if recorder is None:
            return Outcome(status, encode_trajectory(assignment.identity, []), code=code)
        cpu_s, wall_s = recorder.spent()
        in_time, nodes = recorder.result_in_time()
        trajectory, last_nodes = recorder.result()
        is_late = len(trajectory) > len(in_time)
        return Outcome(
            status,
            encode_trajectory(assignment.identity, trajectory),
            best=Solution(assignment.key, in_time[-1].objective, nodes) if in_time else None,
            late=Solution(assignment.key, trajectory[-1].objective, last_nodes)
            if is_late
            else None,
            cpu_s=cpu_s,
            wall_s=wall_s,
            time_to_best_s=in_time[-1].cpu_s if in_time else None,
            iterations=recorder.iterations,
            code=code,
        )


def _reason(error: BaseException) -> str:
    """Why a run failed, in one line."""
    if isinstance(error, ProgramFailed):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    message = f"out of memory. {error}" if isinstance(error, MemoryError) else str(error)
    cause = f"{type(error).__name__}: {message}".strip()
    return f"{cause} ({os.path.basename(place.filename)}, line {place.lineno})"
