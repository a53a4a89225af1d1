"""Alternates search and proof, until the solution meets the lower bound or the time is spent."""

import time
from dataclasses import replace

import numpy as np

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import Number
from cnp_ray._support.faults import dispensable
from cnp_ray._support.progress import Observer
from cnp_ray.answers.request import DEFAULT_T_MAX, Job
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.registry import PROBLEMS, named
from cnp_ray.proofs.prover import prover_for
from cnp_ray.search.configuration import ANNEALING
from cnp_ray.search.stopping import Found, StoppingCriterion
from cnp_ray.search.variants import BuiltIn

# Up to these sizes, a brief proof is tried unasked. On larger graphs it would seldom end in time.
SMALL_NODES = 500
SMALL_EDGES = 2500

# The first search and the first proof each get a share of t_max, and at most so many seconds. They
# are short, so that an easy instance ends early and a hard one keeps most of its time.
FIRST_SEARCH_SHARE = 1 / 30
FIRST_SEARCH_S = 1.0
FIRST_PROOF_SHARE = 0.2
FIRST_PROOF_S = 2.0
SECOND_SEARCH_SHARE = 0.1  # a better solution prunes the second proof, but takes its time


def search_and_prove(job: Job, observer: Observer) -> tuple[Found, Number | None]:
    """The best solution found, and a lower bound.

    The bound is None if no proof was tried, or if one that was not asked for found no bound.
    """
    if not _gets_a_proof(job):
        return job.search(observer), None
    phases = _Phases(job, observer)
    t_max = job.stopping.t_max
    if not phases.is_in_reach():
        phases.search(t_max)
    elif t_max is None:
        phases.search(None)
        phases.prove(DEFAULT_T_MAX)
    else:
        # Starting Ray would take longer than this first search.
        phases.search(min(FIRST_SEARCH_SHARE * t_max, FIRST_SEARCH_S), in_process=True)
        phases.prove(min(FIRST_PROOF_SHARE * t_max, FIRST_PROOF_S))
        if job.request.prove and phases.bound is not None:
            phases.search(SECOND_SEARCH_SHARE * t_max)
            phases.prove(t_max - phases.spent_s)
        phases.search(t_max - phases.spent_s)
    return phases.found, phases.bound if job.request.prove else phases.bound or None


def _gets_a_proof(job: Job) -> bool:
    """Whether a proof is asked for, or the job is small and leaves all choices to the defaults."""
    request = job.request
    objection = _why_unprovable(job.formulation)
    if request.prove and objection:
        raise InputError(objection)
    has_defaults = (
        request.t_max is None
        and request.max_iterations is None
        and job.backend is None
        and job.configuration.variant == ANNEALING
    )
    network = job.elements.network
    is_small = network.node_count <= SMALL_NODES and network.edge_count <= SMALL_EDGES
    return request.prove or (has_defaults and is_small and not objection)


def _why_unprovable(formulation: Formulation) -> str | None:
    """The error message for asking to prove a problem that no prover knows."""
    entry = formulation.problem_type
    known = entry.provable if entry.prover else ()
    unknown = [name for name in (*entry.requires, *formulation.options) if name not in known]
    if not unknown:
        return None
    refusal = f"{option('prove')} cannot be combined with {named(unknown[0])}"
    for other in PROBLEMS.values():
        if other.prover and other.requires and set(formulation.options) <= set(other.provable):
            return f"{refusal}, unless with {option(other.requires[0])}."
    return f"{refusal}."


class _Phases:
    """The state that the phases of search and proof hand on: best solution, bound and time used.

    A phase does nothing once the solution is proven optimal, or the user has interrupted.
    """

    def __init__(self, job: Job, observer: Observer) -> None:
        self._job = job
        self._observer = observer
        self.found = Found([], np.empty(0, np.int32), False)
        self.bound: Number | None = 0  # None once the graph is known to be too large for a proof
        self._least = job.formulation.least_objective(job.graph)
        self.spent_s = 0.0
        self._began = time.perf_counter()
        self._loading_s = 0.0  # the prover's start-up time. Only its first start is outside t_max

    @property
    def _best(self) -> Number | None:
        return self.found.trajectory[-1].objective if self.found.trajectory else None

    @property
    def _is_over(self) -> bool:
        return self.found.interrupted or self._best in (self.bound or 0, self._least)

    def is_in_reach(self) -> bool:
        """Whether a useful bound can be hoped for, by the graph's size and the best solution."""
        if self.bound != 0:  # it is out of reach already, or a proof has made progress
            return self.bound is not None
        prover = prover_for(self._job.problem())
        if why := prover.too_large(self._best or 0, len(self.found.nodes)):
            self.bound = None
            if self._job.request.prove:
                self._observer.notify(
                    f"The graph is too large for a proof: it {why}. The search gets all the time."
                )
        return self.bound is not None

    def search(self, seconds: float | None, in_process: bool = False) -> None:
        """Search on from the best solution. None for `seconds` leaves only the iteration limit."""
        if self._is_over or (seconds is not None and seconds <= 0):
            return
        job = replace(self._job, stopping=replace(self._job.stopping, t_max=seconds))
        if self.found.trajectory:
            job = replace(job, start=self.found.nodes)
        self._run(replace(job, backend=None) if in_process else job)
        self.spent_s += seconds or 0

    def _run(self, job: Job) -> None:
        """Search, and append the improvements to the trajectory of the earlier phases."""
        earlier = self.found.trajectory
        wall_s = time.perf_counter() - self._began
        try:
            trajectory, nodes, interrupted = job.search(self._observer)
        except KeyboardInterrupt:
            if not earlier:
                raise
            trajectory = []
            nodes = self.found.nodes
            interrupted = True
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
        """Raise the bound, and take over any better solution that the prover finds."""
        with dispensable("a proof", self._observer.notify):
            self._prove(seconds)

    def _prove(self, seconds: float) -> None:
        from cnp_ray.answers.prover_process import run_prover

        seconds -= self._loading_s
        if self._is_over or seconds <= 0 or not self.is_in_reach():
            return
        assert self._best is not None
        outcome = run_prover(prover_for(self._job.problem()), self._best, seconds, self._observer)
        self.spent_s += self._loading_s + outcome.spent_s
        self._loading_s = outcome.loading_s or 0.0
        self.bound = max(self.bound or 0, outcome.bound)
        if outcome.nodes is not None:
            # A run of no iterations fills the prover's solution up to k, and scores it.
            self._run(
                replace(
                    self._job,
                    start=outcome.nodes,
                    configuration=BuiltIn(ANNEALING),
                    stopping=StoppingCriterion(None, 0),
                    backend=None,
                )
            )
        self.found = self.found._replace(interrupted=self.found.interrupted or outcome.interrupted)
