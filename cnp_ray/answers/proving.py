"""Alternates search and proof, until the solution meets the lower bound or the time is spent."""

import time
from dataclasses import replace

import numpy as np

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import Number
from cnp_ray._support.progress import Observer
from cnp_ray.answers.request import DEFAULT_T_MAX, Job
from cnp_ray.problems.registry import named, problem_type
from cnp_ray.search.stopping import Found, StoppingCriterion
from cnp_ray.search.variants import ANNEALING, Configuration

SMALL_NODES, SMALL_EDGES = 500, 2500  # up to these sizes, a brief proof is tried unasked
# The lengths of the first two phases: each a share of t_max, and at most so many seconds.
FIRST_SEARCH, FIRST_PROOF = (1 / 30, 1.0), (0.2, 2.0)
SECOND_SEARCH_SHARE = 0.1


def search_and_prove(job: Job, observer: Observer) -> tuple[Found, Number | None]:
    """The best solution found, and a lower bound.

    The bound is None if no proof was tried, or if one that was not asked for found no bound.
    """
    if not _gets_a_proof(job):
        return job.search(observer), None
    phases, t_max = _Phases(job, observer), job.stopping.t_max
    if not phases.is_in_reach():
        phases.search(t_max)
    elif t_max is None:
        phases.search(None)
        phases.prove(DEFAULT_T_MAX)
    else:
        # Starting Ray would take longer than this first search.
        phases.search(min(FIRST_SEARCH[0] * t_max, FIRST_SEARCH[1]), in_process=True)
        phases.prove(min(FIRST_PROOF[0] * t_max, FIRST_PROOF[1]))
        if job.request.prove and phases.bound is not None:
            phases.search(SECOND_SEARCH_SHARE * t_max)
            phases.prove(t_max - phases.spent_s)
        phases.search(t_max - phases.spent_s)
    return phases.found, phases.bound if job.request.prove else phases.bound or None


def _gets_a_proof(job: Job) -> bool:
    """Whether a proof is asked for, or the job is small and leaves all choices to the defaults."""
    request, graph = job.request, job.graph._network
    unprovable = [
        name
        for name in job.formulation.options
        if name not in problem_type(job.formulation.kind).provable
    ]
    if request.prove and unprovable:
        unless = "" if job.formulation.kind != "pairs" else f", unless with {option('sources')}"
        raise InputError(
            f"{option('prove')} cannot be combined with {named(unprovable[0])}{unless}."
        )
    has_defaults = (
        request.t_max is None
        and request.max_iterations is None
        and job.backend is None
        and job.configuration.variant == ANNEALING
    )
    is_small = graph.node_count <= SMALL_NODES and graph.edge_count <= SMALL_EDGES
    return request.prove or (has_defaults and is_small and not unprovable)


class _Phases:
    """The state that the phases of search and proof hand on: best solution, bound and time used.

    A phase does nothing once the solution is proven optimal, or the user has interrupted.
    """

    def __init__(self, job: Job, observer: Observer) -> None:
        self._job, self._observer = job, observer
        self.found = Found([], np.empty(0, np.int32), False)
        self.bound: Number | None = 0  # None once the graph is known to be too large for a proof
        self._least = job.formulation.least_objective(job.graph)
        self.spent_s, self._began = 0.0, time.perf_counter()
        self._loading_s = 0.0  # the prover's start-up time. Only its first start is outside t_max

    @property
    def _best(self) -> Number | None:
        return self.found.trajectory[-1].objective if self.found.trajectory else None

    @property
    def _is_over(self) -> bool:
        return self.found.interrupted or self._best in (self.bound or 0, self._least)

    def is_in_reach(self) -> bool:
        """Whether a useful bound can be hoped for, by the graph's size and the best solution."""
        from cnp_ray.proofs.prover import too_large

        deleted = len(self.found.nodes)
        if self.bound == 0 and (why := too_large(self._job.problem(), self._best or 0, deleted)):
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
        earlier, wall_s = self.found.trajectory, time.perf_counter() - self._began
        try:
            trajectory, nodes, interrupted = job.search(self._observer)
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
        """Raise the bound, and take over any better solution that the prover finds."""
        from cnp_ray.answers.prover_process import run_prover

        seconds -= self._loading_s
        if self._is_over or seconds <= 0 or not self.is_in_reach():
            return
        assert self._best is not None
        outcome = run_prover(self._job.problem(), self._best, seconds, self._observer)
        self.spent_s += self._loading_s + outcome.spent_s
        self._loading_s = outcome.loading_s or 0.0
        self.bound = max(self.bound or 0, outcome.bound)
        if outcome.nodes is not None:
            # A run of no iterations fills the prover's solution up to k, and scores it.
            self._run(
                replace(
                    self._job,
                    start=outcome.nodes,
                    configuration=Configuration(ANNEALING),
                    stopping=StoppingCriterion(None, 0),
                    backend=None,
                )
            )
        self.found = self.found._replace(interrupted=self.found.interrupted or outcome.interrupted)
