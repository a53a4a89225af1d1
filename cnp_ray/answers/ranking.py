"""`rank`: from a graph to an order in which to delete its nodes."""

import signal
import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.exact import Number, plain
from cnp_ray._support.progress import LoggingObserver, Observer, stop_requests
from cnp_ray.answers.listing import listed
from cnp_ray.answers.request import Job, Request, read_callers_graph
from cnp_ray.answers.result import Ranking
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.node_values import Units
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.ranking import SmallestArea
from cnp_ray.problems.registry import OPTIONS

MILESTONES = (50, 10, 1)  # in % of the measure's intact value


def rank(
    graph: Any,
    measure: str = "pairs",
    t_max: float | None = None,
    seed: int = 0,
    *,
    cost: Any = None,
    weight: Any = None,
    default_cost: float | str | None = None,
    default_weight: float | str | None = None,
    delete: str = "nodes",
    max_iterations: int | None = None,
    protected: Iterable[Hashable] | None = (),
    workers: int | None = None,
    address: str | None = None,
) -> Ranking:
    """Order the nodes so that deleting them in turn breaks the graph up soonest.

    This minimises the area under the curve of `measure`. The order serves all budgets at once, so
    its first k nodes may do worse than `solve` at that k. Ctrl-C returns the best order so far.

    Parameters
    ----------
    graph : path or graph
        Anything that `read_graph` takes.
    measure : {"pairs", "largest"}, default "pairs"
        What is to fall: the connected pairs, or the size of the largest component.
    t_max : float, optional
        CPU seconds of search. The default is 10, or no limit if `max_iterations` is given.
    seed : int, default 0
        The random seed.
    cost : str, path, mapping or Series, optional
        What deleting each node costs, as in `solve`. The area is then taken over the cost spent,
        and not over the number of nodes.
    weight : str, path, mapping or Series, optional
        What each node stands for, as in `solve`.
    default_cost : number, optional
        The cost of the nodes that `cost` leaves out.
    default_weight : number, optional
        The weight of the nodes that `weight` leaves out.
    delete : {"nodes", "edges"}, default "nodes"
        With ``"edges"``, the links are ordered, and `cost` and `protected` refer to them.
    max_iterations : int, optional
        Stop after this many iterations. Without `t_max`, a seed then always gives the same order.
    protected : iterable of labels, optional
        Nodes that may not be deleted. They are left out of the order.
    workers : int, optional
        Try this many seeds at once on Ray, from `seed` up, and keep the best.
    address : str, optional
        The ``"HOST:PORT"`` of a Ray cluster, or ``"auto"``.

    Returns
    -------
    Ranking
        The order, its curve and area, and the areas of the usual orders.

    Raises
    ------
    InputError
        If the graph or an option cannot be used, or if every node is protected.

    Examples
    --------
    >>> import cnp_ray, networkx
    >>> karate = networkx.karate_club_graph()
    >>> ranking = cnp_ray.rank(karate, max_iterations=5)
    >>> ranking.nodes[0], ranking.curve[:2]
    (0, [561, 361])
    >>> cnp_ray.solve(karate, k=3, start=ranking, max_iterations=5).objective
    200
    """
    measure = OPTIONS["measure"].parse(measure)  # None would pass for "not given"
    request = Request(
        options=ProblemOptions(
            measure=measure,
            cost=cost,
            weight=weight,
            default_cost=default_cost,
            default_weight=default_weight,
            delete=delete,
            protected=protected,
        ),
        t_max=t_max,
        max_iterations=max_iterations,
        seed=seed,
        workers=workers,
        address=address,
    )
    observer = LoggingObserver()
    searched = read_callers_graph(graph, request.options, observer)
    return rank_job(request.job(searched, observer), observer).ranking


class ScoredOrder(NamedTuple):
    """An order of node indices, with its curve as `SmallestArea.curve` gives it, and its area."""

    nodes: Nodes
    curve: Units
    area: Fraction

    @classmethod
    def of(cls, graph: Graph, formulation: SmallestArea, nodes: Nodes) -> "ScoredOrder":
        curve = formulation.curve(ResidualGraph(graph, nodes))
        return cls(nodes, curve, formulation.area(nodes, curve))

    def deletions_to(self, percent: int) -> int | None:
        """How many deletions bring the curve down to this share of its start, if any do."""
        count = int(np.count_nonzero(self.curve > int(self.curve[0]) * percent // 100))
        return count if count < len(self.curve) else None


@dataclass(frozen=True)
class RankAnswer:
    """A `Ranking`, with the exact numbers and the node indices that the outputs need."""

    job: Job
    ranking: Ranking
    order: ScoredOrder
    exact_curve: list[Number]  # in the user's own units
    baselines: dict[str, ScoredOrder]


def rank_job(job: Job, observer: Observer) -> RankAnswer:
    """Score the usual orders, then search from the best of them, so as never to be worse."""
    from cnp_ray.search.baselines import usual_orders
    from cnp_ray.search.warm_up import warm_up_baselines

    graph, formulation = job.graph, job.formulation
    assert isinstance(formulation, SmallestArea)
    warm_up_baselines()
    began = time.thread_time()
    with stop_requests([signal.SIGINT]) as stop_asked:
        baselines = {
            name: ScoredOrder.of(graph, formulation, nodes)
            for name, nodes in usual_orders(job.problem(), stop_asked).items()
        }
        best, interrupted = min(baselines.values(), key=lambda order: order.area), stop_asked()
    if not interrupted:
        from_best = replace(
            job,
            stopping=job.stopping.less(time.thread_time() - began),
            start=best.nodes.astype(np.int32),
            start_objective=formulation.objective_of_area(best.area),
        )
        try:
            _, nodes, interrupted = from_best.search(observer)
            best = ScoredOrder.of(graph, formulation, nodes)
        except KeyboardInterrupt:
            interrupted = True
    exact_curve = formulation.values(best.curve)
    ranking = Ranking(
        **listed(graph, best.nodes),
        area=float(best.area),
        baselines={name: float(order.area) for name, order in baselines.items()},
        measure=formulation.measure,
        curve=list(map(plain, exact_curve)),
        deletions_to={percent: best.deletions_to(percent) for percent in MILESTONES},
        interrupted=interrupted,
        protected=formulation.protected.references(graph) if formulation.protected else [],
    )
    return RankAnswer(job, ranking, best, exact_curve, baselines)
