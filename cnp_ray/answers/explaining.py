"""Explains a solution: each node's worth and substitute, and what a simple rule would achieve."""

import math
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cnp_ray._support.exact import Number
from cnp_ray._support.faults import dispensable
from cnp_ray._support.progress import Observer, stop_requests
from cnp_ray.answers.request import Job
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import SetFormulation
from cnp_ray.search.stopping import CountAbandoned

if TYPE_CHECKING:
    from cnp_ray.search.baselines import Baseline
    from cnp_ray.search.scoring import Scoring
    from cnp_ray.search.substitutes import Substitute

# Substitutes, and with hops all counts, can take long. They get this share of t_max, but at least
# this time. More would explain more nodes of a large solution, and overrun t_max further.
COUNTING_SHARE = 0.08
LEAST_COUNTING_S = 0.8
_MARGIN = 0.07  # of that time is kept back, as a count notices its deadline only now and then


@dataclass
class Explanation:
    """A part stays empty if the problem lacks it, or if it could not be worked out in time."""

    nodes: list[int]  # the solution, highest worth first if the worths are known
    worths: list[Number] = field(default_factory=list)
    baselines: "dict[Baseline, Number]" = field(default_factory=dict)  # with their objectives
    substitutes: "list[Substitute]" = field(default_factory=list)  # of the first nodes

    @property
    def baselines_by_name(self) -> dict[str, Number]:
        return {baseline.name: objective for baseline, objective in self.baselines.items()}


def counting_time(t_max: float | None) -> float:
    """The CPU seconds that explaining may take."""
    return math.inf if t_max is None else max(LEAST_COUNTING_S, COUNTING_SHARE * t_max)


def explain(job: Job, residual: ResidualGraph, is_hurried: bool, observer: Observer) -> Explanation:
    """The explanation of a solution. It never raises, so that the solution cannot be lost.

    `is_hurried` cuts its time to the minimum, as after Ctrl-C.
    """
    explanation = Explanation(residual.deleted.tolist())
    seconds = counting_time(0 if is_hurried else job.stopping.t_max)
    with (
        stop_requests([signal.SIGINT]) as stop_asked,
        dispensable("a part of its explanation", observer.notify),
    ):
        missing = _fill_in(explanation, job, residual, seconds, stop_asked)
        if missing:
            observer.notify(
                f"There was no time to count {' and '.join(missing)}. "
                f"Explaining gets {COUNTING_SHARE:.0%} of t_max, so a larger one helps."
            )
    return explanation


def _fill_in(
    explanation: Explanation,
    job: Job,
    residual: ResidualGraph,
    seconds: float,
    stop_asked: Callable[[], bool],
) -> list[str]:
    """Work out one part after another. Returns the names of those for which time ran out."""
    from cnp_ray.search.baselines import baseline_for
    from cnp_ray.search.scoring import CompiledResidualGraph, Scoring
    from cnp_ray.search.warm_up import warm_up_explaining

    formulation = job.formulation
    assert isinstance(formulation, SetFormulation)
    problem = job.problem()
    baseline = baseline_for(formulation)
    baseline_names = [baseline.name] if baseline else []
    warm_up_explaining(formulation)

    began = time.thread_time()
    deadline = began + (1 - _MARGIN) * seconds
    scoring = Scoring(problem, lambda: stop_asked() or time.thread_time() > deadline)
    if formulation.is_slow_to_score:
        residual = CompiledResidualGraph(scoring, residual.deleted)
    try:
        _sort_by_worth(explanation, formulation.worths(residual))
    except CountAbandoned:
        return ["the nodes' worth", *baseline_names]
    try:
        if baseline:
            usual = CompiledResidualGraph(scoring, baseline.solution(problem, stop_asked))
            explanation.baselines[baseline] = formulation.objective(usual)
    except CountAbandoned:
        return baseline_names
    _add_substitutes(explanation, scoring, began, deadline)
    return []


def _sort_by_worth(explanation: Explanation, worths: list[Number]) -> None:
    if worths:
        places = sorted(range(len(worths)), key=worths.__getitem__, reverse=True)
        explanation.nodes = [explanation.nodes[place] for place in places]
        explanation.worths = [worths[place] for place in places]


def _add_substitutes(
    explanation: Explanation, scoring: "Scoring", began: float, deadline: float
) -> None:
    """Add the next substitute for as long as it is likely to end by the deadline.

    Finding one cannot be stopped. Each is taken to last as long as the one before, and the first as
    long as all work since `began`.
    """
    from cnp_ray.search.substitutes import substitutes

    remaining = substitutes(scoring, explanation.nodes)
    while True:
        now = time.thread_time()
        expected_end = now + (now - began)
        if expected_end >= deadline or (substitute := next(remaining, None)) is None:
            return
        explanation.substitutes.append(substitute)
        began = now
