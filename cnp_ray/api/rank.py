"""`cnp_ray.rank`."""

from collections.abc import Hashable, Iterable
from typing import Any

from cnp_ray.answers.ranking import rank_job
from cnp_ray.answers.request import Request
from cnp_ray.api.calls import Call
from cnp_ray.api.conversion import ranking_of
from cnp_ray.api.progress import observing
from cnp_ray.api.results import Ranking
from cnp_ray.problems.registry import OPTIONS


def rank(
    graph: Any,
    measure: str = "pairs",
    t_max: float | None = None,
    seed: int = 0,
    *,
    cost: Any = None,
    weight: Any = None,
    default_cost: float | str | None = None,
    default_weight: float | str | None = None,
    delete: str = "nodes",
    max_iterations: int | None = None,
    protected: Iterable[Hashable] | None = (),
    workers: int | None = None,
    address: str | None = None,
) -> Ranking:
    """Order the nodes so that deleting them in turn breaks the graph up soonest.

    This minimises the area under the curve of `measure`. The order serves all budgets at once, so
    its first k nodes may do worse than `solve` at that k. Ctrl-C returns the best order so far.

    Parameters
    ----------
    graph : path or graph
        Anything that `read_graph` takes.
    measure : {"pairs", "largest"}, default "pairs"
        What is to fall: the connected pairs, or the size of the largest component.
    t_max : float, optional
        CPU seconds of search. The default is 10, or no limit if `max_iterations` is given.
    seed : int, default 0
        The random seed.
    cost : str, path, mapping or Series, optional
        What deleting each node costs, as in `solve`. The area is then taken over the cost spent,
        and not over the number of nodes.
    weight : str, path, mapping or Series, optional
        What each node stands for, as in `solve`.
    default_cost : number, optional
        The cost of the nodes that `cost` leaves out.
    default_weight : number, optional
        The weight of the nodes that `weight` leaves out.
    delete : {"nodes", "edges"}, default "nodes"
        With ``"edges"``, the links are ordered, and `cost` and `protected` refer to them.
    max_iterations : int, optional
        Stop after this many iterations. Without `t_max`, a seed then always gives the same order.
    protected : iterable of labels, optional
        Nodes that may not be deleted. They are left out of the order.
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
    options = call.problem_options()
    request = Request(
        options=options,
        t_max=t_max,
        max_iterations=max_iterations,
        seed=seed,
        workers=workers,
        address=address,
    )
    with observing() as observer:
        job = request.job(call.read_graph(options, observer), observer)
        return ranking_of(rank_job(job, observer), call.origin)
