"""`launch` and `resume` for scripts and notebooks."""

import os
from collections.abc import Sequence
from pathlib import Path

from cnp_ray.instances.selection import Selection
from cnp_ray.runner import experiments
from cnp_ray.runner.hosting.venue import choose_venue
from cnp_ray.runner.work.ledger import LoggingObserver
from cnp_ray.runner.work.options import make_plan
from cnp_ray.store.experiment import Experiment, load


def launch(
    instances: Selection | None = None,
    seeds: int = 1,
    *,
    variants: str | Sequence[str] | None = None,
    t_max: float | None = None,
    max_iterations: int | None = None,
    k: int | str | None = None,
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
    venue = choose_venue(workers, address, observer.notify)
    folder = experiments.choose_folder(None if out is None else Path(out))
    plan = make_plan(
        instances,
        seeds,
        variants=variants,
        t_max=t_max,
        max_iterations=max_iterations,
        k=k,
        h_max=h_max,
        frequency=frequency,
        improvement=improvement,
        preset=preset,
        cooperate=cooperate,
        notify=observer.notify,
    )
    return _loaded(folder, experiments.start(plan, venue, folder, observer))


def resume(
    path: str | os.PathLike[str],
    *,
    seeds: int | None = None,
    workers: int | None = None,
    address: str | None = None,
) -> Experiment:
    """Run whatever an experiment lacks, after raising its number of seeds if asked to."""
    observer = LoggingObserver()
    venue = choose_venue(workers, address, observer.notify)
    return _loaded(Path(path), experiments.carry_on(Path(path), seeds, venue, observer))


def _loaded(folder: Path, ending: experiments.Ending) -> Experiment:
    if ending.interrupted:
        raise KeyboardInterrupt(f"continue with cnp_ray.resume({str(folder)!r})")
    return load(folder)
