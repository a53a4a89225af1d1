"""Carries out the plan of one answer, in this process or on Ray."""

import signal
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.checks import whole_number
from cnp_ray._support.progress import stop_requests
from cnp_ray.graph.model import Graph, indices_of
from cnp_ray.readers.reading import read_graph
from cnp_ray.runner.work.messages import Finished, RunKey, Solution
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import Observer, RunTracker
from cnp_ray.search.stopping import Improvement

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.backend import RayBackend

DEFAULT_T_MAX = 10.0


class Found(NamedTuple):
    trajectory: list[Improvement]
    nodes: NDArray[np.int32]
    interrupted: bool


def callers_graph(given: object, observer: Observer) -> Graph:
    graph = read_graph(given)
    if graph.notice and graph is not given:
        observer.notify(f"Reading the graph: {graph.notice}")
    return graph


def deletable_nodes(graph: Graph, protected: Iterable[Hashable]) -> NDArray[np.bool_]:
    deletable = np.ones(graph.node_count, bool)
    deletable[indices_of(graph, protected, "Protected nodes")] = False
    return deletable


def choose_workers(
    workers: int | None, address: str | None, observer: Observer
) -> tuple["RayBackend | None", int]:
    """Where to search, or None for this process; and how many seeds to try."""
    if workers is not None:
        workers = whole_number("workers", workers, 1, 100_000)
    if address in (None, "local") and workers in (None, 1):
        return None, 1
    from cnp_ray.runner.hosting.backend import choose_backend

    backend = choose_backend(workers, address, observer.notify)
    cores = backend.check()
    return backend, workers or cores or 1


def search(plan: Plan, backend: "RayBackend | None", observer: Observer) -> Found:
    return _on_ray(plan, backend, observer) if backend else _in_process(plan, observer)


def _get_ready(plan: Plan, observer: Observer) -> None:
    from cnp_ray._support.jit import compiled
    from cnp_ray.search.warm_up import warm_up

    if plan.needs_compiling(compiled()):
        observer.notify_compiling("this machine")
    warm_up(plan.configurations, plan.warm_up_instances)


def _in_process(plan: Plan, observer: Observer) -> Found:
    from cnp_ray.search.recorder import Recorder

    _get_ready(plan, observer)
    configuration = plan.configurations[0]
    factory = configuration.factory()
    problem = plan.problem(0, plan.run_seed(RunKey(plan.seeds[0], 0, 0)))
    with stop_requests([signal.SIGINT]) as stop_asked:
        recorder = Recorder(
            problem,
            plan.stopping,
            on_improvement=lambda step, _: observer.improved(step, problem._formulation.measure),
            stop_asked=stop_asked,
            whole_process=configuration.is_plug_in,
        )
        recorder.execute(factory)
    if not recorder.trajectory:
        raise KeyboardInterrupt
    return Found(*recorder.result(), recorder.interrupted)


class _BestRunTracker(RunTracker):
    """Of equal results the lowest seed's is kept, whichever came first."""

    best_run: tuple[Solution, bytes] | None = None

    def note_runs(self, runs: Sequence[Finished]) -> None:
        super().note_runs(runs)
        solved = [(run.outcome.best, run.outcome.trajectory) for run in runs if run.outcome.best]
        solved += [self.best_run] if self.best_run else []
        self.best_run = min(solved, key=lambda run: (run[0].objective, run[0].key), default=None)


def _on_ray(plan: Plan, backend: "RayBackend", observer: Observer) -> Found:
    from cnp_ray.runner.execution import execute
    from cnp_ray.store.writer import decode_trajectory

    tracker = _BestRunTracker(plan, observer)
    interrupted = execute(tracker, backend)
    if tracker.best_run is None:
        raise KeyboardInterrupt if interrupted else RuntimeError("every run failed")
    best, trajectory = tracker.best_run
    return Found(decode_trajectory(trajectory), best.nodes, interrupted)
