"""What an experiment has achieved so far. Its size does not grow with the runs it has seen."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from cnp_ray._support.exact import plain
from cnp_ray._support.progress import Observer
from cnp_ray.runner.work.messages import Finished, Outcome, RunKey, Solution, Started
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.annealing.elite import SharedPool, SharedSolution
from cnp_ray.store.rows import DONE, FAILED, INTERRUPTED

FAILURES_SHOWN = 10


class RunTracker:
    """Knows which runs of a plan are done, and each instance's best solution."""

    def __init__(self, plan: Plan, observer: Observer) -> None:
        self.plan = plan
        self.observer = observer
        self.best: dict[int, Solution] = {}
        self.ended: Counter[str] = Counter()  # by status, since this launcher started
        self.busy_workers = 0
        self._started: dict[RunKey, Started] = {}
        self.cooperative_results = [SharedPool(i.formulation.k) for i in plan.instances]
        self.is_done = np.zeros(
            (len(plan.seeds), len(plan.instances), len(plan.configurations)), bool
        )

    @property
    def missing_count(self) -> int:
        return self.is_done.size - int(np.count_nonzero(self.is_done))

    def missing(self) -> Iterator[RunKey]:
        return (key for key in self.plan.keys() if not self.is_done[self._place(key)])  # noqa: SIM118

    def _place(self, key: RunKey) -> tuple[int, int, int]:
        return key.seed - self.plan.seeds.start, key.instance, key.configuration

    def note_start(self, run: Started) -> None:
        self._started[run.key] = run

    def interrupt_started(self) -> None:
        """Record as interrupted each run whose worker could not say how far it had come."""
        from cnp_ray.store.writer import encode_trajectory

        runs = [
            Finished(run, Outcome(INTERRUPTED, encode_trajectory(self.plan.identity(key), [])))
            for key, run in self._started.items()
        ]
        if runs:
            self.note_runs(runs)

    def note_runs(self, runs: Sequence[Finished]) -> None:
        for (key, *_), outcome in runs:
            self._started.pop(key, None)
            self.ended[outcome.status] += 1
            self.is_done[self._place(key)] = outcome.status == DONE
            if outcome.failure and self.ended[FAILED] <= FAILURES_SHOWN:
                run_id = self.plan.identity(key)["run_id"]
                self.observer.notify(f"{run_id} failed: {outcome.failure.reason}")

    def store_elite(self, result: Solution) -> None:
        """Keep a cooperative run's result for later runs, in case the central actor dies."""
        if self.plan.configurations[result.key.configuration].is_cooperative:
            shared = SharedSolution(plain(result.objective), result.nodes)
            self.cooperative_results[result.key.instance].offer(shared)

    def initial_pool(self, key: RunKey) -> list[SharedSolution]:
        """The solutions with which a cooperative run begins. Empty for any other run."""
        is_cooperative = self.plan.configurations[key.configuration].is_cooperative
        return self.cooperative_results[key.instance].members if is_cooperative else []

    def note_best(self, best: dict[int, Solution]) -> None:
        self.best = dict(best)

    def note_activity(self, busy_workers: int) -> None:
        self.busy_workers = busy_workers
        self.observer.progress(self)
