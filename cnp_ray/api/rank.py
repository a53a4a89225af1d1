"""`cnp_ray.rank`."""

from typing import Any

from cnp_ray.answers.ranking import rank_job
from cnp_ray.answers.request import Request
from cnp_ray.api.calls import Call
from cnp_ray.api.conversion import ranking_of
from cnp_ray.api.keywords import takes_options_of
from cnp_ray.api.progress import observing
from cnp_ray.api.results import Ranking
from cnp_ray.problems.known_options import OPTIONS


@takes_options_of("rank")
def rank(
    graph: Any,
    measure: str = "pairs",
    t_max: float | None = None,
    seed: int = 0,
    *,
    max_iterations: int | None = None,
    workers: int | None = None,
    address: str | None = None,
    **options: Any,
) -> Ranking:
    """Order the nodes so that deleting them in turn breaks the graph up soonest.

    This minimises the area under the curve of `measure`. The order serves all budgets at once, so
    its first k nodes may do worse than `solve` at that k. Ctrl-C returns the best order so far.

    With `cost`, the area is taken over the cost spent, and not over the number of nodes. Protected
    nodes are left out of the order.

    Parameters
    ----------
    graph : path, name or graph
        As in `solve`.
    measure : {"pairs", "largest"}, default "pairs"
        What is to fall: the connected pairs, or the size of the largest component.
    t_max : float, optional
        CPU seconds of search. The default is 10, or no limit if `max_iterations` is given.
    seed : int, default 0
        The random seed.
    max_iterations : int, optional
        Stop after this many iterations. Without `t_max`, a seed then always gives the same order.
    workers : int, optional
        Try this many seeds at once on Ray, from `seed` up, and keep the best.
    address : str, optional
        The ``"HOST:PORT"`` of a Ray cluster, or ``"auto"``.

    Returns
    -------
    Ranking
        The order, its curve and area, and the areas of the usual orders.

    Raises
    ------
    InputError
        If the graph or an option cannot be used, or if every node is protected.

    Examples
    --------
    >>> import cnp_ray, networkx
    >>> karate = networkx.karate_club_graph()
    >>> ranking = cnp_ray.rank(karate, max_iterations=5)
    >>> ranking.nodes[0], ranking.curve[:2]
    (0, [561, 361])
    >>> cnp_ray.solve(karate, k=3, start=ranking, max_iterations=5).objective
    200
    """
    measure = OPTIONS["measure"].parse(measure)  # None would pass for "not given"
    call = Call(rank, locals())
    request = Request(
        options=call.problem_options,
        t_max=t_max,
        max_iterations=max_iterations,
        seed=seed,
        workers=workers,
        address=address,
    )
    with observing() as observer:
        target = call.read_graph(observer)._replace(defaults={})  # a case's k is not for an order
        job = request.job(target, observer)
        return ranking_of(rank_job(job, observer), call.origin)
