"""`solve`: one graph, one answer, and no experiment folder."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from cnp_ray._errors import InputError
from cnp_ray._numbers import whole_number
from cnp_ray.answers.result import Result
from cnp_ray.answers.searching import carry_out
from cnp_ray.graph.model import Graph, indices_of
from cnp_ray.graph.objective import Remains
from cnp_ray.graph.reading import read_graph
from cnp_ray.instances.questions import completed
from cnp_ray.instances.selection import Instance
from cnp_ray.problems.asking import Asked
from cnp_ray.problems.question import Question
from cnp_ray.runner.work.ledger import LoggingObserver, Observer
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.budget import checked_budget
from cnp_ray.search.variants import ANNEALING, configurations

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.venue import Venue

DEFAULT_T_MAX = 10.0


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
    hops: int | None = None,
    variant: str = ANNEALING,
    max_iterations: int | None = None,
    protected: Iterable[Hashable] = (),
    start: Iterable[Hashable] | None = None,
    workers: int | None = None,
    cooperate: bool = False,
    address: str | None = None,
) -> Result:
    """Find k nodes (or a share such as "5%") whose deletion leaves the fewest connected pairs.

    With `cost` and `budget`, the deleted nodes' total cost is bounded instead. With `weight`, a
    pair counts the product of its nodes' weights. `max_component` asks for the fewest or cheapest
    nodes that leave no component above that size or weight. Costs and weights are a node
    attribute's name, "degree", a file, a mapping or a Series. With `hops`, only the pairs that
    are at most so many edges apart count.

    `graph` is a NetworkX or igraph graph, a square matrix, a table or list of edges, or a path.
    The search takes `t_max` CPU seconds (10 by default); Ctrl-C returns the best so far.
    `protected` nodes are never deleted, and the result is no worse than `start`.
    Several `workers` each try one seed, from `seed` up, on Ray; with `cooperate` they share
    their best solutions. With the `address` of a cluster there is one a core, and else one.
    """
    observer = LoggingObserver()
    asked = Asked(k, budget, max_component, cost, weight, hops)
    network = read_graph(graph)
    if network.notice and network is not graph:
        observer.notify(f"Reading the graph: {network.notice}")
    question = completed(asked, network, "the graph").question(network)
    venue, count = choose_workers(workers, address, observer)
    plan = plan_solve(
        network, question, t_max, seed, variant, max_iterations, protected, start, count, cooperate
    )
    return carry_out(plan, venue, observer)


def choose_workers(
    workers: int | None, address: str | None, observer: Observer
) -> tuple["Venue | None", int]:
    """Where to search, or None for this process; and how many seeds to try."""
    if workers is not None:
        workers = whole_number("workers", workers, 1, 100_000)
    if address in (None, "local") and workers in (None, 1):
        return None, 1
    from cnp_ray.runner.hosting.venue import choose_venue

    venue = choose_venue(workers, address, observer.notify)
    cores = venue.check()
    return venue, workers or cores or 1


def plan_solve(
    graph: Graph,
    question: Question,
    t_max: float | None,
    seed: int,
    variant: str,
    max_iterations: int | None,
    protected: Iterable[Hashable],
    start: Iterable[Hashable] | None,
    workers: int,
    cooperate: bool,
) -> Plan:
    budget = checked_budget(t_max, max_iterations, DEFAULT_T_MAX)
    seed = whole_number("seed", seed, 0)
    seeds = range(seed, seed + workers)
    if cooperate and len(seeds) == 1:
        raise InputError("Cooperation needs at least 2 workers.")
    chosen = configurations(variant, cooperate=cooperate, options=question.statement.keys())
    if len(chosen) != 1:
        raise InputError(f"solve takes one variant, and {variant!r} names {len(chosen)}.")
    deletable = np.ones(graph.node_count, bool)
    deletable[indices_of(graph, protected, "Protected nodes")] = False
    if obstacle := question.obstacle(graph, deletable):
        raise InputError(obstacle)
    first = None if start is None else np.unique(indices_of(graph, start, "Starting solution"))
    if first is not None and (breach := question.breach(Remains(graph, first))):
        raise InputError(f"The starting solution {breach}.")
    if first is not None and not deletable[first].all():
        label = graph.labels[first[deletable[first].argmin()]]
        raise InputError(f"The starting solution has the protected node {label!r}.")
    question.check_time(graph, budget.t_max)
    return Plan(
        [Instance("graph", graph, question)],
        chosen,
        seeds,
        budget,
        deletable=deletable,
        start=first,
    )
