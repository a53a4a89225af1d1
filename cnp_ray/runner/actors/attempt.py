"""One try at a run on one worker, and the watch kept on it."""

import dataclasses
import time
from dataclasses import dataclass, field
from typing import Any

import ray

from cnp_ray.runner.actors.pool import Member
from cnp_ray.runner.work.messages import Assignment, Finished, Outcome
from cnp_ray.store.names import FAILED
from cnp_ray.store.writer import encode_trajectory

ANSWER_WITHIN_S = 10.0
# A plug-in that gets less of a core than this is taken to be waiting for ever.
LEAST_CPU_SHARE = 0.05


class WorkerLost(Exception):
    """The run may be tried again."""


def patience_s(t_max: float | None) -> float:
    """The wall time after which the launcher asks what a run is doing."""
    return 600.0 if t_max is None else t_max + min(max(4 * t_max, 10.0), 600.0)


@dataclass(eq=False)
class Attempt:
    assignment: Assignment
    member: Member
    number: int
    started_at: float = field(default_factory=time.time)
    _checked_at: float = field(default_factory=time.monotonic)
    _cpu_s_at_check: float = 0.0
    _question: Any = None

    def ask_snapshot(self) -> Any:
        return self.member.actor.snapshot.remote(self.assignment.key)

    def outcome_if_hung(self) -> Outcome | None:
        """Wall time alone proves nothing on a loaded machine, so an overdue run is asked."""
        t_max = self.assignment.budget.t_max
        waited = time.monotonic() - self._checked_at
        if self._question is None:
            if waited > patience_s(t_max):
                self._question, self._checked_at = self.ask_snapshot(), time.monotonic()
            return None
        if not ray.wait([self._question], timeout=0)[0]:
            if waited > ANSWER_WITHIN_S:
                raise WorkerLost("the worker hung far past t_max, or was cut off")
            return None
        try:
            so_far = ray.get(self._question) or self.empty_outcome(FAILED)
        except ray.exceptions.RayError as error:
            raise WorkerLost("the worker died") from error
        self._question = None
        cpu_s = so_far.cpu_s or 0.0
        is_stalled = cpu_s - self._cpu_s_at_check < LEAST_CPU_SHARE * patience_s(t_max)
        is_overrun = t_max is not None and cpu_s > 2 * t_max
        self._cpu_s_at_check = cpu_s
        if not (self.assignment.configuration.is_plug_in and (is_stalled or is_overrun)):
            return None
        reason = f"hung: stopped after {time.time() - self.started_at:.0f} s, far past its budget"
        return dataclasses.replace(so_far, status=FAILED, error=reason)

    def empty_outcome(self, status: str, error: str | None = None) -> Outcome:
        return Outcome(status, encode_trajectory(self.assignment.identity, []), error=error)

    def finished(self, outcome: Outcome) -> Finished:
        facts = self.member.facts
        return Finished(
            self.assignment.key,
            outcome,
            facts["host"],
            facts["cpu_model"],
            f"{facts['host']}:{facts['pid']}",
            self.started_at,
            self.number,
        )
