"""The public face of an experiment folder: `Experiment` and `load`."""

import os
from functools import cached_property
from pathlib import Path

import pyarrow as pa

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph
from cnp_ray.store.folder import Folder


class Experiment:
    """The logs of an experiment, as Arrow tables that are read when first used.

    `load`, `launch` and `resume` return one. The manual's page on logs describes the columns.

    Parameters
    ----------
    path : path
        The experiment's folder.

    Raises
    ------
    InputError
        If the folder holds no experiment, or one in a later format.

    Examples
    --------
    >>> import cnp_ray
    >>> experiment = cnp_ray.Experiment("results/sample")
    >>> experiment.runs.num_rows, experiment.best.num_rows
    (90, 6)
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = path_of(path)
        self._folder = Folder(self.path)

    def __repr__(self) -> str:
        return f"Experiment({str(self.path)!r})"

    @cached_property
    def runs(self) -> pa.Table:
        """A table with one row for each run."""
        return self._folder.runs

    @cached_property
    def trajectories(self) -> pa.Table:
        """A table with one row for each improvement of the runs in `runs`."""
        return self._folder.trajectory_columns(self._folder.manifest.schemas.trajectory.names)

    @cached_property
    def best(self) -> pa.Table:
        """A table with one row for each instance: the best solution that any run reported."""
        return self._folder.best

    def graph(self, instance: str) -> Graph:
        """Read the experiment's own copy of a graph.

        Parameters
        ----------
        instance : str
            The instance's name, as in the tables.

        Returns
        -------
        Graph
            The graph. Its labels are text.

        Raises
        ------
        InputError
            If there is no such instance, or its file is damaged.
        """
        return self._folder.elements(instance).network.public()


def load(path: str | os.PathLike[str]) -> Experiment:
    """Open an experiment folder, which may be unfinished or still running. Ray is not started.

    Parameters
    ----------
    path : path
        A folder that `launch` of this or any earlier release wrote.

    Returns
    -------
    Experiment
        Its runs, trajectories and best solutions.

    Raises
    ------
    InputError
        If the folder holds no experiment, or is damaged.

    Examples
    --------
    >>> import cnp_ray
    >>> runs = cnp_ray.load("results/sample").runs
    >>> runs["status"].unique().to_pylist()
    ['done']
    """
    experiment = Experiment(path)
    experiment.runs  # noqa: B018 - read now, so that damage is reported here
    return experiment


def opened(given: object) -> Folder:
    """The folder of a path or of an experiment. An experiment's tables are not read again."""
    experiment = given if isinstance(given, Experiment) else load(path_of(given))
    return experiment._folder  # noqa: SLF001 - the one way behind the public face


def path_of(given: object) -> Path:
    """The path that an argument names. Anything but a path or an experiment is refused."""
    if isinstance(given, Experiment):
        return given.path
    if isinstance(given, str | os.PathLike):
        return Path(given)
    kind = type(given).__name__
    advice = ""
    if kind in ("Result", "Ranking"):
        advice = (
            f" A {kind} draws itself with .plot(), and cnp_ray.evaluate scores its nodes again."
        )
    raise InputError(f"Expected an experiment or its folder, not {kind}.{advice}")
