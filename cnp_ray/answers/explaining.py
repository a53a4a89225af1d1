"""Explains a solution: each node's worth and substitute, and what a simple rule would achieve."""

import math
import signal
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from cnp_ray._support.exact import Number
from cnp_ray._support.progress import Observer, stop_requests
from cnp_ray.answers.request import Job
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import SetFormulation

if TYPE_CHECKING:
    from cnp_ray.search.substitutes import Substitute

# Substitutes, and with hops all counts, can take long. They get this share of t_max, but at least
# this time.
COUNTING_SHARE, LEAST_COUNTING_S = 0.08, 0.8
_MARGIN = 0.07  # of that time is kept back, as a count notices its deadline only now and then


class Explanation(NamedTuple):
    nodes: list[int]  # the solution, highest worth first if the worths are known
    worths: list[Number]
    baselines: dict[str, Number]  # the objective of each simple rule, by its name
    substitutes: "list[Substitute]"  # of the first nodes


def counting_time(t_max: float | None) -> float:
    """The CPU seconds that explaining may take."""
    return math.inf if t_max is None else max(LEAST_COUNTING_S, COUNTING_SHARE * t_max)


def explain(job: Job, residual: ResidualGraph, is_hurried: bool, observer: Observer) -> Explanation:
    """The explanation of a solution. Parts that cannot be counted in time stay empty.

    `is_hurried` cuts that time to its minimum, as after Ctrl-C.
    """
    from cnp_ray.search.baselines import rule_name, usual_solution
    from cnp_ray.search.scoring import CompiledResidualGraph, CountAbandoned, Scoring
    from cnp_ray.search.substitutes import substitutes
    from cnp_ray.search.warm_up import warm_up_explaining

    problem, formulation = job.problem(), job.formulation
    assert isinstance(formulation, SetFormulation)
    found, rule = Explanation(residual.deleted.tolist(), [], {}, []), rule_name(problem)
    with stop_requests([signal.SIGINT]) as stop_asked:
        warm_up_explaining(formulation)
        began = time.thread_time()
        deadline = began + (1 - _MARGIN) * counting_time(0 if is_hurried else job.stopping.t_max)
        scoring = Scoring(problem, lambda: stop_asked() or time.thread_time() > deadline)
        if formulation.is_slow_to_score:
            residual = CompiledResidualGraph(scoring, residual.deleted)
        try:
            worths = formulation.worths(residual)
            places = sorted(range(len(worths)), key=worths.__getitem__, reverse=True)
            ordered = residual.deleted[places].tolist()
            found = found._replace(nodes=ordered, worths=[worths[place] for place in places])
            usual = CompiledResidualGraph(scoring, usual_solution(problem, stop_asked))
            found.baselines[rule] = formulation.objective(usual)
            swaps = substitutes(scoring, found.nodes)
            found.substitutes.extend(_while_they_fit(swaps, began, deadline))
        except CountAbandoned:
            missing = rule if found.worths else f"the nodes' worth and {rule}"
            observer.notify(
                f"There was no time to count {missing}. "
                f"Explaining gets {COUNTING_SHARE:.0%} of t_max, so a larger one helps."
            )
    return found


def _while_they_fit(
    swaps: "Iterator[Substitute]", began: float, deadline: float
) -> "Iterator[Substitute]":
    """The next substitute, as long as it is likely to end by the deadline. It cannot be stopped.

    Each is taken to last as long as the one before, and the first as all work since `began`.
    """
    while 2 * (now := time.thread_time()) - began < deadline and (swap := next(swaps, None)):
        yield swap
        began = now
