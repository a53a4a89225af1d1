"""Compiles the kernels that a request needs, or loads them, before any clock starts."""

import itertools
from collections.abc import Iterable

import numpy as np

from cnp_ray._support.jit import compiling
from cnp_ray.graph.model import build_graph
from cnp_ray.graph.residual import Remains
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.problems.question import Question
from cnp_ray.search.baselines import adaptive_degree, usual_orders
from cnp_ray.search.protocol import Problem
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.scoring import CompiledRemains, Scoring
from cnp_ray.search.stopping import Budget
from cnp_ray.search.variants import Configuration

RING_SIZE = 24
_CLASSIC = FewestPairs(3)


def warm_up(chosen: Iterable[Configuration], questions: Iterable[Question] = (_CLASSIC,)) -> None:
    """Run each kind of variant on a small ring, for long enough to call all its kernels."""
    cases = {c.kernels(q): (c, q) for c, q in itertools.product(chosen, questions)}
    for kernels, (configuration, question) in cases.items():
        problem = _on_the_ring(question)
        asked = problem._question
        with compiling(kernels):
            scoring = Scoring(problem)
            for remains in (CompiledRemains(scoring, np.arange(count)) for count in (0, 1)):
                asked.breach(remains)
                asked.objective(remains)
            if not configuration.is_plug_in:
                budget = Budget(None, max_iterations=3 if asked.is_classic else 12)
                Recorder(problem, budget).execute(configuration.factory())


def warm_up_explaining(question: Question) -> None:
    """Likewise for what is said about a solution, wherever that was found."""
    problem = _on_the_ring(question)
    with compiling(f"explaining-{question.kind}"):
        hubs = problem._question.head(problem.graph, adaptive_degree(problem))
        remains = CompiledRemains(Scoring(problem), hubs)
        problem._question.objective(remains)
        problem._question.worths(remains)


def warm_up_baselines() -> None:
    problem = _on_the_ring(_CLASSIC)
    with compiling("baselines"):
        usual_orders(problem, lambda: False)
        _CLASSIC.forest(Remains(problem.graph))


def _on_the_ring(question: Question) -> Problem:
    nodes, asked = np.arange(RING_SIZE), question.miniature(RING_SIZE)
    ring = build_graph(range(RING_SIZE), nodes, np.roll(nodes, 1))
    return Problem(ring, asked.k or RING_SIZE, 0, np.ones(RING_SIZE, bool), _asked=asked)
