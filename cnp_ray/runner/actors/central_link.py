"""The launcher's side of the central actor: it follows the best solutions and restores them."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from cnp_ray.runner.actors.central import BestSolutions
from cnp_ray.runner.actors.wrapper import remote_class
from cnp_ray.runner.work.messages import Solution

POLL_S = 0.9


class CentralLink:
    def __init__(self, problems: list[Any], known: Iterable[Solution]) -> None:
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        options = {"num_cpus": 0, "max_restarts": -1, "scheduling_strategy": here}
        self.actor: Any = remote_class(BestSolutions).options(**options).remote()
        self._problems = problems
        self.best = {solution.key.instance: solution for solution in known}
        self._unconfirmed: dict[int, Solution] = {}
        self._incarnation, self._version = "", 0
        self._pending_call: Any = None
        self._asked_at = 0.0

    def offer(self, solution: Solution) -> None:
        """Pass on a run's result, and keep it until the actor has one as good."""
        instance = solution.key.instance
        rivals = [held[instance] for held in (self.best, self._unconfirmed) if instance in held]
        if all(solution.objective < rival.objective for rival in rivals):
            self._unconfirmed[instance] = solution
            self.actor.report.remote(solution)

    def poll(self, on_restart: Callable[[], None], wait_s: float = 0.0) -> bool:
        """Ask the actor for news now and then, and take its answer.

        Returns whether a best changed.
        """
        if self._pending_call is None and (wait_s or time.monotonic() - self._asked_at > POLL_S):
            self._pending_call = self.actor.changes.remote(self._incarnation, self._version)
            self._asked_at = time.monotonic()
        if self._pending_call is None or not ray.wait([self._pending_call], timeout=wait_s)[0]:
            return False
        call, self._pending_call = self._pending_call, None
        try:
            incarnation, self._version, news = ray.get(call)
        except ray.exceptions.RayActorError:
            return False  # it is restarting
        if incarnation != self._incarnation:
            self.actor.load.remote(self._problems)
            for solution in [*self.best.values(), *self._unconfirmed.values()]:
                self.actor.report.remote(solution)
            on_restart()
            self._incarnation = incarnation
        return self._adopt(news)

    def settle(self, timeout_s: float) -> None:
        """Wait until the actor has rescored every result that was offered."""
        deadline = time.monotonic() + timeout_s
        self._pending_call = None
        while (left := deadline - time.monotonic()) > 0:
            self.poll(lambda: None, wait_s=left)
            if not self._unconfirmed:
                break
            time.sleep(0.02)
        # Their workers counted f exactly, so an absent actor must not cost the results.
        self._adopt(list(self._unconfirmed.values()))

    def _adopt(self, solutions: list[Solution]) -> bool:
        changed = False
        for solution in solutions:
            instance = solution.key.instance
            if instance not in self.best or solution.objective < self.best[instance].objective:
                self.best[instance], changed = solution, True
            if solution.objective <= self._unconfirmed.get(instance, solution).objective:
                self._unconfirmed.pop(instance, None)
        return changed

    def close(self) -> None:
        ray.kill(self.actor)
