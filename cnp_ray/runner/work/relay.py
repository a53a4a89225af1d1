"""Carries a tracker's updates from the process that drives Ray to the launcher."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from cnp_ray._support.progress import Observer
from cnp_ray.runner.work.messages import Finished, Solution, Started
from cnp_ray.runner.work.tracker import RunTracker

Entry = tuple[str, Any]


class RelayTracker(RunTracker, Observer):
    """The driver's copy of the launcher's tracker, which sends each update on.

    It lacks the graphs' labels, as these may not pickle.
    """

    send: Callable[[Entry], None]

    def __init__(self, original: RunTracker) -> None:
        super().__init__(original.plan.without_labels(), self)
        self.is_done = original.is_done
        self.best = original.best
        self.cooperative_results = original.cooperative_results

    def notify(self, text: str) -> None:
        self.send(("notice", text))

    def note_start(self, run: Started) -> None:
        self.send(("start", run))

    def note_runs(self, runs: Sequence[Finished]) -> None:
        self.send(("runs", runs))

    def note_best(self, best: dict[int, Solution]) -> None:
        self.send(("best", {i: s for i, s in best.items() if s is not self.best.get(i)}))
        super().note_best(best)

    def note_activity(self, busy_workers: int) -> None:
        if busy_workers != self.busy_workers:
            self.busy_workers = busy_workers
            self.send(("busy", busy_workers))


def enter(tracker: RunTracker, entries: Iterable[Entry]) -> None:
    """Apply the driver's messages to the launcher's tracker. All their runs go into one write."""
    runs: list[Finished] = []
    best: dict[int, Solution] = {}
    takers: dict[str, Callable[[Any], None]] = {
        "notice": tracker.observer.notify,
        "start": tracker.note_start,
        "runs": runs.extend,
        "best": best.update,
        "busy": lambda count: setattr(tracker, "busy_workers", count),
    }
    for kind, content in entries:
        takers[kind](content)
    if runs:
        tracker.note_runs(runs)
    if best:
        tracker.note_best(tracker.best | best)
    tracker.note_activity(tracker.busy_workers)
