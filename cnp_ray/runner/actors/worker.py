"""The actor that runs one search at a time."""

import contextlib
import dataclasses
import os
import threading
import time
import traceback
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.problems.formulation import Formulation
from cnp_ray.runner.actors import diagnostics
from cnp_ray.runner.actors.pool_sync import synchronised
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.work.messages import Assignment, Outcome, RunKey, Solution
from cnp_ray.search.annealing.elite import SharedPool
from cnp_ray.search.protocol import Problem
from cnp_ray.search.stopping import Improvement
from cnp_ray.search.variants import Configuration
from cnp_ray.store.layout import TRAJECTORY_SCHEMA
from cnp_ray.store.rows import DONE, FAILED, INTERRUPTED
from cnp_ray.store.writer import encode_trajectory

REPORT_EVERY_S = 1.0


class _Reporter:
    """Sends the newest improvement from a thread of its own, so that the search never waits."""

    def __init__(self, central: Any) -> None:
        self.key = RunKey(0, 0, 0)
        self._central = central
        self._latest: Solution | None = None
        self._has_news = threading.Event()
        threading.Thread(target=self._send_forever, daemon=True).start()

    def improved(self, improvement: Improvement, nodes: Any) -> None:
        self._latest = Solution(self.key, improvement.objective, nodes)
        self._has_news.set()

    def repeat(self) -> None:
        self._has_news.set()

    def _send_forever(self) -> None:
        while self._has_news.wait():
            self._has_news.clear()
            if self._latest is not None:
                self._central.report.remote(self._latest)
                time.sleep(REPORT_EVERY_S)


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
        self, central: Any, configurations: list[Configuration], formulations: list[Formulation]
    ) -> None:
        from cnp_ray.search.warm_up import warm_up

        self._central, self._reporter = central, _Reporter(central)
        warm_up(configurations, formulations)
        # Arrow's first table imports pandas, if it is there: too slow for an answer to Ctrl-C.
        TRAJECTORY_SCHEMA.empty_table()

    def run(self, assignment: Assignment, problem: Problem) -> Outcome:
        if assignment.configuration.is_plug_in:
            with contextlib.suppress(InputError):  # its import is no part of the run's time
                assignment.configuration.factory()
            with diagnostics.crash_log(self._crash_log):
                return self._search(assignment, problem, None)
        if not assignment.configuration.cooperative:
            return self._search(assignment, problem, None)
        pool = SharedPool(problem._formulation.k, assignment.initial_pool)
        with synchronised(self._central, assignment.key.instance, pool):
            return self._search(assignment, problem, pool)

    def _search(self, assignment: Assignment, problem: Problem, pool: SharedPool | None) -> Outcome:
        from cnp_ray.search.recorder import Recorder

        self._current = None
        self._reporter.key = assignment.key
        recorder = None
        try:
            factory = assignment.configuration.factory(pool)
            problem = dataclasses.replace(problem, seed=assignment.run_seed)
            recorder = Recorder(
                problem,
                assignment.stopping,
                on_improvement=self._reporter.improved,
                stop_asked=self._stop_asked.is_set,
                whole_process=assignment.configuration.is_plug_in,
            )
            self._current = assignment, recorder
            recorder.execute(factory)
        except (Exception, SystemExit) as error:
            traceback.clear_frames(error.__traceback__)  # they may hold all the memory
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{os.path.basename(place.filename)}, line {place.lineno}"
            is_full = isinstance(error, MemoryError)
            cause = "MemoryError: out of memory. " if is_full else f"{type(error).__name__}: "
            return dataclasses.replace(
                _outcome(assignment, recorder, FAILED),
                error=f"{cause}{error}".strip() + f" ({where})",
                must_replace_worker=is_full,
            )
        return _outcome(assignment, recorder, INTERRUPTED if recorder.interrupted else DONE)

    def snapshot(self, key: RunKey) -> Outcome | None:
        """The run so far, even if its solver never looks at the clock."""
        current = self._current
        return _outcome(*current, INTERRUPTED) if current and current[0].key == key else None

    def stop(self) -> None:
        self._stop_asked.set()

    def report_again(self) -> None:
        self._reporter.repeat()


def _outcome(assignment: Assignment, recorder: Any, status: str) -> Outcome:
    if recorder is None:
        return Outcome(status, encode_trajectory(assignment.identity, []))
    cpu_s, wall_s = recorder.spent()
    trajectory, nodes = recorder.result()
    return Outcome(
        status,
        encode_trajectory(assignment.identity, trajectory),
        best=Solution(assignment.key, trajectory[-1].objective, nodes) if trajectory else None,
        cpu_s=cpu_s,
        wall_s=wall_s,
        time_to_best_s=trajectory[-1].cpu_s if trajectory else None,
        iterations=recorder.iterations,
    )
