"""The launcher's side of the central actor: it follows the best solutions and restores them."""

import time
from collections.abc import Iterable
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from cnp_ray.runner.actors.central import BestSolutions
from cnp_ray.runner.actors.wrapper import remote_class
from cnp_ray.runner.work.messages import Solution

POLL_S = 0.5  # how far the display and best.parquet may lag, against the load on the actor


class CentralLink:
    def __init__(self, problems: list[Any], known: Iterable[Solution]) -> None:
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        options = {"num_cpus": 0, "max_restarts": -1, "scheduling_strategy": here}
        self.actor: Any = remote_class(BestSolutions).options(**options).remote()
        self._problems = problems
        self.best = {solution.key.instance: solution for solution in known}
        self._has_changed = False
        self._incarnation = ""
        self._version = 0
        self._pending_call: Any = None
        self._asked_at = 0.0

    def offer(self, solution: Solution) -> None:
        """Take a finished run's result. Its worker has scored it exactly, and it is stored anyway.

        So it waits for no rescoring, and the actor needs only its value.
        """
        if self._adopt(solution):
            self.actor.note_known.remote({solution.key.instance: solution.objective})

    def poll(self, wait_s: float = 0.0) -> bool:
        """Ask the actor for news now and then. Returns whether any best has changed."""
        if self._pending_call is None and (wait_s or time.monotonic() - self._asked_at > POLL_S):
            self._pending_call = self.actor.changes.remote(self._incarnation, self._version)
            self._asked_at = time.monotonic()
        if self._pending_call is not None and ray.wait([self._pending_call], timeout=wait_s)[0]:
            call = self._pending_call
            self._pending_call = None
            self._take_answer(call)
        has_changed = self._has_changed
        self._has_changed = False
        return has_changed

    def _take_answer(self, call: Any) -> None:
        try:
            incarnation, self._version, news = ray.get(call)
        except ray.exceptions.RayActorError:
            return  # it is restarting
        if incarnation != self._incarnation:
            self.actor.note_known.remote({i: best.objective for i, best in self.best.items()})
            self.actor.load.remote(self._problems)
            self._incarnation = incarnation
        for solution in news:
            self._adopt(solution)

    def _adopt(self, solution: Solution) -> bool:
        rival = self.best.get(solution.key.instance)
        if is_better := rival is None or solution.objective < rival.objective:
            self.best[solution.key.instance] = solution
            self._has_changed = True
        return is_better

    def close(self) -> None:
        ray.kill(self.actor)
