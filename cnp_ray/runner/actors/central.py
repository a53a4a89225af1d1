"""The actor that rescores reports, and keeps each instance's best solution and shared pool.

Rescoring a solution of a large graph takes a second, and thousands of workers may improve at once.
So a worker first announces only its value, and sends the nodes if they are wanted. The claims that
wait for rescoring are bounded, because a better one displaces a worse. A thread does the rescoring,
so every call returns at once.
"""

import math
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Collection, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import ray
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, plain
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.runner.work.messages import Solution
from cnp_ray.search.annealing.elite import POOL_SIZE, SharedPool, SharedSolution
from cnp_ray.search.problem_data import ProblemData

PROMISE_S = 2.0  # how long an announced value holds back worse ones, in case its nodes never come


class Reply(Enum):
    """The answer to a worker that announces a value."""

    SEND = auto()
    ASK_AGAIN = auto()  # one as good is on its way, but has not been checked yet
    BEATEN = auto()


class PoolNews(NamedTuple):
    incarnation: str  # changes when the actor restarts
    values: list[float]  # of the pool's members. No two are equal, so they serve as names
    lacking: list[Any]  # object references to the members that the worker does not know
    wanted: list[float]  # the worker's members that it should send


class _Inbox:
    """The few best claims for one purpose that have been promised, or that wait for rescoring."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.claims: dict[Any, Any] = {}  # by value
        self._promised_at: dict[Any, float] = {}

    def invite(self, value: Any) -> bool:
        """Whether a claim of this value would be kept. If so, it now holds a place."""
        now = time.monotonic()
        recent = {
            promised: at for promised, at in self._promised_at.items() if now - at < PROMISE_S
        }
        held = recent.keys() | self.claims.keys()
        if value in held or sum(other < value for other in held) >= self._size:
            return False
        self._promised_at = dict(sorted((recent | {value: now}).items())[: self._size])
        return True

    def add(self, value: Any, claim: Any) -> None:
        self.claims[value] = claim
        if len(self.claims) > self._size:
            del self.claims[max(self.claims)]


class BestSolutions:
    """The central actor. Reports may come late, twice or out of order: only a lower f counts."""

    def __init__(self) -> None:
        self._problems: list[Any] = []  # object references
        self._to_beat: dict[int, Any] = defaultdict(lambda: math.inf)
        self._best: dict[int, tuple[int, Solution]] = {}  # with the version that it came in
        self._pools: dict[int, SharedPool] = {}
        self._stored: dict[int, dict[float, Any]] = defaultdict(dict)  # the pools' members
        self._inboxes: dict[tuple[int, bool], _Inbox] = {}  # by instance, and whether for its pool
        self._version = 0
        self._incarnation = uuid.uuid4().hex
        self._lock = threading.Condition()
        threading.Thread(target=self._rescore_forever, daemon=True).start()

    def load(self, problems: list[Any]) -> None:
        """Receive the problems. Until then, workers are told to ask again."""
        self._problems = problems

    def note_known(self, objectives: dict[int, Number]) -> None:
        """The launcher has solutions of these values, so only better ones are of interest."""
        with self._lock:
            for instance, objective in objectives.items():
                self._to_beat[instance] = min(self._to_beat[instance], objective)

    def announce(self, instance: int, objective: Number) -> Reply:
        with self._lock:
            if objective >= self._to_beat[instance]:
                return Reply.BEATEN
            is_wanted = self._problems and self._inbox(instance, False).invite(objective)
            return Reply.SEND if is_wanted else Reply.ASK_AGAIN

    def report(self, claim: Solution) -> None:
        self._receive(claim.key.instance, False, claim.objective, claim)

    def compare_pools(
        self, instance: int, unsent: Sequence[float], known: Collection[float]
    ) -> PoolNews:
        """Tell a cooperative run what it lacks, and which of its `unsent` members are wanted."""
        with self._lock:
            stored = self._stored[instance]
            inbox = self._inbox(instance, True)
            worst = max(stored) if len(stored) == POOL_SIZE else math.inf
            useful = [value for value in unsent if value < worst and value not in stored]
            wanted = [value for value in useful if self._problems and inbox.invite(value)]
            lacking = [member for value, member in stored.items() if value not in known]
            return PoolNews(self._incarnation, list(stored), lacking, wanted)

    def share(self, instance: int, claims: Sequence[SharedSolution]) -> None:
        for claim in claims:
            self._receive(instance, True, claim.f, claim)

    def changes(self, incarnation: str, version: int) -> tuple[str, int, list[Solution]]:
        """The best solutions that have changed since the answer with this incarnation and version.

        If the incarnation is not this actor's, it has restarted, and all solutions are returned.
        """
        since = version if incarnation == self._incarnation else 0
        with self._lock:
            news = [solution for changed, solution in self._best.values() if changed > since]
            return self._incarnation, self._version, news

    def _inbox(self, instance: int, is_pool: bool) -> _Inbox:
        if (instance, is_pool) not in self._inboxes:
            self._inboxes[instance, is_pool] = _Inbox(POOL_SIZE if is_pool else 1)
        return self._inboxes[instance, is_pool]

    def _receive(self, instance: int, is_pool: bool, value: Any, claim: Any) -> None:
        with self._lock:
            if self._problems:
                self._inbox(instance, is_pool).add(value, claim)
                self._lock.notify()

    def _rescore_forever(self) -> None:
        while True:
            with self._lock:
                waiting = self._lock.wait_for(self._first_with_claims)
                assert waiting
                inbox = self._inboxes.pop(waiting)
                self._inboxes[waiting] = inbox  # at the back of the line
                value = min(inbox.claims)
                claim = inbox.claims[value]
            instance, is_pool = waiting
            if is_pool:
                self._check_for_pool(instance, claim)
            else:
                self._check_for_best(instance, claim)
            with self._lock:
                inbox.claims.pop(value, None)  # only now, so that its equals are not invited

    def _first_with_claims(self) -> tuple[int, bool] | None:
        return next((key for key, inbox in self._inboxes.items() if inbox.claims), None)

    def _check_for_best(self, instance: int, claim: Solution) -> None:
        if claim.objective >= self._to_beat[instance]:
            return
        problem = ray.get(self._problems[instance])
        if (objective := _rescored(problem, claim.nodes)) is None:
            return
        solution = Solution(claim.key, objective, problem.formulation.canonical(claim.nodes))
        with self._lock:
            if objective < self._to_beat[instance]:
                self._version += 1
                self._to_beat[instance] = objective
                self._best[instance] = (self._version, solution)

    def _check_for_pool(self, instance: int, claim: SharedSolution) -> None:
        problem = ray.get(self._problems[instance])
        pool = self._pools.setdefault(instance, SharedPool(problem.formulation.k))
        objective = _rescored(problem, claim.nodes) if pool.would_gain(claim) else None
        if objective is not None and plain(objective) == claim.f:
            pool.offer(claim)
            # In the object store, each node fetches a member once for all its workers.
            stored = self._stored[instance] | {claim.f: ray.put(claim)}
            with self._lock:
                self._stored[instance] = {member.f: stored[member.f] for member in pool.members}


def _rescored(problem: ProblemData, claimed: NDArray[np.int32]) -> Number | None:
    """The exact objective of a claimed solution, or None if it is not feasible."""
    formulation = problem.formulation
    nodes = formulation.canonical(claimed)
    is_outside = (nodes < 0) | (nodes >= problem.graph.node_count)
    if formulation.k not in (None, len(nodes)) or is_outside.any():
        return None
    residual = ResidualGraph(problem.graph, nodes)
    return None if formulation.violation(residual) else formulation.objective(residual)
