"""One attempt at a run on one worker, and the check on whether it has hung."""

import contextlib
import dataclasses
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from cnp_ray._support.processes import LEAST_CPU_SHARE
from cnp_ray.runner.actors import diagnostics
from cnp_ray.runner.actors.pool import WorkerHandle
from cnp_ray.runner.work.messages import Assignment, Outcome, Started
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.store.rows import FAILED
from cnp_ray.store.writer import encode_trajectory

ANSWER_WITHIN_S = 10.0  # less would find a lost worker sooner, and give up on more slow ones
EXAMINE_WITHIN_S = 60.0  # it takes a new process, on a node that may be overloaded


class WorkerLost(Exception):
    """The run may be tried again."""


def is_pending(call: Any) -> bool:
    return call is not None and not ray.wait([call], timeout=0)[0]


def answer(call: Any) -> Any:
    """The result of a remote call. None if there is none yet, or the call failed."""
    with contextlib.suppress(ray.exceptions.RayError):
        return None if call is None or is_pending(call) else ray.get(call)
    return None


@dataclass(eq=False)
class Attempt:
    assignment: Assignment
    worker: WorkerHandle
    number: int
    started_at: float = field(default_factory=time.time)
    _checked_at: float = field(default_factory=time.monotonic)
    _cpu_s_at_check: float = 0.0
    _probes: tuple[Any, Any] | None = None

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

    @property
    def _is_of_plug_in(self) -> bool:
        return isinstance(self.assignment.configuration, PlugIn)

    def ask_snapshot(self) -> Any:
        return self.worker.actor.snapshot.remote(self.assignment.key)

    def examine(self, look: Callable[[int, str], Any]) -> Any:
        """Call a diagnostic on the worker's node.

        None unless the run is a plug-in's, as only those keep a crash log.
        """
        return self.on_its_node(look) if self._is_of_plug_in else None

    def on_its_node(self, look: Callable[[int, str], Any]) -> Any:
        facts = self.worker.facts
        there = NodeAffinitySchedulingStrategy(facts["node"], soft=False)
        task = ray.remote(look).options(num_cpus=0, max_retries=0, scheduling_strategy=there)
        return task.remote(facts["pid"], facts["crash_log"])

    def outcome_if_hung(self) -> Outcome | None:
        """A failed outcome if the run has hung, or None. Raises `WorkerLost` if it is silent.

        Wall time alone proves nothing on a loaded machine, so an overdue run is first asked.
        """
        waited = time.monotonic() - self._checked_at
        if self._probes is None:
            if waited > self.assignment.patience_s:
                self._probes = self.ask_snapshot(), self.examine(diagnostics.probe_activity)
                self._checked_at = time.monotonic()
            return None
        snapshot, signs = self._probes
        is_silent = is_pending(snapshot)
        if is_silent and waited < ANSWER_WITHIN_S:
            return None
        if is_pending(signs) and (waited < EXAMINE_WITHIN_S or not is_silent):
            return None
        self._probes = None
        self._checked_at = time.monotonic()
        wants_a_core, cpu_s = answer(signs) or (False, 0.0)
        if is_silent and not wants_a_core:  # compiled code may well hold the interpreter
            raise WorkerLost("the worker hung far past t_max, or was cut off")
        so_far = answer(snapshot) or self.empty_outcome(FAILED)
        if not self._is_hung(so_far.cpu_s or cpu_s, wants_a_core):
            return None
        reason = f"hung: stopped after {time.time() - self.started_at:.0f} s, far past its budget"
        return dataclasses.replace(so_far, status=FAILED, error=reason)

    def _is_hung(self, cpu_s: float, wants_a_core: bool) -> bool:
        t_max = self.assignment.stopping.t_max
        is_slow = cpu_s - self._cpu_s_at_check < LEAST_CPU_SHARE * self.assignment.patience_s
        is_overrun = t_max is not None and cpu_s > 2 * t_max
        self._cpu_s_at_check = cpu_s
        is_stalled = is_slow and not wants_a_core
        return self._is_of_plug_in and (is_stalled or is_overrun)

    def empty_outcome(self, status: str, error: str | None = None) -> Outcome:
        return Outcome(status, encode_trajectory(self.assignment.identity, []), error=error)
