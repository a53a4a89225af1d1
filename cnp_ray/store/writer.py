"""Writing an experiment folder so that it is readable, and free of repeats, at every instant.

A run counts as stored once its row is in runs/. Its trajectory is written before that.
Small files never pile up: the newest part is replaced by a longer one until it is full.
"""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import InputError, command, option
from cnp_ray._support.exact import as_text, exact
from cnp_ray._support.files import write_atomically
from cnp_ray._support.locks import Lock
from cnp_ray._support.parquet import decode, encode
from cnp_ray.graph.model import Graph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.search.stopping import Improvement
from cnp_ray.store import layout
from cnp_ray.store.files import is_live, read_table, write_table
from cnp_ray.store.graphs import write_graph
from cnp_ray.store.manifest import Manifest, read_manifest, write_manifest
from cnp_ray.store.rows import DONE, table_of

# Rewriting a part this large takes a few milliseconds.
FULL_PART_BYTES = 1_000_000

# Between a worker and the folder, objectives are text, which holds any of them exactly.
_TRAVELLING = pa.schema(
    field.with_type(pa.string()) if field.name == "objective" else field
    for field in layout.TRAJECTORY_SCHEMA
)

_SUBFOLDERS = (layout.GRAPHS, layout.RUNS, layout.TRAJECTORIES)

Row = dict[str, Any]


class RunToStore(NamedTuple):
    row: Row
    trajectory: bytes  # from `encode_trajectory`
    log: bytes = b""  # an outside program's output


def encode_trajectory(identity: Row, trajectory: Sequence[Improvement]) -> bytes:
    """A trajectory as Parquet, in which form a worker sends it. `identity` names the run."""
    columns = {name: [value] * len(trajectory) for name, value in identity.items()}
    columns |= {name: [getattr(step, name) for step in trajectory] for name in Improvement._fields}
    columns["objective"] = [as_text(step.objective) for step in trajectory]
    return encode(pa.table(columns, schema=_TRAVELLING))


def decode_trajectory(content: bytes) -> list[Improvement]:
    steps = decode(content).select(Improvement._fields).to_pylist()
    return [Improvement(**step | {"objective": exact(step["objective"])}) for step in steps]


class _Part:
    """The two files of one name in runs/ and trajectories/."""

    def __init__(self, folder: Path, name: str, schemas: layout.Schemas) -> None:
        self.run_path = folder / layout.RUNS / name
        self.trajectory_path = folder / layout.TRAJECTORIES / name
        self.runs = self._read(self.run_path, schemas.run)
        self.trajectories = self._read(self.trajectory_path, schemas.trajectory)
        self._drop_trajectories_without_run()

    @staticmethod
    def _read(path: Path, schema: pa.Schema) -> pa.Table:
        return read_table(path, schema) if path.exists() else schema.empty_table()

    @property
    def is_full(self) -> bool:
        return self.runs.nbytes + self.trajectories.nbytes > FULL_PART_BYTES

    def add(self, records: Sequence[RunToStore]) -> None:
        rows = table_of([record.row for record in records], self.runs.schema)
        steps = [self._stored(decode(record.trajectory)) for record in records]
        self.trajectories = pa.concat_tables([self.trajectories, *steps]).combine_chunks()
        self.runs = pa.concat_tables([self.runs, rows]).combine_chunks()
        write_table(self.trajectory_path, self.trajectories)
        write_table(self.run_path, self.runs)

    def _stored(self, steps: pa.Table) -> pa.Table:
        schema = self.trajectories.schema
        steps = steps.append_column(layout.EXACT_OBJECTIVE, steps["objective"])
        return steps.select(schema.names).cast(schema)

    def remove(self, run_ids: list[str]) -> None:
        listed = pc.is_in(self.runs["run_id"], pa.array(run_ids, pa.string()))
        if pc.any(listed).as_py():
            self.runs = self.runs.filter(pc.invert(listed))
            write_table(self.run_path, self.runs)
            self._drop_trajectories_without_run()

    def _drop_trajectories_without_run(self) -> None:
        has_run = pc.is_in(self.trajectories["run_id"], self.runs["run_id"].combine_chunks())
        if pc.any(pc.invert(has_run)).as_py():
            self.trajectories = self.trajectories.filter(has_run)
            write_table(self.trajectory_path, self.trajectories)


class Writer:
    """Appends to a folder whose lock the caller holds."""

    def __init__(self, folder: Path, held: Lock | None = None) -> None:
        self.folder = folder
        self._lock = held
        self._schemas = read_manifest(folder).schemas
        parts = (folder / layout.TRAJECTORIES).glob("part-*.parquet")
        self._number = max(map(layout.part_number, parts), default=0)
        self._finished = _Part(folder, layout.part_name(self._number), self._schemas)
        self._unfinished = _Part(folder, layout.UNFINISHED, self._schemas)

    def store_runs(self, records: Sequence[RunToStore]) -> None:
        self._check_lock()
        records = [self._with_log_stored(record) for record in records]
        self._unfinished.remove([record.row["run_id"] for record in records])
        if done := [record for record in records if record.row["status"] == DONE]:
            if self._finished.is_full:
                self._number += 1
                self._finished = _Part(self.folder, layout.part_name(self._number), self._schemas)
            self._finished.add(done)
        if others := [record for record in records if record.row["status"] != DONE]:
            self._unfinished.add(others)

    def _with_log_stored(self, record: RunToStore) -> RunToStore:
        name = layout.log_name(record.row["run_id"])
        path = self.folder / name
        if not record.log:
            path.unlink(missing_ok=True)  # an earlier attempt's
            return record
        path.parent.mkdir(exist_ok=True)
        write_atomically(path, record.log)
        return record._replace(row=record.row | {"log": name})

    def store_best(self, rows: Sequence[Row]) -> None:
        self._check_lock()
        write_table(self.folder / layout.BEST, table_of(list(rows), self._schemas.best))

    def _check_lock(self) -> None:
        if self._lock and self._lock.is_lost:
            raise OSError("another launcher has taken over the folder")


def check_new_folder(folder: Path) -> None:
    """Refuse a place where `create` would fail or overwrite something."""
    if os.path.exists(folder / layout.MANIFEST):
        advice = (
            "A launcher is running there."
            if is_live(folder)
            else f"{command('resume')} continues it."
        )
        raise InputError(
            f"{folder} already holds an experiment. {advice} Choose another {option('out')}."
        )
    existing = next(path for path in [folder, *folder.absolute().parents] if os.path.exists(path))
    if not existing.is_dir():
        raise InputError(f"Cannot write to {folder}: {existing} is not a folder.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"Cannot write to {folder}: no permission to write in {existing}.")
    if existing == folder and any(path.name != layout.LOCK for path in folder.iterdir()):
        raise InputError(f"{folder} is not empty. Choose another {option('out')}.")


def create(
    folder: Path,
    manifest: Manifest,
    graphs: Sequence[Graph],
    formulations: Sequence[Formulation] = (),
) -> None:
    """Fill a new, locked folder. If that fails, the folder is left empty for another launch."""
    check_new_folder(folder)
    try:
        for name in _SUBFOLDERS:
            (folder / name).mkdir()
        for number, graph in enumerate(graphs):
            formulation = formulations[number] if formulations else None
            write_graph(layout.graph_path(folder, number), graph, formulation)
        _Part(folder, layout.part_name(0), manifest.schemas).add([])
        write_table(folder / layout.BEST, manifest.schemas.best.empty_table())
        write_manifest(folder, manifest)  # last, as it marks the folder as whole
    except BaseException:
        (folder / layout.MANIFEST).unlink(missing_ok=True)
        (folder / layout.BEST).unlink(missing_ok=True)
        for name in _SUBFOLDERS:
            shutil.rmtree(folder / name, ignore_errors=True)
        raise
