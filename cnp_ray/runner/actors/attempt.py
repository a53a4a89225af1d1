"""One attempt at a run on one worker, and the check on whether that worker is still there.

Only the worker's own node can see whether a solver hangs. From here a run may as well be waiting
for its graph, which Ray may be asking a lost node for. So nothing here blames a variant.
"""

import contextlib
import time
from dataclasses import dataclass, field
from typing import Any

import psutil
import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from cnp_ray.runner.actors.pool import WorkerHandle
from cnp_ray.runner.watching import AwakeClock, Failure
from cnp_ray.runner.work.messages import Assignment, Outcome, Started
from cnp_ray.store.rows import FAILED
from cnp_ray.store.writer import encode_trajectory

ANSWER_WITHIN_S = 10.0  # less would find a lost worker sooner, and give up on more slow ones


def is_pending(call: Any) -> bool:
    return not ray.wait([call], timeout=0)[0]


def answer(call: Any) -> Any:
    """The result of a remote call. None if there is none yet, or the call failed."""
    with contextlib.suppress(ray.exceptions.RayError):
        return None if is_pending(call) else ray.get(call)
    return None


@dataclass(eq=False)
class Attempt:
    assignment: Assignment
    worker: WorkerHandle
    number: int
    started_at: float = field(default_factory=time.time)
    _awake: AwakeClock = field(default_factory=AwakeClock)
    _waiting_since_s: float = 0.0
    _probe: Any = None

    @property
    def started(self) -> Started:
        facts = self.worker.facts
        return Started(
            key=self.assignment.key,
            host=facts["host"],
            cpu_model=facts["cpu_model"],
            worker=f"{facts['host']}:{facts['pid']}",
            started_at=self.started_at,
            attempts=self.number,
            host_speed=facts["speed"],
        )

    def ask_snapshot(self) -> Any:
        return self.worker.actor.snapshot.remote(self.assignment.key)

    def has_silent_worker(self) -> bool:
        """Whether the run is overdue, and its worker does not answer. Call it at every turn."""
        now_s = self._awake()
        waited_s = now_s - self._waiting_since_s
        if self._probe is None:
            if waited_s > self.assignment.patience_s:
                self._probe = self.ask_snapshot()
                self._waiting_since_s = now_s
            return False
        if is_pending(self._probe):
            return waited_s > ANSWER_WITHIN_S
        self._probe = None
        return False

    def kill_worker(self) -> None:
        """Kill the worker from its node. Ray only asks it to exit, which a frozen one ignores."""
        facts = self.worker.facts
        pid = facts["pid"]

        def kill() -> None:  # a local function travels by value, and so needs no cnp-ray there
            with contextlib.suppress(psutil.Error, IndexError):
                if (worker := psutil.Process(pid)).cmdline()[0].startswith("ray::Worker"):
                    worker.kill()

        there = NodeAffinitySchedulingStrategy(facts["node"], soft=False)
        ray.remote(kill).options(num_cpus=0, max_retries=0, scheduling_strategy=there).remote()

    def lost(self, failure: Failure) -> Outcome:
        """The outcome of this attempt, if nothing of it has come back."""
        return Outcome(FAILED, encode_trajectory(self.assignment.identity, []), failure=failure)
