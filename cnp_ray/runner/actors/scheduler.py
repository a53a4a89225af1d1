"""Hands runs to workers until each has ended exactly once."""

import dataclasses
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import ray

from cnp_ray.runner.actors.attempt import Attempt, answer
from cnp_ray.runner.actors.central_link import CentralLink
from cnp_ray.runner.actors.pool import Pool
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.watching import Blame, Failure
from cnp_ray.runner.work.messages import Assignment, CodeEdited, Finished, Outcome, RunKey
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.run_queue import RunQueue
from cnp_ray.runner.work.tracker import RunTracker
from cnp_ray.store.rows import INTERRUPTED

MAX_ATTEMPTS = 3  # more would outlast more lost nodes, and repeat a crash more often
TURN_S = 0.25
STOP_WITHIN_S = 1.0
SNAPSHOT_WITHIN_S = 2.0


class Scheduler:
    def __init__(self, plan: Plan, backend: RayBackend, tracker: RunTracker) -> None:
        self._plan = plan
        self._tracker = tracker
        self._queue = RunQueue(tracker.missing())
        self._unfinished = tracker.missing_count
        self._running: dict[Any, Attempt] = {}  # by the call that is awaited
        self._unclear_failures: Counter[RunKey] = Counter()
        self._ended: list[Finished] = []
        self._problems = [ray.put(plan.problem(i)) for i in range(len(plan.instances))]
        self._central = CentralLink(self._problems, tracker.best.values())
        self._pool = Pool(backend, self._central.actor, tracker.observer, plan)
        self._watched_at = 0.0

    def run(self, stop_asked: Callable[[], bool]) -> None:
        try:
            while self._unfinished and not stop_asked():
                self._pool.resize(self._unfinished)
                self._collect(stop_asked)
                self._dispatch()  # before any writing, so that no worker waits for the disk
                self._record()
                self._watch()
            self._interrupt_running()
            self._record()
            self._central.poll(wait_s=STOP_WITHIN_S)  # for the reports of attempts that were lost
            self._tracker.note_best(self._central.best)
        finally:
            self._pool.close()
            self._central.close()

    def _dispatch(self) -> None:
        plan = self._plan
        present = self._pool.kinds if self._pool.idle else set()
        for worker in self._pool.idle[::-1]:
            assert worker.kind
            if (taken := self._queue.take(worker.kind, present, self._pool.spans_hosts)) is None:
                continue
            key, number = taken
            configuration = plan.configurations[key.configuration]
            initial_pool = self._tracker.initial_pool(key)
            assignment = Assignment(
                key,
                plan.identity(key),
                configuration,
                plan.stopping,
                plan.run_seed(key),
                initial_pool,
            )
            self._pool.idle.remove(worker)
            call = worker.actor.run.remote(assignment, self._problems[key.instance])
            self._running[call] = Attempt(assignment, worker, number)
            self._tracker.note_start(self._running[call].started)

    def _collect(self, stop_asked: Callable[[], bool]) -> None:
        calls = [*self._running, *self._pool.starting]
        if not calls:
            time.sleep(TURN_S)
            return
        ray.wait(calls, timeout=TURN_S)
        for call in ray.wait(calls, num_returns=len(calls), timeout=0)[0]:
            if call in self._pool.starting:
                self._pool.advance(call)
                continue
            try:
                outcome = ray.get(call)
            except ray.exceptions.RayError as error:
                if not stop_asked():
                    self._lose_to(call, error)
                continue
            attempt = self._running.pop(call)
            self._end_or_retry(attempt, outcome)
            if outcome.must_replace_worker:
                self._pool.dismiss(attempt.worker)
            else:
                self._pool.idle.append(attempt.worker)

    def _end(self, attempt: Attempt, outcome: Outcome) -> None:
        self._ended.append(Finished(attempt.started, outcome))
        self._unfinished -= 1
        if outcome.best is not None:
            self._central.offer(outcome.best)
            self._tracker.store_elite(outcome.best)

    def _give_up(self, call: Any) -> Attempt:
        """Abandon an attempt and its worker.

        The call is never read again, so a worker that comes back cannot store a run twice.
        """
        attempt = self._running.pop(call)
        self._pool.dismiss(attempt.worker)
        return attempt

    def _lose_to(self, call: Any, error: Exception) -> None:
        attempt = self._give_up(call)
        if isinstance(getattr(error, "cause", None), CodeEdited):
            assert attempt.worker.kind
            self._queue.retry(attempt.worker.kind, attempt.assignment.key, attempt.number)
            self._tracker.observer.notify(
                f"The code of {attempt.assignment.configuration.name} was edited. "
                "This launch goes on with the code that it started with."
            )
            return
        reason = f"the worker crashed or was lost ({type(error).__name__})"
        if isinstance(error, ray.exceptions.RayTaskError):
            reason = f"the worker failed ({type(error.cause).__name__}: {error.cause})"
        if "low on memory" in str(error):
            reason = "Ray killed the worker, as its node ran out of memory"
        self._end_or_retry(attempt, attempt.lost(Failure(reason, Blame.MACHINE)))

    def _end_or_retry(self, attempt: Attempt, outcome: Outcome) -> None:
        """A variant gets no second chance, and is never blamed for a fault of the machines."""
        key = attempt.assignment.key
        failure = outcome.failure
        if failure is None or failure.blame is Blame.VARIANT:
            self._end(attempt, outcome)
            return
        if failure.blame is Blame.UNCLEAR:
            self._unclear_failures[key] += 1
        if attempt.number < MAX_ATTEMPTS:
            assert attempt.worker.kind
            self._queue.retry(attempt.worker.kind, key, attempt.number + 1)
            run_id = attempt.assignment.identity["run_id"]
            self._tracker.observer.notify(f"Retrying {run_id}: {failure.reason}.")
            return
        blame = Blame.VARIANT if self._unclear_failures[key] == MAX_ATTEMPTS else Blame.MACHINE
        failure = Failure(f"{failure.reason}, {MAX_ATTEMPTS} times", blame)
        self._end(attempt, dataclasses.replace(outcome, failure=failure))

    def _record(self) -> None:
        ended = self._ended
        self._ended = []
        if ended:
            self._tracker.note_runs(ended)

    def _watch(self) -> None:
        if time.monotonic() - self._watched_at < TURN_S:
            return
        self._watched_at = time.monotonic()
        if self._central.poll():
            self._tracker.note_best(self._central.best)
        for call, attempt in list(self._running.items()):
            if attempt.has_silent_worker():
                self._give_up(call)
                attempt.kill_worker()
                failure = Failure("the worker is frozen, or was cut off", Blame.MACHINE)
                self._end_or_retry(attempt, attempt.lost(failure))
        self._tracker.note_activity(len(self._running))

    def _interrupt_running(self) -> None:
        if not self._running:
            return
        for attempt in self._running.values():
            attempt.worker.actor.stop.remote()
        snapshots = {call: attempt.ask_snapshot() for call, attempt in self._running.items()}
        calls = list(self._running)
        ray.wait(calls, num_returns=len(calls), timeout=STOP_WITHIN_S)
        ray.wait([*snapshots.values()], num_returns=len(calls), timeout=SNAPSHOT_WITHIN_S)
        for call in calls:
            if outcome := answer(call) or answer(snapshots[call]):
                if outcome.failure and outcome.failure.blame is not Blame.VARIANT:
                    # The signal that stopped the launcher may have reached the run as well.
                    outcome = dataclasses.replace(outcome, status=INTERRUPTED, failure=None)
                self._end(self._running.pop(call), outcome)
