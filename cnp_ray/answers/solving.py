"""`solve`: one graph, one answer, and no experiment folder."""

import signal
import time
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cnp_ray._errors import InputError
from cnp_ray._exact import plain
from cnp_ray._numbers import whole_number
from cnp_ray.answers.result import Result
from cnp_ray.graph.model import Graph, indices_of
from cnp_ray.graph.objective import Remains
from cnp_ray.graph.reading import read_graph
from cnp_ray.instances.questions import completed
from cnp_ray.instances.selection import Instance
from cnp_ray.problems.asking import Asked
from cnp_ray.problems.question import Question
from cnp_ray.runner.signals import stop_requests
from cnp_ray.runner.work.ledger import Ledger, LoggingObserver, Observer
from cnp_ray.runner.work.messages import Finished, RunKey, Solution
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.budget import Improvement, checked_budget
from cnp_ray.search.variants import ANNEALING, configurations

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.venue import Venue

DEFAULT_T_MAX = 10.0

_Found = tuple[list[Improvement], NDArray[np.int32], bool]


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
    if (
        len(
            chosen := configurations(
                variant, cooperate=cooperate, options=question.statement.keys()
            )
        )
        != 1
    ):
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


def carry_out(plan: Plan, venue: "Venue | None", observer: Observer) -> Result:
    graph, question = plan.instances[0].graph, plan.instances[0].question
    began = time.thread_time()
    before = question.pairs(Remains(graph))
    if question.is_slow_to_score:
        plan = replace(plan, budget=plan.budget.less(time.thread_time() - began))
    found = _on_ray(plan, venue, observer) if venue else _in_process(plan, observer)
    trajectory, nodes, interrupted = found
    remains = Remains(graph, nodes)
    after = trajectory[-1].objective if question.is_slow_to_score else question.pairs(remains)
    values = {
        "objective": after if question.is_slow_to_score else question.objective(remains),
        "pairs_before": before,
        "pairs_after": after,
        "cost": question.cost_of(remains),
        "largest_component": question.largest_component(remains)[0],
    }
    return Result(
        nodes=[graph.labels[node] for node in nodes.tolist()],
        component_sizes=np.sort(remains.sizes)[::-1].tolist(),
        trajectory=[step._replace(objective=plain(step.objective)) for step in trajectory],
        interrupted=interrupted,
        _exact=values,
        **{name: plain(value) for name, value in values.items()},
    )


def _in_process(plan: Plan, observer: Observer) -> _Found:
    from cnp_ray._jit import compiled
    from cnp_ray.search.recorder import Recorder
    from cnp_ray.search.warm_up import warm_up

    configuration = plan.configurations[0]
    if plan.needs_compiling(compiled()):
        observer.notify_compiling("this machine")
    warm_up(plan.configurations, plan.miniatures)
    factory = configuration.factory()
    problem = plan.problem(0, plan.run_seed(RunKey(plan.seeds[0], 0, 0)))
    with stop_requests([signal.SIGINT]) as stop_asked:
        recorder = Recorder(
            problem,
            plan.budget,
            on_improvement=lambda step, _: observer.improved(step, problem._question.measure),
            stop_asked=stop_asked,
            whole_process=configuration.is_plug_in,
        )
        recorder.execute(factory)
    if not recorder.trajectory:
        raise KeyboardInterrupt
    return *recorder.result(), recorder.interrupted


class _BestRunLedger(Ledger):
    """Of equal results the lowest seed's is kept, whichever came first."""

    best_run: tuple[Solution, bytes] | None = None

    def note_runs(self, runs: Sequence[Finished]) -> None:
        super().note_runs(runs)
        solved = [(run.outcome.best, run.outcome.trajectory) for run in runs if run.outcome.best]
        solved += [self.best_run] if self.best_run else []
        self.best_run = min(solved, key=lambda run: (run[0].objective, run[0].key), default=None)


def _on_ray(plan: Plan, venue: "Venue", observer: Observer) -> _Found:
    from cnp_ray.runner.execution import execute
    from cnp_ray.store.writer import decode_trajectory

    ledger = _BestRunLedger(plan, observer)
    interrupted = execute(ledger, venue)
    if ledger.best_run is None:
        raise KeyboardInterrupt if interrupted else RuntimeError("every run failed")
    best, trajectory = ledger.best_run
    return decode_trajectory(trajectory), best.nodes, interrupted
