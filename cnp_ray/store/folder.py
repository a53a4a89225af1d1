"""Reading an experiment folder, finished or not."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import InputError
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Graph
from cnp_ray.graph.subdivision import restored_elements
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.options import restored_formulation
from cnp_ray.store import layout
from cnp_ray.store.files import read_table
from cnp_ray.store.graphs import read_node_values, read_stored_graph
from cnp_ray.store.manifest import InstanceRecord, read_manifest
from cnp_ray.store.rows import DONE


class Folder:
    """An experiment folder as the package reads it. Its tables are read when first used."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = read_manifest(path)

    @cached_property
    def runs(self) -> pa.Table:
        return self._read_parts(layout.RUNS, self.manifest.schemas.run)

    @cached_property
    def best(self) -> pa.Table:
        return read_table(self.path / layout.BEST, self.manifest.schemas.best)

    def trajectory_columns(self, columns: Sequence[str]) -> pa.Table:
        """These columns of the trajectories of the runs in `runs`."""
        stored = self.runs["run_id"].combine_chunks()
        table = self._read_parts(layout.TRAJECTORIES, self.manifest.schemas.trajectory, columns)
        # A trajectory is stored just before its run, so there may be one too many.
        has_run = pc.is_in(table["run_id"], stored)
        return table if pc.all(has_run).as_py() else table.filter(has_run)

    def searched_graph(self, instance: str) -> Graph:
        """The graph as it is stored: where links are deleted, the network's subdivision."""
        number, record = self._instance(instance)
        return read_stored_graph(layout.graph_path(self.path, number), record.fingerprint)

    def elements(self, instance: str) -> Elements:
        """The nodes or links of an instance's network."""
        _, record = self._instance(instance)
        first_link = record.nodes if "delete" in record.options else 0
        return restored_elements(self.searched_graph(instance), first_link)

    def node_values(self, instance: str, name: str) -> list[str]:
        """An option's value for each node, as `Formulation.columns` gave it."""
        number, _ = self._instance(instance)
        return read_node_values(layout.graph_path(self.path, number), name)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {record.name: number for number, record in enumerate(self.manifest.instances)}

    def _instance(self, name: str) -> tuple[int, InstanceRecord]:
        if name not in self._numbers:
            raise InputError(f"{self.path} has no instance {name!r}.")
        return self._numbers[name], self.manifest.instances[self._numbers[name]]

    @cached_property
    def formulations(self) -> dict[str, Formulation]:
        """Each instance's formulation, by its name."""
        formulations = {}
        for record in self.manifest.instances:
            try:
                formulations[record.name] = restored_formulation(
                    record.options, partial(self.node_values, record.name), record.nodes
                )
            except InputError as error:
                raise InputError(f"{self.path}, instance {record.name}: {error}") from error
            except (ValueError, TypeError, AttributeError, ArithmeticError) as error:
                raise InputError(
                    f"{self.path}: the problem of {record.name} is damaged: {error}"
                ) from error
        return formulations

    def late_results(self) -> set[str]:
        """The runs whose `objective` came after the deadline. Releases before 0.2 logged such."""
        is_late = pc.greater(self.runs["time_to_best_s"], self.manifest.stopping.deadline_s)
        return set(self.runs["run_id"].filter(is_late).to_pylist())

    def variants_without_solution(self) -> list[str]:
        """The labels that have finished runs, of which not one has a solution, even a late one."""
        finished = self.runs.filter(pc.field("status") == DONE)
        has_solution = pc.field("objective").is_valid() | pc.field("late_objective").is_valid()
        solved = set(self.runs.filter(has_solution)["configuration"].to_pylist())
        return sorted(set(finished["configuration"].to_pylist()) - solved)

    def files(self) -> list[Path]:
        """The files that no output may overwrite."""
        return [self.path / layout.MANIFEST, *self.path.rglob("*.parquet")]

    def _read_parts(
        self, name: str, schema: pa.Schema, columns: Sequence[str] | None = None
    ) -> pa.Table:
        # Finished runs come first: a rerun leaves `unfinished` before it joins them.
        paths = sorted((self.path / name).glob("[!._]*.parquet"))
        if not paths:
            raise InputError(f"{self.path / name} is missing or has no Parquet file.")
        return pa.concat_tables(read_table(path, schema, columns) for path in paths)
