"""What each node of a solution is worth, and what taking the hubs would have done."""

import math
import signal
import time
from typing import NamedTuple

from cnp_ray._support.exact import Number
from cnp_ray._support.progress import stop_requests
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import Observer

COUNTING_SHARE, LEAST_COUNTING_S = 0.08, 0.8  # of t_max, for counts that may take long


class Explanation(NamedTuple):
    nodes: list[int]  # by their worth, if that is known
    worths: list[Number]
    baselines: dict[str, Number]


def counting_time(t_max: float | None) -> float:
    return math.inf if t_max is None else max(LEAST_COUNTING_S, COUNTING_SHARE * t_max)


def explain(
    plan: Plan, residual: ResidualGraph, is_hurried: bool, observer: Observer
) -> Explanation:
    """A part whose counts would take too long stays empty."""
    from cnp_ray.search.baselines import ADAPTIVE_DEGREE, adaptive_degree
    from cnp_ray.search.scoring import CompiledResidualGraph, CountAbandoned, Scoring
    from cnp_ray.search.warm_up import warm_up_explaining

    problem, found = plan.problem(0), Explanation(residual.deleted.tolist(), [], {})
    formulation, t_max = problem._formulation, 0 if is_hurried else plan.stopping.t_max
    with stop_requests([signal.SIGINT]) as stop_asked:
        warm_up_explaining(formulation)
        deadline = time.thread_time() + counting_time(t_max)
        scoring = Scoring(problem, lambda: stop_asked() or time.thread_time() > deadline)
        if formulation.is_slow_to_score:
            residual = CompiledResidualGraph(scoring, residual.deleted)
        try:
            worths = formulation.worths(residual)
            places = sorted(range(len(worths)), key=worths.__getitem__, reverse=True)
            found = Explanation(residual.deleted[places].tolist(), [worths[i] for i in places], {})
            hubs = formulation.head(residual.graph, adaptive_degree(problem))
            found.baselines[ADAPTIVE_DEGREE] = formulation.objective(
                CompiledResidualGraph(scoring, hubs)
            )
        except CountAbandoned:
            missing = ADAPTIVE_DEGREE if found.worths else f"the nodes' worth and {ADAPTIVE_DEGREE}"
            observer.notify(
                f"There was no time to count {missing}. "
                f"Explaining gets {COUNTING_SHARE:.0%} of t_max, so a larger one helps."
            )
    return found
