"""Compiles the kernels that a request needs, or loads them, before any clock starts."""

import itertools
from collections.abc import Iterable

import numpy as np

from cnp_ray._support.jit import compiling
from cnp_ray.graph.model import build_graph
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.baselines import adaptive_degree, usual_orders
from cnp_ray.search.protocol import Problem
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.scoring import CompiledResidualGraph, Scoring
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import Configuration

RING_SIZE = 24
_CLASSIC = FewestPairs(3)


def warm_up(
    chosen: Iterable[Configuration], formulations: Iterable[Formulation] = (_CLASSIC,)
) -> None:
    """Run each kind of variant on a small ring, for long enough to call all its kernels."""
    cases = {c.kernels(q): (c, q) for c, q in itertools.product(chosen, formulations)}
    for kernels, (configuration, formulation) in cases.items():
        problem = _on_the_ring(formulation)
        asked = problem._formulation
        with compiling(kernels):
            scoring = Scoring(problem)
            for residual in (CompiledResidualGraph(scoring, np.arange(count)) for count in (0, 1)):
                asked.violation(residual)
                asked.objective(residual)
            if not configuration.is_plug_in:
                stopping = StoppingCriterion(None, max_iterations=3 if asked.is_classic else 12)
                Recorder(problem, stopping).execute(configuration.factory())


def warm_up_explaining(formulation: Formulation) -> None:
    """Likewise for what is said about a solution, wherever that was found."""
    problem = _on_the_ring(formulation)
    with compiling(f"explaining-{formulation.kind}"):
        hubs = problem._formulation.head(problem.graph, adaptive_degree(problem))
        residual = CompiledResidualGraph(Scoring(problem), hubs)
        problem._formulation.objective(residual)
        problem._formulation.worths(residual)


def warm_up_baselines() -> None:
    problem = _on_the_ring(_CLASSIC)
    with compiling("baselines"):
        usual_orders(problem, lambda: False)
        _CLASSIC.forest(ResidualGraph(problem.graph))


def _on_the_ring(formulation: Formulation) -> Problem:
    nodes, asked = np.arange(RING_SIZE), formulation.warm_up_instance(RING_SIZE)
    ring = build_graph(range(RING_SIZE), nodes, np.roll(nodes, 1))
    return Problem(ring, asked.k or RING_SIZE, 0, np.ones(RING_SIZE, bool), _asked=asked)
