"""Carries out the plan of a `solve`, in this process or on Ray."""

import signal
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cnp_ray._exact import plain
from cnp_ray.answers.result import Result
from cnp_ray.graph.objective import Remains
from cnp_ray.runner.signals import stop_requests
from cnp_ray.runner.work.ledger import Ledger, Observer
from cnp_ray.runner.work.messages import Finished, RunKey, Solution
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.budget import Improvement

if TYPE_CHECKING:
    from cnp_ray.runner.hosting.venue import Venue

_Found = tuple[list[Improvement], NDArray[np.int32], bool]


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
