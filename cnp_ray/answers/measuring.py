"""From a set of nodes to the answer about it, whether a search found it or a user gave it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.exact import Number, plain
from cnp_ray._support.progress import Observer
from cnp_ray.answers.explaining import Explanation, explain
from cnp_ray.answers.listing import listed
from cnp_ray.answers.request import Job
from cnp_ray.answers.result import Result
from cnp_ray.answers.supply import Loss
from cnp_ray.graph.model import Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.supply import LeastSupply
from cnp_ray.search.stopping import Found


class Change(NamedTuple):
    """How a solution differs from the one that its search began with."""

    objective: Number  # of the start
    kept: Nodes
    dropped: Nodes
    added: Nodes

    @classmethod
    def between(cls, start: Nodes, objective: Number, end: Nodes) -> "Change":
        differences = np.setdiff1d(start, end), np.setdiff1d(end, start)
        return cls(objective, np.intersect1d(start, end), *differences)


@dataclass(frozen=True)
class SolveAnswer:
    """A `Result`, with the exact numbers and the node indices that the outputs need."""

    job: Job
    result: Result
    exact: dict[str, Number]  # by the names of the result's attributes
    explanation: Explanation
    solution: Nodes
    bound: Number | None
    loss: Loss | None  # with sources
    change: Change | None  # with a start


def measured(
    job: Job,
    found: Found,
    pairs_before: Number,
    observer: Observer,
    bound: Number | None = None,
    change: Change | None = None,
) -> SolveAnswer:
    """Measure and explain a solution. If it was not searched for, its trajectory is empty."""
    graph, formulation = job.graph, job.formulation
    residual = ResidualGraph(graph, found.nodes)
    if formulation.is_slow_to_score:  # a run has counted this exactly already
        objective = after = (
            found.trajectory[-1].objective if found.trajectory else formulation.pairs(residual)
        )
    else:
        objective, after = formulation.objective(residual), formulation.pairs(residual)
    exact = {
        "objective": objective,
        "pairs_before": pairs_before,
        "pairs_after": after,
        "cost": formulation.cost_of(residual),
        "largest_component": formulation.largest_component(residual)[0],
    }
    if found.trajectory and objective == formulation.least_objective(graph):
        bound = objective
    explanation = explain(job, residual, found.interrupted, observer)
    loss = Loss.of(formulation, residual) if isinstance(formulation, LeastSupply) else None
    if loss:
        exact |= {"lost": loss.lost, "never_supplied": loss.never}
    if change:
        exact["start_objective"] = change.objective
    numbers: dict[str, Any] = {name: plain(value) for name, value in exact.items()}
    keys = list(map(graph._reference, explanation.nodes))
    result = Result(
        **listed(graph, found.nodes),
        component_sizes=residual.shown_sizes.tolist(),
        cut_off=[graph.labels[node] for node in loss.cut_off.tolist()] if loss else None,
        trajectory=[step._replace(objective=plain(step.objective)) for step in found.trajectory],
        interrupted=found.interrupted,
        worth=dict(zip(keys, map(plain, explanation.worths), strict=False)),
        substitutes={
            key: None if other is None or value is None else (graph._reference(other), plain(value))
            for key, (other, value) in zip(keys, explanation.substitutes, strict=False)
        },
        baselines={name: plain(value) for name, value in explanation.baselines.items()},
        lower_bound=None if bound is None else plain(bound),
        optimal=objective == bound,
        protected=formulation.protected.references(graph) if formulation.protected else [],
        violation=None if found.trajectory else formulation.limit_violation(residual),
        **numbers,
    )
    return SolveAnswer(job, result, exact, explanation, found.nodes, bound, loss, change)
