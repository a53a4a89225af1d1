"""`cnp_ray.solve`."""

from collections.abc import Hashable, Iterable
from typing import Any

from cnp_ray.answers.request import Request
from cnp_ray.answers.solving import solve_job
from cnp_ray.api.calls import Call
from cnp_ray.api.conversion import result_of, start_of
from cnp_ray.api.progress import observing
from cnp_ray.api.results import Ranking, Result
from cnp_ray.search.variants import ANNEALING


def solve(
    graph: Any,
    k: int | str | None = None,
    t_max: float | None = None,
    seed: int = 0,
    *,
    budget: float | str | None = None,
    max_component: float | str | None = None,
    cost: Any = None,
    weight: Any = None,
    default_cost: float | str | None = None,
    default_weight: float | str | None = None,
    hops: int | None = None,
    delete: str = "nodes",
    sources: Any = None,
    variant: str = ANNEALING,
    max_iterations: int | None = None,
    protected: Iterable[Hashable] | None = (),
    start: Iterable[Hashable] | Result | Ranking | None = None,
    workers: int | None = None,
    cooperate: bool = False,
    address: str | None = None,
    prove: bool = False,
) -> Result:
    """Find the nodes whose deletion leaves the fewest pairs of nodes connected.

    Give one of `k`, `budget` and `max_component`. Ctrl-C returns the best solution so far.
    Notices, such as what reading the graph changed, go to the ``cnp_ray`` logger.

    Parameters
    ----------
    graph : path or graph
        Anything that `read_graph` takes: a file, a NetworkX or igraph graph, a square matrix, or
        a table or list of edges.
    k : int or str, optional
        How many nodes to delete: a number, or a share such as ``"5%"``.
    t_max : float, optional
        CPU seconds of search. The default is 10, or no limit if `max_iterations` is given.
    seed : int, default 0
        The random seed.
    budget : float or str, optional
        The most that the deleted nodes may cost together, or a share of all nodes' `cost`.
    max_component : float or str, optional
        Asks instead for the fewest or cheapest nodes that leave no component above this size or
        weight. It may be a share too.
    cost : str, path, mapping or Series, optional
        What deleting each node costs. A string is a node attribute, ``"degree"`` or a file.
    weight : str, path, mapping or Series, optional
        What each node stands for, given like `cost`. A pair counts the product of its weights.
    default_cost : number, optional
        The cost of the nodes that `cost` leaves out.
    default_weight : number, optional
        The weight of the nodes that `weight` leaves out.
    hops : int, optional
        Count only the pairs that are at most this many edges apart.
    delete : {"nodes", "edges"}, default "nodes"
        What fails. With ``"edges"``, the limits, `cost`, `protected` and `start` refer to links,
        each by its id or as a pair of ends. Parallel links count singly.
    sources : str, path or iterable of labels, optional
        Minimise the weight that has a path to one of these nodes, in place of the pairs. A string
        is a node attribute that is true, 1 or yes at the sources, or a file.
    variant : str, default "VNS-A"
        The algorithm: a variant's name, or ``"module:factory"`` for your own.
    max_iterations : int, optional
        Stop after this many shakes. Without `t_max`, a seed then always gives the same result.
    protected : iterable of labels, optional
        Nodes that may not be deleted.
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
    options = call.problem_options()
    with observing() as observer:
        searched = call.read_graph(options, observer)
        request = Request(
            options=options,
            t_max=t_max,
            max_iterations=max_iterations,
            seed=seed,
            variant=variant,
            start=start_of(start, searched),
            start_is_ranking=isinstance(start, Ranking),
            workers=workers,
            address=address,
            cooperate=cooperate,
            prove=prove,
        )
        return result_of(solve_job(request.job(searched, observer), observer), call.origin)
