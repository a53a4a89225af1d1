"""`launch` and `resume` for scripts and notebooks."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.api.keywords import takes_options_of
from cnp_ray.api.progress import observing
from cnp_ray.instances.selection import Selection
from cnp_ray.runner import experiments, resuming
from cnp_ray.runner.work.options import LaunchOptions, make_plan
from cnp_ray.store.experiment import Experiment, load, path_of


@takes_options_of("launch", has_defaults=False)
def launch(
    instances: Selection | None = None,
    seeds: int | None = None,
    *,
    plan: str | os.PathLike[str] | None = None,
    first_seed: int | None = None,
    variants: str | Sequence[str] | None = None,
    t_max: float | None = None,
    max_iterations: int | None = None,
    h_max: int | None = None,
    frequency: str | None = None,
    improvement: str | None = None,
    preset: str | None = None,
    cooperate: bool | None = None,
    workers: int | None = None,
    address: str | None = None,
    out: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Experiment:
    """Run every instance with every variant and seed on Ray, and log the runs to a new folder.

    A Ray session that the caller has open is used and left running. Failed runs raise nothing: see
    the ``status`` column of `Experiment.runs`.

    A limit such as `k` may be a list, which makes an instance of each value. ``"{name}"`` in the
    path of costs, weights or sources stands for each graph's name.

    Parameters
    ----------
    instances : str, path or list, default "all"
        Suites, names from the catalogue, files, folders or globs. A string may separate several
        by commas.
    seeds : int, default 1
        How many seeds to run.
    plan : path, optional
        A plan file in TOML, with any of these options and with named variants, grids of settings
        and outside programs. Arguments override it.
    first_seed : int, default 0
        The first of them.
    variants : str or list of str, default "all"
        Names of variants, or ``"module:factory+name=value"`` for your own.
    t_max : float, optional
        CPU seconds for each run. The default is 1, or no limit if `max_iterations` is given.
    max_iterations : int, optional
        Stop each run after this many shakes.
    h_max : int, default 25
        The strongest shake of the paper's variants.
    frequency : {"moves", "improvements", "both"}, default "moves"
        What the paper's variants count towards a node's frequency.
    improvement : {"first", "best", "both"}, default "first"
        The local search of the paper's variants.
    preset : {"paper"}, optional
        Take the defaults from the protocol of the 2015 paper.
    cooperate : bool, default False
        Let the VNS-A runs of an instance share solutions. They are then not independent.
    workers : int, optional
        How many runs at a time. The default is one for each core.
    address : str, optional
        The ``"HOST:PORT"`` of a Ray cluster, or ``"auto"``.
    out : path, optional
        A new or empty folder for the logs. The default is one under ``results/``.

    Returns
    -------
    Experiment
        The logs.

    Raises
    ------
    InputError
        If an instance, a variant or an option cannot be used. Nothing has run then.
    KeyboardInterrupt
        After Ctrl-C, once the unfinished runs are stored.
    OSError
        If Ray or the disk fails. What was stored is safe, and `resume` continues.

    Examples
    --------
    >>> import cnp_ray, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     logs = cnp_ray.launch("gen-BA500", 2, variants="VNS-A", max_iterations=3, out=folder)
    ...     print(logs.runs["status"].to_pylist())
    ['done', 'done']
    """
    given = _launch_options(locals())
    with observing() as observer:
        backend = given.backend(observer.notify)
        folder = experiments.choose_folder(given)
        runs = make_plan(given, observer.notify)
        return _loaded(folder, lambda: experiments.start(runs, given, backend, folder, observer))


@takes_options_of("launch", has_defaults=False)
def resume(
    path: str | os.PathLike[str],
    *,
    seeds: int | None = None,
    variants: str | Sequence[str] | None = None,
    instances: Selection | None = None,
    plan: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    address: str | None = None,
    **options: Any,
) -> Experiment:
    """Run an experiment's missing, interrupted and failed runs, and any that are added to it.

    This runs the plug-ins and programs that the folder names, so use it only on a folder that you
    trust. The ``cnp_ray`` logger says what they are.

    The options that state the problem are for new instances. Their defaults are the launch's.

    Parameters
    ----------
    path : path
        The experiment's folder.
    seeds : int, optional
        Extend the experiment to this many seeds.
    variants : str or list of str, optional
        Variants to add, as in `launch`.
    instances : str, path or list, optional
        Instances to add, as in `launch`.
    plan : path, optional
        A plan file, whose variants, instances and seeds are added.
    workers : int, optional
        How many runs at a time. The default is as many as the last time.
    address : str, optional
        The ``"HOST:PORT"`` of a Ray cluster, or ``"auto"``.

    Returns
    -------
    Experiment
        The logs, with the earlier runs and the new ones.

    Raises
    ------
    InputError
        If the folder cannot be read, or another launcher is running in it.
    KeyboardInterrupt
        After Ctrl-C, once the unfinished runs are stored.
    OSError
        If Ray or the disk fails.

    Examples
    --------
    >>> import cnp_ray, shutil, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     copy = shutil.copytree("results/sample", f"{folder}/sample")
    ...     print(cnp_ray.resume(copy).runs.num_rows)  # nothing was missing
    90
    """
    given = _launch_options(locals())
    folder = path_of(path)
    with observing() as observer:
        backend = resuming.backend_for(folder, given, observer.notify)
        return _loaded(folder, lambda: resuming.resume(folder, given, backend, observer))


def _launch_options(arguments: dict[str, Any]) -> LaunchOptions:
    """The options in a function's local variables, which are all its arguments."""
    written = {name: value for name, value in arguments.items() if name != "options"}
    given = LaunchOptions(**written, **arguments["options"])
    if given.get("dry_run"):
        with given.blaming("dry_run"):
            raise InputError("only the command line has dry runs.")
    return given


def _loaded(folder: Path, run: Callable[[], experiments.LaunchOutcome | None]) -> Experiment:
    advice = f"continue with cnp_ray.resume({str(folder)!r})"
    try:
        if (outcome := run()) and outcome.interrupted:
            raise KeyboardInterrupt(advice)
    except OSError as error:
        error.add_note(f"What was stored is safe: {advice}")
        raise
    return load(folder)
