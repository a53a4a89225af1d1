"""From the answers of `answers/` to the public `Result` and `Ranking`, and back to a start."""

from collections.abc import Hashable
from typing import Any

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import plain
from cnp_ray.answers.listing import listed
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.answers.ranking import RankAnswer
from cnp_ray.answers.request import Job
from cnp_ray.api.calls import Origin
from cnp_ray.api.results import Ranking, Result
from cnp_ray.graph.model import Graph
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.outputs.order import OrderView
from cnp_ray.outputs.supply import view_of


def result_of(answer: SolveAnswer, origin: Origin) -> Result:
    graph, found, explanation = answer.job.graph, answer.found, answer.explanation
    keys, loss = map(graph._reference, explanation.nodes), answer.loss
    numbers: dict[str, Any] = {name: plain(value) for name, value in answer.exact.items()}
    return Result(
        **listed(graph, found.nodes),
        **numbers,
        component_sizes=list(answer.component_sizes),
        cut_off=[graph.labels[node] for node in loss.cut_off.tolist()] if loss else None,
        trajectory=[step._replace(objective=plain(step.objective)) for step in found.trajectory],
        interrupted=found.interrupted,
        worth=dict(zip(keys, map(plain, explanation.worths), strict=False)),
        substitutes={
            graph._reference(node): swap and (swap[0], plain(swap[1]))
            for node, swap in answer.substitutes()
        },
        baselines={name: plain(value) for name, value in explanation.baselines.items()},
        lower_bound=None if answer.bound is None else plain(answer.bound),
        optimal=answer.optimal,
        protected=_protected(answer.job),
        violation=answer.violation,
    )._showing(view_of(answer), origin)


def ranking_of(answer: RankAnswer, origin: Origin) -> Ranking:
    return Ranking(
        **listed(answer.job.graph, answer.order.nodes),
        **answer.figures(),
        curve=list(map(plain, answer.exact_curve)),
        protected=_protected(answer.job),
    )._showing(OrderView(answer), origin)


def _protected(job: Job) -> list[Hashable]:
    return job.formulation.protected.references(job.graph) if job.formulation.protected else []


def start_of(given: Any, graph: Graph) -> Any:
    """The references in the `start` or `remove` argument, which may be an earlier answer."""
    if not isinstance(given, Result | Ranking):
        return given
    if (given.edges is None) == isinstance(graph, Subdivision):
        kinds = "links, not nodes. Give" if given.edges is not None else "nodes, not links. Drop"
        raise InputError(f"The start lists {kinds} {option('delete', 'edges')}.")
    return given.nodes if given.edges is None else given.edge_ids or given.edges
