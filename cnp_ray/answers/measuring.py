"""From a set of nodes to the answer about it, whether a search found it or a user gave it."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cnp_ray._support.exact import Number
from cnp_ray._support.progress import Observer
from cnp_ray.answers.explaining import Explanation, explain
from cnp_ray.answers.request import Job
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
    """A solution with its exact figures and its explanation. Nodes are indices."""

    job: Job
    found: Found  # if it was not searched for, its trajectory is empty
    exact: dict[str, Number]  # by the names of the attributes of `Result`
    component_sizes: list[int]
    explanation: Explanation
    bound: Number | None
    violation: str | None  # how given nodes break the limit
    loss: Loss | None  # with sources
    change: Change | None  # with a start

    @property
    def optimal(self) -> bool:
        return self.exact["objective"] == self.bound

    def substitutes(self) -> Iterator[tuple[int, tuple[Hashable, Number] | None]]:
        """The first nodes, each with its substitute as programs get it, and the objective then."""
        nodes, _, _, swaps = self.explanation
        for node, (other, value) in zip(nodes, swaps, strict=False):
            if other is None or value is None:
                yield node, None
            else:
                yield node, (self.job.graph._reference(other), value)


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
    violation = None if found.trajectory else formulation.limit_violation(residual)
    sizes = residual.shown_sizes.tolist()
    return SolveAnswer(job, found, exact, sizes, explanation, bound, violation, loss, change)
