"""`cnp_ray.solve`."""

from collections.abc import Hashable, Iterable
from typing import Any

from cnp_ray.answers.request import Request
from cnp_ray.answers.solving import solve_job
from cnp_ray.api.calls import Call
from cnp_ray.api.conversion import result_of, start_of
from cnp_ray.api.keywords import takes_options_of
from cnp_ray.api.progress import observing
from cnp_ray.api.results import Ranking, Result
from cnp_ray.search.configuration import ANNEALING


@takes_options_of("solve")
def solve(
    graph: Any,
    k: int | str | None = None,
    t_max: float | None = None,
    seed: int = 0,
    *,
    variant: str = ANNEALING,
    max_iterations: int | None = None,
    start: Iterable[Hashable] | Result | Ranking | None = None,
    workers: int | None = None,
    cooperate: bool = False,
    address: str | None = None,
    prove: bool = False,
    **options: Any,
) -> Result:
    """Find the nodes whose deletion leaves the fewest pairs of nodes connected.

    Give one of `k`, `budget` and `max_component`. Ctrl-C returns the best solution so far.
    Notices, such as what reading the graph changed, go to the ``cnp_ray`` logger.

    Parameters
    ----------
    graph : path, name or graph
        Anything that `read_graph` takes: a file, a NetworkX or igraph graph, a square matrix, or
        a table or list of edges. The name of a benchmark case, such as ``"ER466"``, brings its k.
    k : int or str, optional
        How many nodes to delete: a number, or a share such as ``"5%"``.
    t_max : float, optional
        CPU seconds of search. The default is 10, or no limit if `max_iterations` is given.
    seed : int, default 0
        The random seed.
    variant : str, default "VNS-A"
        The algorithm: a variant's name, or ``"module:factory"`` for your own.
    max_iterations : int, optional
        Stop after this many shakes. Without `t_max`, a seed then always gives the same result.
    start : iterable of labels, Result or Ranking, optional
        A solution to start from. Of a ranking, as many nodes are taken as the limit calls for.
        The result is never worse than the start.
    workers : int, optional
        Try this many seeds at once on Ray, from `seed` up, and keep the best. The default is one
        search in this process, or with `address` a worker for each core of the cluster.
    cooperate : bool, default False
        Let the workers share their best solutions.
    address : str, optional
        The ``"HOST:PORT"`` of a Ray cluster, or ``"auto"``.
    prove : bool, default False
        Spend most of the time on a lower bound, which fills `Result.lower_bound` and
        `Result.optimal`. A small graph gets a brief proof anyway, unless `t_max` or
        `max_iterations` is given.

    Returns
    -------
    Result
        The nodes, their exact objective, and what each is worth.

    Raises
    ------
    InputError
        If the graph or an option cannot be used, or if the problem has no solution.

    Examples
    --------
    >>> import cnp_ray, networkx
    >>> karate = networkx.karate_club_graph()
    >>> result = cnp_ray.solve(karate, k=3, max_iterations=10)
    >>> result.nodes, result.objective
    ([0, 32, 33], 200)
    >>> cnp_ray.solve(karate, k=3, protected=[0, 32, 33], max_iterations=10).objective
    407
    >>> pipes = [("well", "a"), ("a", "b"), ("b", "c"), ("c", "a"), ("well", "c"), ("b", "d")]
    >>> result = cnp_ray.solve(pipes, k=1, delete="edges", sources=["well"], max_iterations=5)
    >>> result.edges, result.lost, result.cut_off
    ([('b', 'd')], 1, ['d'])
    """
    call = Call(solve, locals())
    with observing() as observer:
        target = call.read_graph(observer)
        request = Request(
            options=call.problem_options,
            t_max=t_max,
            max_iterations=max_iterations,
            seed=seed,
            variant=variant,
            start=start_of(start, target.elements),
            start_is_ranking=isinstance(start, Ranking),
            workers=workers,
            address=address,
            cooperate=cooperate,
            prove=prove,
        )
        answer = solve_job(request.job(target, observer), observer)
        return result_of(answer, call.origin)
