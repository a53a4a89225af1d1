"""From the answers of `answers/` to the public `Result` and `Ranking`, and back to a start."""

import dataclasses
from collections.abc import Hashable
from typing import Any

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import plain
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.answers.ranking import RankAnswer
from cnp_ray.answers.request import Job
from cnp_ray.api.calls import Origin
from cnp_ray.api.presentable import presented
from cnp_ray.api.results import Ranking, Result
from cnp_ray.graph.elements import Elements


def result_of(answer: SolveAnswer, origin: Origin) -> Result:
    elements = answer.job.elements
    explanation = answer.explanation
    effects: dict[str, Any] = {"pairs_before": None}
    effects |= {name: plain(value) for name, value in answer.exact.items()}
    for name, nodes in answer.node_lists.items():
        effects[name] = [elements.graph.labels[node] for node in nodes.tolist()]
    attributes = {attribute.name for attribute in dataclasses.fields(Result)}
    keys = map(elements.reference, explanation.nodes)
    result = Result(
        **elements.listed(answer.found.nodes),
        **{name: value for name, value in effects.items() if name in attributes},
        component_sizes=list(answer.component_sizes),
        trajectory=[
            step._replace(objective=plain(step.objective)) for step in answer.found.trajectory
        ],
        interrupted=answer.found.interrupted,
        worth=dict(zip(keys, map(plain, explanation.worths), strict=False)),
        substitutes={
            elements.reference(node): None if swap is None else (swap[0], plain(swap[1]))
            for node, swap in answer.substitutes()
        },
        baselines={name: plain(value) for name, value in explanation.baselines_by_name.items()},
        lower_bound=None if answer.bound is None else plain(answer.bound),
        optimal=answer.optimal,
        protected=_protected(answer.job),
        violation=answer.violation,
    )
    return presented(result, answer, origin)


def ranking_of(answer: RankAnswer, origin: Origin) -> Ranking:
    ranking = Ranking(
        **answer.job.elements.listed(answer.order.nodes),
        **answer.figures(),
        curve=list(map(plain, answer.exact_curve)),
        protected=_protected(answer.job),
    )
    return presented(ranking, answer, origin)


def _protected(job: Job) -> list[Hashable]:
    return job.formulation.protected.references(job.elements) if job.formulation.protected else []


def start_of(given: Any, elements: Elements) -> Any:
    """The references in the `start` or `remove` argument, which may be an earlier answer."""
    if not isinstance(given, Result | Ranking):
        return given
    for_links = option("delete", "edges")
    if given.edges is None:
        if elements.noun == "link":
            raise InputError(f"The start lists nodes, not links. Drop {for_links}.")
        return given.nodes
    if elements.noun == "node":
        raise InputError(f"The start lists links, not nodes. Give {for_links}.")
    return given.edge_ids or given.edges
