"""`rank`: from a graph to an order in which to delete its nodes."""

import signal
import time
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.exact import Number
from cnp_ray._support.progress import Observer, stop_requests
from cnp_ray.answers.request import Job
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.node_values import Units
from cnp_ray.problems.ranking import SmallestArea

MILESTONES = (50, 10, 1)  # in % of the measure's intact value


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
    """An order with its exact curve, and the usual orders to compare it with."""

    job: Job
    order: ScoredOrder
    exact_curve: list[Number]  # in the user's own units
    baselines: dict[str, ScoredOrder]
    interrupted: bool

    def bare(self) -> dict[str, Any]:
        """The order and its area alone, as fields of a JSON file."""
        order = self.job.elements.listed_for_file(self.order.nodes)
        return {"area": float(self.order.area), **order}

    def figures(self) -> dict[str, Any]:
        """What the JSON output and `Ranking` both say of the order, other than its curve."""
        assert isinstance(self.job.formulation, SmallestArea)
        return {
            "area": float(self.order.area),
            "baselines": {name: float(order.area) for name, order in self.baselines.items()},
            "measure": self.job.formulation.measure,
            "deletions_to": {percent: self.order.deletions_to(percent) for percent in MILESTONES},
            "interrupted": self.interrupted,
        }


def rank_job(job: Job, observer: Observer) -> RankAnswer:
    """Score the usual orders, then search from the best of them, so as never to be worse."""
    from cnp_ray.search.baselines import usual_orders
    from cnp_ray.search.warm_up import warm_up_baselines

    graph = job.graph
    formulation = job.formulation
    assert isinstance(formulation, SmallestArea)
    warm_up_baselines()
    began = time.thread_time()
    with stop_requests([signal.SIGINT]) as stop_asked:
        baselines = {
            name: ScoredOrder.of(graph, formulation, nodes)
            for name, nodes in usual_orders(job.problem(), stop_asked).items()
        }
        best = min(baselines.values(), key=lambda order: order.area)
        interrupted = stop_asked()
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
    return RankAnswer(job, best, formulation.values(best.curve), baselines, interrupted)
