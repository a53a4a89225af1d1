"""What a user asks of `solve` or `rank`, and the checked job that it becomes on one graph.

The commands and the Python functions fill in the same `Request`, so they cannot drift apart.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number
from cnp_ray._support.progress import Observer
from cnp_ray.answers.supply import supply_advice
from cnp_ray.graph.model import Graph, Nodes, indices_of
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.instances.standard import with_standard_values
from cnp_ray.problems.formulation import Formulation, SetFormulation
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.search.naming import check_usable, configurations
from cnp_ray.search.protocol import Problem, problem_for
from cnp_ray.search.stopping import Found, StoppingCriterion, checked_stopping
from cnp_ray.search.variants import ANNEALING, Configuration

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

    def job(
        self,
        graph: Graph,
        observer: Observer,
        graph_name: str = "the graph",
        defaults: Mapping[str, str] | None = None,
    ) -> "Job":
        """Check the request against a graph. `defaults` are the options of a benchmark case."""
        graph = self.options.graph_to_search(graph)
        options = with_standard_values(
            self.options.with_defaults(defaults or {}), graph, graph_name, observer.notify
        )
        formulation = options.formulation(graph, graph_name)
        if advice := supply_advice(graph._network, formulation):
            observer.notify(advice)
        stopping = checked_stopping(self.t_max, self.max_iterations, DEFAULT_T_MAX)
        seed, configuration = whole_number("seed", self.seed, 0), self._configuration(formulation)
        if reason := formulation.infeasibility(graph):
            raise InputError(reason)
        start = self._start(graph, formulation)
        formulation.check_time(graph, stopping.t_max)
        backend, workers = self._backend(observer)
        if self.cooperate and workers == 1:
            raise InputError("Cooperation needs at least 2 workers.")
        seeds = range(seed, seed + workers)
        return Job(self, graph, formulation, configuration, seeds, stopping, backend, start)

    def _configuration(self, formulation: Formulation) -> Configuration:
        options = formulation.options.keys()
        chosen = configurations(self.variant, cooperate=self.cooperate, options=options)
        if len(chosen) != 1:
            raise InputError(f"solve takes one variant, and {self.variant!r} names {len(chosen)}.")
        check_usable(chosen, options)
        return chosen[0]

    def _start(self, graph: Graph, formulation: Formulation) -> Nodes | None:
        """The starting solution as node indices, once it is known to be feasible."""
        if self.start is None:
            return None
        nodes: Nodes = indices_of(graph, self.start, "Starting solution")
        if self.start_is_ranking:
            assert isinstance(formulation, SetFormulation)
            allowed = nodes[formulation.deletable(graph)[nodes]]
            order = np.array(list(dict.fromkeys(allowed.tolist())), np.int32)
            nodes = formulation.solution_from_order(graph, order)
        nodes = np.unique(nodes)
        violation = formulation.violation(residual := ResidualGraph(graph, nodes))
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

        backend = choose_backend(workers, self.address, observer.notify)
        cores = backend.check()
        return backend, workers or cores or 1


@dataclass(frozen=True)
class Job:
    """A checked request: everything that a search of one graph needs."""

    request: Request = field(repr=False)
    graph: Graph  # the one that is searched: for links, the network's subdivision
    formulation: Formulation
    configuration: Configuration
    seeds: range  # one for each worker
    stopping: StoppingCriterion
    backend: "RayBackend | None"  # None for a search in this process
    start: Nodes | None = None
    start_objective: Number | None = None  # if it is known, so that it is not scored again

    def problem(self, run_seed: int = 0) -> Problem:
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
