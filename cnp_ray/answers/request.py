"""What a user asks of `solve` or `rank`, and the checked job that it becomes on one graph.

The commands and the Python functions fill in the same `Request`, so they cannot drift apart.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number
from cnp_ray._support.progress import Observer
from cnp_ray.answers.advice import advice_for
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.instances.sources import Target
from cnp_ray.instances.standard import with_standard_values
from cnp_ray.problems.formulation import Formulation, SetFormulation
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.search.configuration import ANNEALING
from cnp_ray.search.naming import check_usable, configurations
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.problem_data import ProblemData, problem_for
from cnp_ray.search.stopping import Found, StoppingCriterion, checked_stopping
from cnp_ray.search.variants import BuiltIn

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.backend import RayBackend

DEFAULT_T_MAX = 10.0


@dataclass(frozen=True, kw_only=True)
class Request:
    """A problem and how to search for its solution, unchecked. `solve` documents the fields."""

    options: ProblemOptions
    t_max: float | None = None
    max_iterations: int | None = None
    seed: int = 0
    variant: str = ANNEALING
    start: Iterable[Any] | None = None
    start_is_ranking: bool = False  # then only as many of its nodes are taken as the limit allows
    start_is_removed: bool = False  # then it is only to be scored, and may break the limit
    workers: int | None = None
    address: str | None = None
    cooperate: bool = False
    prove: bool = False

    def job(self, target: Target, observer: Observer) -> "Job":
        """Check the request against a network."""
        elements = target.elements
        options = self.options.with_defaults(target.defaults)
        options = with_standard_values(options, elements, target.name, observer.notify)
        formulation = options.formulation(elements, target.name)
        if advice := advice_for(elements.network, formulation):
            observer.notify(advice)
        stopping = checked_stopping(self.t_max, self.max_iterations, DEFAULT_T_MAX)
        seed = whole_number("seed", self.seed, 0)
        configuration = self._configuration(formulation)
        if reason := formulation.infeasibility(elements.graph):
            raise InputError(reason)
        start = self._start(elements, formulation)
        formulation.check_time(elements.graph, stopping.t_max)
        backend, workers = self._backend(observer)
        if self.cooperate and workers == 1:
            raise InputError("Cooperation needs at least 2 workers.")
        seeds = range(seed, seed + workers)
        return Job(self, elements, formulation, configuration, seeds, stopping, backend, start)

    def _configuration(self, formulation: Formulation) -> BuiltIn | PlugIn:
        options = formulation.options.keys()
        chosen = configurations(self.variant, cooperate=self.cooperate, options=options)
        if len(chosen) != 1:
            raise InputError(f"solve takes one variant, and {self.variant!r} names {len(chosen)}.")
        check_usable(chosen, options)
        assert isinstance(chosen[0], BuiltIn | PlugIn), "only a plan file defines programs"
        return chosen[0]

    def _start(self, elements: Elements, formulation: Formulation) -> Nodes | None:
        """The starting solution as node indices, once it is known to be feasible."""
        if self.start is None:
            return None
        graph = elements.graph
        nodes: Nodes = elements.indices_of(self.start, "Starting solution")
        if self.start_is_ranking:
            assert isinstance(formulation, SetFormulation)
            allowed = nodes[formulation.deletable(graph)[nodes]]
            order = np.array(list(dict.fromkeys(allowed.tolist())), np.int32)
            nodes = formulation.solution_from_order(graph, order)
        nodes = np.unique(nodes)
        residual = ResidualGraph(graph, nodes)
        violation = formulation.violation(residual)
        if violation and not self.start_is_removed:
            raise InputError(f"The starting solution {violation}.")
        if violation and violation != formulation.limit_violation(residual):
            raise InputError(f"The set to remove {violation}.")
        return nodes

    def _backend(self, observer: Observer) -> tuple["RayBackend | None", int]:
        """The Ray to search on, or None for this process; and the number of workers."""
        workers = self.workers
        if workers is not None:
            workers = whole_number("workers", workers, 1, 100_000)
        if self.address in (None, "local") and workers in (None, 1):
            return None, 1
        from cnp_ray.runner.hosting.backend import choose_backend

        backend = choose_backend(workers, self.address, observer.notify).checked(observer.notify)
        cores = backend.access.cores if backend.access else None
        return backend, workers or cores or 1


@dataclass(frozen=True)
class Job:
    """A checked request: everything that a search of one graph needs."""

    request: Request = field(repr=False)
    elements: Elements
    formulation: Formulation
    configuration: BuiltIn | PlugIn
    seeds: range  # one for each worker
    stopping: StoppingCriterion
    backend: "RayBackend | None"  # None for a search in this process
    start: Nodes | None = None
    start_objective: Number | None = None  # if it is known, so that it is not scored again

    @property
    def graph(self) -> Graph:
        """The graph that is searched: for links, the network's subdivision."""
        return self.elements.graph

    def problem(self, run_seed: int = 0) -> ProblemData:
        """The job as a solver sees it."""
        return problem_for(self.graph, self.formulation, run_seed, self.start, self.start_objective)

    def search(self, observer: Observer) -> Found:
        """Run the variant once for each seed, and return the best run."""
        if self.backend is None:
            from cnp_ray.search.in_process import run_in_process

            seed = self.configuration.run_seed(
                self.graph.fingerprint, self.formulation, self.seeds[0]
            )
            return run_in_process(self.problem(seed), self.configuration, self.stopping, observer)
        from cnp_ray.instances.selection import Instance
        from cnp_ray.runner.code.bundle import bundles_of
        from cnp_ray.runner.execution import best_run
        from cnp_ray.runner.work.plan import Plan

        plan = Plan(
            [Instance("graph", self.graph, self.formulation)],
            [self.configuration],
            self.seeds,
            self.stopping,
            bundles=bundles_of([self.configuration]),
            start=self.start,
            start_objective=self.start_objective,
        )
        return best_run(plan, self.backend, observer)
