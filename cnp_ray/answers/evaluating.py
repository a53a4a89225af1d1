"""`evaluate`: what happens if given nodes or links fail."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.progress import Observer
from cnp_ray.answers.measuring import SolveAnswer, measured
from cnp_ray.answers.request import Job, Request
from cnp_ray.graph.model import Graph, indices_of
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.registry import Role, options_with
from cnp_ray.search.stopping import Found


def evaluation_job(
    request: Request,
    graph: Graph,
    observer: Observer,
    graph_name: str = "the graph",
    defaults: Mapping[str, str] | None = None,
) -> Job:
    """The job whose start is what fails. Without a limit, the limit is just what that takes."""
    options, limits = request.options, options_with(Role.LIMIT)
    if options.limit_name is None and request.start_is_ranking:
        raise InputError(
            f"A ranking lists all {graph._noun}s. Give a limit, such as {option('k', 10)}."
        )
    if not request.start_is_ranking:
        nodes = indices_of(
            graph, () if request.start is None else request.start, "What is to be removed"
        )
        request = replace(request, start=[graph.labels[node] for node in np.unique(nodes).tolist()])
    if options.limit_name is None:
        widest = {"k": len(set(nodes))} if options.get("cost") is None else {"budget": "100%"}
        request = replace(request, options=options.replace(**widest))
    defaults = {name: value for name, value in (defaults or {}).items() if name not in limits}
    job = replace(request, start_is_removed=True).job(graph, observer, graph_name, defaults)
    assert job.start is not None
    if options.limit_name in (None, "k"):  # a solution has just k nodes
        limit = min(job.formulation.limit, job.formulation.cost_of(ResidualGraph(graph, job.start)))
        job = replace(job, formulation=replace(job.formulation, limit=limit))
    return job


def evaluate_job(job: Job, observer: Observer) -> SolveAnswer:
    assert job.start is not None
    before = job.formulation.pairs(ResidualGraph(job.graph))
    return measured(job, Found([], job.start, False), before, observer)
