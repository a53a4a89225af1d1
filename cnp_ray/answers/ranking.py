"""`rank`: one graph, and an order in which to delete its nodes."""

import signal
import time
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import plain
from cnp_ray._support.progress import stop_requests
from cnp_ray.answers.result import Ranking
from cnp_ray.answers.searching import (
    DEFAULT_T_MAX,
    Found,
    callers_graph,
    choose_workers,
    deletable_nodes,
    search,
)
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.instances.questions import completed
from cnp_ray.instances.selection import Instance
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.ranking import SmallestArea, checked_measure
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import LoggingObserver, Observer
from cnp_ray.search.stopping import checked_stopping
from cnp_ray.search.variants import ANNEALING, configurations

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.backend import RayBackend

MILESTONES = (50, 10, 1)  # in % of the intact measure


def rank(
    graph: Any,
    measure: str = "pairs",
    t_max: float | None = None,
    seed: int = 0,
    *,
    cost: Any = None,
    weight: Any = None,
    max_iterations: int | None = None,
    protected: Iterable[Hashable] = (),
    workers: int | None = None,
    address: str | None = None,
) -> Ranking:
    """Order the nodes so that deleting them in turn leaves the least area under a curve.

    The curve is that of the connected "pairs" or of the "largest" component. With `cost`, the
    area is over the cost spent, not the number of nodes. The other arguments are as in `solve`.

    The order serves all budgets at once, so its first k nodes may do worse than `solve` at that k.
    """
    observer = LoggingObserver()
    network = callers_graph(graph, observer)
    asked = completed(ProblemOptions(cost=cost, weight=weight), network, "the graph")
    backend, count = choose_workers(workers, address, observer)
    plan = plan_rank(network, asked, measure, t_max, seed, max_iterations, protected, count)
    return carry_out_rank(plan, backend, observer)


def plan_rank(
    graph: Graph,
    asked: ProblemOptions,
    measure: str,
    t_max: float | None,
    seed: int,
    max_iterations: int | None,
    protected: Iterable[Hashable],
    workers: int,
) -> Plan:
    measure = checked_measure(measure)
    budget = checked_stopping(t_max, max_iterations, DEFAULT_T_MAX)
    seed, deletable = whole_number("seed", seed, 0), deletable_nodes(graph, protected)
    formulation = SmallestArea(int(deletable.sum()), asked.cost, asked.weight, by=measure)
    if infeasibility := formulation.infeasibility(graph, deletable):
        raise InputError(infeasibility)
    instances, seeds = [Instance("graph", graph, formulation)], range(seed, seed + workers)
    return Plan(instances, configurations(ANNEALING), seeds, budget, deletable=deletable)


def carry_out_rank(plan: Plan, backend: "RayBackend | None", observer: Observer) -> Ranking:
    """The search starts from the best baseline, so it is never worse than any."""
    from cnp_ray.search.baselines import usual_orders
    from cnp_ray.search.warm_up import warm_up_baselines

    graph, formulation = plan.instances[0].graph, plan.instances[0].formulation
    assert isinstance(formulation, SmallestArea)
    warm_up_baselines()
    began = time.thread_time()
    with stop_requests([signal.SIGINT]) as stop_asked:
        orders = usual_orders(plan.problem(0), stop_asked)
        curves = {
            name: formulation.curve(ResidualGraph(graph, order)) for name, order in orders.items()
        }
        areas = {name: formulation.area(orders[name], curve) for name, curve in curves.items()}
        found = Found([], orders[min(areas, key=areas.__getitem__)].astype(np.int32), stop_asked())
    if not found.interrupted:
        budget = plan.stopping.less(time.thread_time() - began)
        try:
            found = search(replace(plan, stopping=budget, start=found.nodes), backend, observer)
        except KeyboardInterrupt:
            found = found._replace(interrupted=True)
    curve = formulation.curve(ResidualGraph(graph, found.nodes))
    values = formulation.values(curve)
    return Ranking(
        nodes=[graph.labels[node] for node in found.nodes.tolist()],
        area=float(formulation.area(found.nodes, curve)),
        baselines={name: float(area) for name, area in areas.items()},
        measure=formulation.by,
        curve=list(map(plain, values)),
        deletions_to={percent: _deletions_to(curve, percent) for percent in MILESTONES},
        interrupted=found.interrupted,
        _formulation=formulation,
        _order=found.nodes,
        _exact_curve=values,
        _baselines={name: (orders[name], curve) for name, curve in curves.items()},
    )


def _deletions_to(curve: Nodes, percent: int) -> int | None:
    count = int(np.count_nonzero(curve > int(curve[0]) * percent // 100))
    return count if count < len(curve) else None
