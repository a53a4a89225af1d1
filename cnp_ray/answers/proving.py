"""Searches and proves in turns, until the solution meets the bound or the time is spent."""

import time
from dataclasses import replace
from enum import Enum
from typing import TYPE_CHECKING

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import flag
from cnp_ray.answers.searching import DEFAULT_T_MAX, Found, search
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import Observer
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import ANNEALING, Configuration

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.backend import RayBackend

SMALL_NODES, SMALL_EDGES = 500, 2500  # up to these, a proof is tried unasked
# Each as a share of t_max, and in seconds at most.
FIRST_SEARCH, FIRST_PROOF = (1 / 30, 1.0), (0.2, 2.0)
SECOND_SEARCH_SHARE = 0.1

_PROVABLE = {"k", "budget", "cost", "hops"}


class Proof(Enum):
    NONE, BRIEF, FULL = range(3)


def choose_proof(
    plan: Plan, is_asked: bool, has_default_budget: bool, backend: "RayBackend | None"
) -> Proof:
    graph, formulation = plan.instances[0].graph, plan.instances[0].formulation
    others = sorted(formulation.options.keys() - _PROVABLE)
    if is_asked and others:
        raise InputError(f"--prove cannot be combined with {flag(others[0])}.")
    if is_asked:
        return Proof.FULL
    is_plain = not (others or backend) and plan.configurations[0].variant == ANNEALING
    is_small = graph.node_count <= SMALL_NODES and graph.edge_count <= SMALL_EDGES
    return Proof.BRIEF if has_default_budget and is_plain and is_small else Proof.NONE


def search_and_prove(
    plan: Plan, backend: "RayBackend | None", observer: Observer, proof: Proof
) -> tuple[Found, int | None]:
    """With the lower bound, or None if the graph is too large for one or a brief proof got none."""
    turns, t_max = _Turns(plan, observer, proof), plan.stopping.t_max
    if not turns.is_in_reach():
        turns.search(t_max, backend)
    elif t_max is None:
        turns.search(None, backend)
        turns.prove(DEFAULT_T_MAX)
    else:
        turns.search(min(FIRST_SEARCH[0] * t_max, FIRST_SEARCH[1]), None)
        turns.prove(min(FIRST_PROOF[0] * t_max, FIRST_PROOF[1]))
        if proof is Proof.FULL and turns.bound is not None:
            turns.search(SECOND_SEARCH_SHARE * t_max, backend)
            turns.prove(t_max - turns.spent_s)
        turns.search(t_max - turns.spent_s, backend)
    return turns.found, turns.bound if proof is Proof.FULL else turns.bound or None


class _Turns:
    """Each does nothing once the answer is settled, or the user has interrupted."""

    def __init__(self, plan: Plan, observer: Observer, proof: Proof) -> None:
        self._plan, self._observer, self._is_asked = plan, observer, proof is Proof.FULL
        self.found = Found([], plan.start, False)  # type: ignore[arg-type]
        self.bound: int | None = 0
        self.spent_s, self._began = 0.0, time.perf_counter()
        self._loading_s = 0.0  # of the prover. Only its first loading is outside t_max

    @property
    def _best(self) -> int | None:
        return self.found.trajectory[-1].objective if self.found.trajectory else None

    @property
    def _is_over(self) -> bool:
        return self.found.interrupted or self._best == (self.bound or 0)

    def is_in_reach(self) -> bool:
        from cnp_ray.proofs.prover import too_large

        deleted = len(self.found.nodes) if self._best else 0
        if self.bound == 0 and (why := too_large(self._plan.problem(0), self._best or 0, deleted)):
            self.bound = None
            if self._is_asked:
                self._observer.notify(
                    f"The graph is too large for a proof: it {why}. The search gets all the time."
                )
        return self.bound is not None

    def search(self, seconds: float | None, backend: "RayBackend | None") -> None:
        if not self._is_over and (seconds is None or seconds > 0):
            stopping = replace(self._plan.stopping, t_max=seconds)
            self._follow(replace(self._plan, stopping=stopping, start=self.found.nodes), backend)
            self.spent_s += seconds or 0

    def _follow(self, plan: Plan, backend: "RayBackend | None") -> None:
        """Adds a run's improvements to the trajectory."""
        earlier, wall_s = self.found.trajectory, time.perf_counter() - self._began
        try:
            trajectory, nodes, interrupted = search(plan, backend, self._observer)
        except KeyboardInterrupt:
            if not earlier:
                raise
            trajectory, nodes, interrupted = [], self.found.nodes, True
        iteration = earlier[-1].iteration if earlier else 0
        later = [
            step._replace(
                cpu_s=step.cpu_s + self.spent_s,
                wall_s=step.wall_s + wall_s,
                iteration=step.iteration + iteration,
            )
            for step in trajectory
            if not earlier or step.objective < earlier[-1].objective
        ]
        self.found = Found(earlier + later, nodes if later else self.found.nodes, interrupted)

    def prove(self, seconds: float) -> None:
        from cnp_ray.answers.prover_process import run_prover

        seconds -= self._loading_s
        if self._is_over or seconds <= 0 or not self.is_in_reach():
            return
        assert self._best is not None
        ending = run_prover(self._plan.problem(0), self._best, seconds, self._observer)
        self.spent_s += self._loading_s + ending.spent_s
        self._loading_s = ending.loading_s or 0.0
        self.bound = max(self.bound or 0, ending.bound)
        if ending.nodes is not None:  # a run without iterations completes and scores it
            scoring = {
                "configurations": [Configuration(ANNEALING)],
                "budget": StoppingCriterion(None, 0),
            }
            self._follow(replace(self._plan, start=ending.nodes, **scoring), None)  # type: ignore[arg-type]
        self.found = self.found._replace(interrupted=self.found.interrupted or ending.interrupted)
