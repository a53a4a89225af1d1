"""`evaluate`: what happens if given nodes or links fail."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.progress import LoggingObserver, Observer
from cnp_ray.answers.listing import start_of
from cnp_ray.answers.measuring import SolveAnswer, measured
from cnp_ray.answers.request import Job, Request, read_callers_graph
from cnp_ray.answers.result import Ranking, Result
from cnp_ray.graph.model import Graph, indices_of
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.registry import OPTIONS, Role, options_with
from cnp_ray.search.stopping import Found


def evaluate(
    graph: Any,
    remove: Iterable[Any] | Result | Ranking,
    *,
    k: int | str | None = None,
    budget: float | str | None = None,
    max_component: float | str | None = None,
    cost: Any = None,
    weight: Any = None,
    default_cost: float | str | None = None,
    default_weight: float | str | None = None,
    hops: int | None = None,
    delete: str = "nodes",
    sources: Any = None,
    protected: Iterable[Any] | None = (),
    t_max: float | None = None,
) -> Result:
    """Score given nodes or links exactly, and explain them as `solve` explains its own.

    No limit is needed. If one is given and broken, `Result.violation` says how.

    Parameters
    ----------
    graph : path or graph
        Anything that `read_graph` takes.
    remove : iterable of labels, Result or Ranking
        What fails. Of a ranking, as many nodes are taken as the limit calls for.
    k : int or str, optional
        As in `solve`.
    budget : float or str, optional
        Likewise.
    max_component : float or str, optional
        Likewise. The objective is then the cost of `remove`.
    cost : str, path, mapping or Series, optional
        Likewise.
    weight : str, path, mapping or Series, optional
        Likewise.
    default_cost : number, optional
        Likewise.
    default_weight : number, optional
        Likewise.
    hops : int, optional
        Likewise.
    delete : {"nodes", "edges"}, default "nodes"
        Likewise. Two ends name one link between them, and the next if they are given again.
    sources : str, path or iterable of labels, optional
        Likewise.
    protected : iterable of labels, optional
        Nodes that are neither in `remove`, nor substitutes, nor in the baseline.
    t_max : float, default 10
        Nothing is searched. This only sets the time for counting hops and for explaining.

    Returns
    -------
    Result
        As from `solve`, with an empty `trajectory` and no claim to be optimal.

    Raises
    ------
    InputError
        If the graph or an option cannot be used, or if `remove` has a protected node or a source.

    Examples
    --------
    >>> import cnp_ray
    >>> path = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
    >>> result = cnp_ray.evaluate(path, ["b"])
    >>> result.objective, result.substitutes
    (3, {'b': ('c', 2)})
    >>> cnp_ray.evaluate(path, [("b", "c")], delete="edges", sources=["a"]).cut_off
    ['c', 'd', 'e']
    """
    given = {name: value for name, value in locals().items() if name in OPTIONS}
    options, observer = ProblemOptions(**given), LoggingObserver()
    if remove is None:
        raise InputError("`remove` must be a list of nodes or links, not None.")
    searched = read_callers_graph(graph, options, observer)
    request = Request(
        options=options,
        t_max=t_max,
        start=start_of(remove, searched),
        start_is_ranking=isinstance(remove, Ranking),
    )
    return evaluate_job(evaluation_job(request, searched, observer), observer).result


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
