"""`cnp_ray.evaluate`."""

from collections.abc import Iterable
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.answers.evaluating import evaluate_job, evaluation_job
from cnp_ray.answers.request import Request
from cnp_ray.api.calls import Call
from cnp_ray.api.conversion import result_of, start_of
from cnp_ray.api.keywords import takes_options_of
from cnp_ray.api.progress import observing
from cnp_ray.api.results import Ranking, Result


@takes_options_of("evaluate")
def evaluate(
    graph: Any,
    remove: Iterable[Any] | Result | Ranking,
    *,
    t_max: float | None = None,
    **options: Any,
) -> Result:
    """Score given nodes or links exactly, and explain them as `solve` explains its own.

    No limit is needed. If one is given and broken, `Result.violation` says how. Protected
    nodes are neither substitutes nor in the baseline.

    Parameters
    ----------
    graph : path, name or graph
        As in `solve`.
    remove : iterable of labels, Result or Ranking
        What fails. Of a ranking, as many nodes are taken as the limit calls for. Two ends name
        one link between them, and the next if they are given again.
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
    if remove is None:
        raise InputError("`remove` must be a list of nodes or links, not None.")
    with observing() as observer:
        target = call.read_graph(observer)
        request = Request(
            options=call.problem_options,
            t_max=t_max,
            start=start_of(remove, target.elements),
            start_is_ranking=isinstance(remove, Ranking),
        )
        answer = evaluate_job(evaluation_job(request, target, observer), observer)
        return result_of(answer, call.origin)
