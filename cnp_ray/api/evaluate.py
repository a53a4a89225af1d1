"""`cnp_ray.evaluate`."""

from collections.abc import Iterable
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.answers.evaluating import evaluate_job, evaluation_job
from cnp_ray.answers.request import Request
from cnp_ray.api.calls import Call
from cnp_ray.api.conversion import result_of, start_of
from cnp_ray.api.progress import observing
from cnp_ray.api.results import Ranking, Result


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
    call = Call(evaluate, locals())
    options = call.problem_options()
    if remove is None:
        raise InputError("`remove` must be a list of nodes or links, not None.")
    with observing() as observer:
        searched = call.read_graph(options, observer)
        request = Request(
            options=options,
            t_max=t_max,
            start=start_of(remove, searched),
            start_is_ranking=isinstance(remove, Ranking),
        )
        return result_of(
            evaluate_job(evaluation_job(request, searched, observer), observer), call.origin
        )
