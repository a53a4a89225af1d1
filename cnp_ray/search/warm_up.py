"""Compiles the kernels that a request needs, or loads them, before any clock starts."""

import itertools
from collections.abc import Iterable

import numpy as np

from cnp_ray._support.jit import compiled, compiling
from cnp_ray.graph.model import build_graph
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation, SetFormulation
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.baselines import baseline_for, usual_orders
from cnp_ray.search.configuration import Configuration
from cnp_ray.search.problem_data import ProblemData, problem_for
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.scoring import CompiledResidualGraph, Scoring
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.substitutes import substitutes
from cnp_ray.search.variants import BuiltIn

RING_SIZE = 24
_CLASSIC = FewestPairs(3)

_loaded: set[str] = set()  # the sets of kernels that this process has ready


def warm_up(
    chosen: Iterable[Configuration], formulations: Iterable[Formulation] = (_CLASSIC,)
) -> None:
    """Run each kind of variant on a small ring, for long enough to call all its kernels."""
    cases = {
        configuration.kernels(formulation): (configuration, formulation)
        for configuration, formulation in itertools.product(chosen, formulations)
    }
    for kernels, (configuration, formulation) in cases.items():
        if kernels not in _loaded or kernels not in compiled():
            with compiling(kernels):
                _score_and_search(configuration, _on_the_ring(formulation))
            _loaded.add(kernels)


def _score_and_search(configuration: Configuration, problem: ProblemData) -> None:
    formulation = problem.formulation
    scoring = Scoring(problem)
    for count in (0, 1):  # with hops, a second solution is scored by other kernels than the first
        residual = CompiledResidualGraph(scoring, np.flatnonzero(problem.deletable)[:count])
        formulation.violation(residual)
        formulation.objective(residual)
    if isinstance(configuration, BuiltIn):
        stopping = StoppingCriterion(None, max_iterations=3 if formulation.is_classic else 12)
        Recorder(problem, stopping).execute(configuration.factory())


def warm_up_explaining(formulation: SetFormulation) -> None:
    """Compile or load the kernels that explain a solution."""
    formulation = formulation.warm_up_instance(RING_SIZE)
    problem = _on_the_ring(formulation)
    with compiling(f"explaining-{formulation.kind}-{formulation.noun}"):
        solution = np.flatnonzero(problem.deletable)[:3]
        if baseline := baseline_for(formulation):
            solution = baseline.solution(problem, lambda: False)
        residual = CompiledResidualGraph(Scoring(problem), solution)
        formulation.objective(residual)
        formulation.worths(residual)
        next(substitutes(Scoring(problem), residual.deleted.tolist()), None)


def warm_up_baselines() -> None:
    """Compile or load the kernels that make and score the usual orders of deletion."""
    problem = _on_the_ring(_CLASSIC)
    with compiling("baselines"):
        usual_orders(problem, lambda: False)
        _CLASSIC.forest(ResidualGraph(problem.graph))


def _on_the_ring(formulation: Formulation) -> ProblemData:
    formulation = formulation.warm_up_instance(RING_SIZE)
    nodes = np.arange(formulation.first_link or RING_SIZE)
    # Each node reaches two steps, so that three deletions leave a giant component.
    tails = np.tile(nodes, 2)
    heads = np.append(nodes + 1, nodes + 2) % len(nodes)
    if formulation.delete:
        tails = np.append(tails, heads)
        heads = np.tile(np.arange(len(nodes), RING_SIZE), 2)
    return problem_for(build_graph(range(RING_SIZE), tails, heads), formulation)
