"""Executes the runs that a tracker is missing, on Ray."""

import functools
import math
import time
from collections.abc import Callable, Sequence

from cnp_ray._support.child_process import ChildProcess, Send
from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import Observer, stop_requests
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.hosting.open_files import raise_open_files_limit
from cnp_ray.runner.work import relay
from cnp_ray.runner.work.messages import Finished, Solution
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import RunTracker
from cnp_ray.search.stopping import Found

TURN_S = 0.2
STOP_WITHIN_S = 15.0


def execute(tracker: RunTracker, backend: RayBackend) -> bool:
    """Execute the missing runs, and return whether the user interrupted.

    Raises OSError if Ray or the last of its nodes fails.
    """
    if not tracker.missing_count:
        return False
    with stop_requests() as stop_asked:
        if backend.is_callers:
            ending: bool | Exception = _schedule(tracker, backend, stop_asked)
        else:
            job = functools.partial(_drive, relay.RelayTracker(tracker), backend)
            with ChildProcess(job) as driver:
                ending = _follow(driver, tracker, stop_asked)
        tracker.interrupt_started()
    if isinstance(ending, Exception):
        raise ending
    return ending and tracker.missing_count > 0


class _BestRunTracker(RunTracker):
    """Keeps the best finished run. Of equal ones it keeps the lowest seed's, so results repeat."""

    best_run: tuple[Solution, bytes] | None = None  # with its encoded trajectory

    def note_runs(self, runs: Sequence[Finished]) -> None:
        super().note_runs(runs)
        # Nothing is compared here, so a late solution is as welcome as any.
        solved = [(last, end.trajectory) for _, end in runs if (last := end.late or end.best)]
        solved += [self.best_run] if self.best_run else []
        self.best_run = min(solved, key=lambda run: (run[0].objective, run[0].key), default=None)


def best_run(plan: Plan, backend: RayBackend, observer: Observer) -> Found:
    """Execute a plan of one instance without a folder, and return its best run."""
    from cnp_ray.store.writer import decode_trajectory

    tracker = _BestRunTracker(plan, observer)
    interrupted = execute(tracker, backend)
    if tracker.best_run is None:
        raise KeyboardInterrupt if interrupted else RuntimeError("every run failed")
    best, trajectory = tracker.best_run
    return Found(decode_trajectory(trajectory), best.nodes, interrupted)


def _schedule(tracker: RunTracker, backend: RayBackend, stop_asked: Callable[[], bool]) -> bool:
    # Ray may only be imported inside its back end.
    from cnp_ray.runner.actors.scheduler import Scheduler

    Scheduler(tracker.plan, backend, tracker).run(stop_asked)
    return stop_asked()


def _drive(
    tracker: relay.RelayTracker,
    backend: RayBackend,
    folder: str,
    send: Send,
    stop_asked_by_parent: Callable[[], bool],
) -> None:
    """The job of the child process that is Ray's driver."""
    tracker.send = send
    raise_open_files_limit()
    try:
        # Signals are taken after ray.init, which takes SIGTERM for itself.
        with backend.enter(tracker.plan, folder), stop_requests() as signalled:
            is_interrupted = _schedule(
                tracker, backend, lambda: stop_asked_by_parent() or signalled()
            )
            if backend.is_embedded:  # the launcher ends it quicker than Ray would
                send(("end", is_interrupted))
        send(("end", is_interrupted))
    except (InputError, OSError) as error:
        send(("end", error))


def _follow(
    driver: ChildProcess, tracker: RunTracker, stop_asked: Callable[[], bool]
) -> bool | Exception:
    """Pass the driver's messages on to the tracker.

    Returns whether it was interrupted, or its error.
    """
    deadline = math.inf
    has_begun = False
    while time.monotonic() < deadline and (entries := driver.receive(TURN_S)) is not None:
        endings = [content for kind, content in entries if kind == "end"]
        has_begun |= any(kind == "start" for kind, _ in entries)
        relay.enter(tracker, (entry for entry in entries if entry[0] != "end"))
        if endings:
            return endings[0]
        if stop_asked() and not has_begun:
            break
        if stop_asked() and deadline == math.inf:
            driver.ask_to_stop()
            deadline = time.monotonic() + STOP_WITHIN_S
    if stop_asked():
        return True
    said = f" ({words})" if (words := driver.last_error_line()) else ""
    return OSError(f"Ray ended on this machine, or lost its head{said}")
