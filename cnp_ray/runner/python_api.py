"""`launch` and `resume` for scripts and notebooks."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cnp_ray._support.progress import LoggingObserver
from cnp_ray.instances.selection import Ks, Selection
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner import experiments
from cnp_ray.runner.hosting.backend import choose_backend
from cnp_ray.runner.work.options import make_plan
from cnp_ray.store.experiment import Experiment, load


def launch(
    instances: Selection | None = None,
    seeds: int = 1,
    *,
    first_seed: int = 0,
    variants: str | Sequence[str] | None = None,
    t_max: float | None = None,
    max_iterations: int | None = None,
    k: Ks | None = None,
    budget: Any = None,
    max_component: Any = None,
    cost: Any = None,
    weight: Any = None,
    hops: int | None = None,
    h_max: int | None = None,
    frequency: str | None = None,
    improvement: str = "first",
    preset: str | None = None,
    cooperate: bool = False,
    workers: int | None = None,
    address: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Experiment:
    """Run an experiment, with the options and defaults of `cnp-ray launch`.

    A Ray session that the caller has open is used and left running. Failed runs raise nothing:
    see the `status` column. Ctrl-C stores the unfinished runs, then raises KeyboardInterrupt.
    """
    observer = LoggingObserver()
    backend = choose_backend(workers, address, observer.notify)
    folder = experiments.choose_folder(None if out is None else Path(out))
    plan = make_plan(
        instances,
        seeds,
        first_seed=first_seed,
        variants=variants,
        t_max=t_max,
        max_iterations=max_iterations,
        problem=ProblemOptions(
            k=k, budget=budget, max_component=max_component, cost=cost, weight=weight, hops=hops
        ),
        h_max=h_max,
        frequency=frequency,
        improvement=improvement,
        preset=preset,
        cooperate=cooperate,
        notify=observer.notify,
    )
    return _loaded(folder, lambda: experiments.start(plan, backend, folder, observer))


def resume(
    path: str | os.PathLike[str],
    *,
    seeds: int | None = None,
    workers: int | None = None,
    address: str | None = None,
) -> Experiment:
    """Run whatever an experiment lacks, after raising its number of seeds if asked to."""
    observer = LoggingObserver()
    backend = choose_backend(workers, address, observer.notify)
    return _loaded(Path(path), lambda: experiments.resume(Path(path), seeds, backend, observer))


def _loaded(folder: Path, run: Callable[[], experiments.LaunchOutcome]) -> Experiment:
    advice = f"continue with cnp_ray.resume({str(folder)!r})"
    try:
        if run().interrupted:
            raise KeyboardInterrupt(advice)
    except OSError as error:
        error.add_note(f"What was stored is safe: {advice}")
        raise
    return load(folder)
