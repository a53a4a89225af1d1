"""Reading an experiment folder, finished or not."""

import os
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.options import restored_formulation
from cnp_ray.store import layout
from cnp_ray.store.files import read_table
from cnp_ray.store.graphs import read_node_values, read_stored_graph
from cnp_ray.store.manifest import read_manifest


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
        self.path = folder_of(path)
        self._manifest = read_manifest(self.path)

    def __repr__(self) -> str:
        return f"Experiment({str(self.path)!r})"

    @cached_property
    def runs(self) -> pa.Table:
        """A table with one row for each run."""
        return self._read_parts(layout.RUNS, self._manifest.schemas.run)

    @cached_property
    def trajectories(self) -> pa.Table:
        """A table with one row for each improvement of the runs in `runs`."""
        return self._trajectory_columns(self._manifest.schemas.trajectory.names)

    @cached_property
    def best(self) -> pa.Table:
        """A table with one row for each instance: the best solution that any run reported."""
        return read_table(self.path / layout.BEST, self._manifest.schemas.best)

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
        return self._searched_graph(instance)._network

    def _searched_graph(self, instance: str) -> Graph:
        """The graph as it is stored: where links are deleted, the network's subdivision."""
        for number, record in enumerate(self._manifest.instances):
            if record.name == instance:
                graph = read_stored_graph(layout.graph_path(self.path, number), record.fingerprint)
                is_of_links = "delete" in record.options
                return Subdivision.restored(graph, record.nodes) if is_of_links else graph
        raise InputError(f"{self.path} has no instance {instance!r}.")

    @cached_property
    def _formulations(self) -> dict[str, Formulation]:
        """Each instance's formulation, by its name."""
        formulations = {}
        for number, record in enumerate(self._manifest.instances):
            try:
                formulations[record.name] = restored_formulation(
                    record.options, partial(self._node_values, number), record.nodes
                )
            except InputError as error:
                raise InputError(f"{self.path}, instance {record.name}: {error}") from error
            except (ValueError, TypeError, AttributeError, ArithmeticError) as error:
                raise InputError(
                    f"{self.path}: the problem of {record.name} is damaged: {error}"
                ) from error
        return formulations

    def _node_values(self, instance_number: int, name: str) -> list[str]:
        return read_node_values(layout.graph_path(self.path, instance_number), name)

    def _late_results(self) -> set[str]:
        """The runs whose `objective` came after the deadline. Releases before 0.2 logged such."""
        is_late = pc.greater(self.runs["time_to_best_s"], self._manifest.stopping.deadline_s)
        return set(self.runs["run_id"].filter(is_late).to_pylist())

    def _files(self) -> list[Path]:
        return [self.path / layout.MANIFEST, *self.path.rglob("*.parquet")]

    def _trajectory_columns(self, columns: Sequence[str]) -> pa.Table:
        # A trajectory is stored just before its run, so there may be one too many.
        stored = self.runs["run_id"].combine_chunks()
        table = self._read_parts(layout.TRAJECTORIES, self._manifest.schemas.trajectory, columns)
        has_run = pc.is_in(table["run_id"], stored)
        return table if pc.all(has_run).as_py() else table.filter(has_run)

    def _read_parts(
        self, name: str, schema: pa.Schema, columns: Sequence[str] | None = None
    ) -> pa.Table:
        # Finished runs come first: a rerun leaves `unfinished` before it joins them.
        paths = sorted((self.path / name).glob("[!._]*.parquet"))
        if not paths:
            raise InputError(f"{self.path / name} is missing or has no Parquet file.")
        return pa.concat_tables(read_table(path, schema, columns) for path in paths)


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


def folder_of(given: object) -> Path:
    """The folder that an argument names. Anything but a path or an experiment is refused."""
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
