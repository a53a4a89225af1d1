"""From a set of nodes to the answer about it, whether a search found it or a user gave it."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.exact import Number
from cnp_ray._support.faults import dispensable
from cnp_ray._support.progress import Observer
from cnp_ray.answers.explaining import Explanation, explain
from cnp_ray.answers.request import Job
from cnp_ray.graph.model import Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Effects, SetFormulation
from cnp_ray.search.stopping import Found


class Change(NamedTuple):
    """How a solution differs from the one that its search began with."""

    objective: Number  # of the start
    kept: Nodes
    dropped: Nodes
    added: Nodes

    @classmethod
    def between(cls, start: Nodes, objective: Number, end: Nodes) -> "Change":
        return cls(
            objective,
            kept=np.intersect1d(start, end),
            dropped=np.setdiff1d(start, end),
            added=np.setdiff1d(end, start),
        )


@dataclass(frozen=True)
class SolveAnswer:
    """A solution with its exact figures and its explanation. Nodes are indices."""

    job: Job
    found: Found  # if it was not searched for, its trajectory is empty
    exact: dict[str, Number]  # the objective and all other figures, by their names in JSON
    node_lists: Mapping[str, Nodes]  # of the formulation's `Effects`
    component_sizes: list[int]
    explanation: Explanation
    bound: Number | None
    violation: str | None  # how given nodes break the limit
    change: Change | None  # with a start

    @property
    def optimal(self) -> bool:
        return self.exact["objective"] == self.bound

    @property
    def interrupted(self) -> bool:
        return self.found.interrupted

    def bare(self) -> dict[str, Any]:
        """The solution and its objective alone, as fields of a JSON file."""
        solution = self.job.elements.listed_for_file(self.found.nodes)
        return {"objective": self.exact["objective"], **solution}

    def substitutes(self) -> Iterator[tuple[int, tuple[Hashable, Number] | None]]:
        """The first nodes, each with its substitute as programs get it, and the objective then."""
        explanation = self.explanation
        for node, (other, value) in zip(explanation.nodes, explanation.substitutes, strict=False):
            if other is None or value is None:
                yield node, None
            else:
                yield node, (self.job.elements.reference(other), value)


def measured(
    job: Job,
    found: Found,
    intact: ResidualGraph,
    observer: Observer,
    bound: Number | None = None,
    change: Change | None = None,
) -> SolveAnswer:
    """Measure and explain a solution. If it was not searched for, its trajectory is empty."""
    formulation = job.formulation
    assert isinstance(formulation, SetFormulation)
    residual = ResidualGraph(job.graph, found.nodes)
    if formulation.is_slow_to_score and found.trajectory:
        objective = found.trajectory[-1].objective  # a run has counted it exactly already
    else:
        objective = formulation.objective(residual)
    if found.trajectory and objective == formulation.least_objective(job.graph):
        bound = objective

    effects = Effects()
    with dispensable("its other figures", observer.notify):
        effects = formulation.effects(intact, residual, objective)
    largest, _ = formulation.largest_component(residual)
    exact = {
        "objective": objective,
        "cost": formulation.cost_of(residual),
        "largest_component": largest,
        **effects.figures,
    }
    if change:
        exact["start_objective"] = change.objective
    return SolveAnswer(
        job,
        found,
        exact,
        effects.node_lists,
        residual.shown_sizes(job.elements.network.node_count).tolist(),
        explain(job, residual, found.interrupted, observer),
        bound,
        violation=None if found.trajectory else formulation.limit_violation(residual),
        change=change,
    )
