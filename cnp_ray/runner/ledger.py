"""What an experiment has achieved so far. Its size does not grow with the runs it has seen."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from cnp_ray.runner.messages import Finished, Solution
from cnp_ray.runner.plan import Plan, RunKey
from cnp_ray.store.layout import DONE, FAILED

FAILURES_SHOWN = 10


class Observer:
    """Whoever follows an experiment. This one shows nothing."""

    def notify(self, text: str) -> None:
        pass

    def progress(self, ledger: "Ledger") -> None:
        pass


class Ledger:
    def __init__(self, plan: Plan, observer: Observer) -> None:
        self.plan, self.notify = plan, observer.notify
        self.best: dict[int, Solution] = {}
        self.ended: Counter[str] = Counter()  # by status, since this launcher started
        self.busy_workers = 0
        self.is_done = np.zeros(
            (len(plan.seeds), len(plan.instances), len(plan.configurations)), bool
        )
        self._observer = observer

    @property
    def missing_count(self) -> int:
        return self.is_done.size - int(np.count_nonzero(self.is_done))

    def missing(self) -> Iterator[RunKey]:
        return (key for key in self.plan.keys() if not self.is_done[self._place(key)])  # noqa: SIM118

    def _place(self, key: RunKey) -> tuple[int, int, int]:
        return key.seed - self.plan.seeds.start, key.instance, key.configuration

    def note_runs(self, runs: Sequence[Finished]) -> None:
        for key, outcome, *_ in runs:
            self.ended[outcome.status] += 1
            self.is_done[self._place(key)] = outcome.status == DONE
            if outcome.status == FAILED and self.ended[FAILED] <= FAILURES_SHOWN:
                self.notify(f"{self.plan.identity(key)['run_id']} failed: {outcome.error}")

    def note_best(self, best: dict[int, Solution]) -> None:
        self.best = dict(best)

    def note_activity(self, busy_workers: int) -> None:
        self.busy_workers = busy_workers
        self._observer.progress(self)
