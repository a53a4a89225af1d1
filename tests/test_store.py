import errno
import itertools
import os
import sys

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from logs import run_record, write_experiment

import cnp_ray
from cnp_ray._support.parquet import parquet_file
from cnp_ray.store import extending, files, writer
from cnp_ray.store.experiment import opened


def record(seed, outcome=6):
    return run_record("g", "A", seed, outcome, {"k": 1})


def test_many_small_writes_make_few_files(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "FULL_PART_BYTES", 5000)
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6]}})
    for first in (1, 31):
        store = writer.Writer(folder)
        for seed in range(first, first + 30):
            store.store_runs([record(seed)])
    experiment = cnp_ray.load(folder)
    assert experiment.runs["seed"].to_pylist() == list(range(61))
    assert experiment.trajectories["seed"].to_pylist() == list(range(61))
    assert 1 < len(list((folder / "runs").iterdir())) < 6


@pytest.mark.parametrize("writes_allowed", range(4))
def test_a_crash_at_any_write_leaves_a_folder_that_can_be_completed(
    tmp_path, monkeypatch, writes_allowed
):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6, "failed"]}})
    interrupted = record(1, 15)
    interrupted.row["status"] = "interrupted"
    writer.Writer(folder).store_runs([interrupted])
    writes = iter([writer.write_table] * writes_allowed)
    with monkeypatch.context() as patch, pytest.raises(StopIteration):
        patch.setattr(writer, "write_table", lambda *arguments: next(writes)(*arguments))
        writer.Writer(folder).store_runs([record(1, 7)])
    assert all(
        fault.startswith("g/A/1: ") and "trajectory" not in fault
        for fault in cnp_ray.verify(folder)
    )
    writer.Writer(folder).store_runs([record(1, 7)])
    assert cnp_ray.verify(folder) == []


def test_older_parts_gain_the_columns_that_they_lack(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6, "failed"]}})
    whole, paths = cnp_ray.load(folder).runs, sorted((folder / "runs").iterdir())
    for path in paths:
        pq.write_table(pq.read_table(path).drop_columns("revision"), path)
    assert cnp_ray.load(folder).runs == whole
    extending.extend(folder, opened(folder).manifest)
    assert pq.read_table(paths).equals(whole)


def test_runs_without_the_cooperative_column_open_and_can_be_added_to(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6, "failed"]}})
    for path in (folder / "runs").iterdir():
        pq.write_table(pq.read_table(path).drop_columns("cooperative"), path)
    assert cnp_ray.load(folder).runs["cooperative"].to_pylist() == [False, False]
    writer.Writer(folder).store_runs([record(1, 7)])
    assert cnp_ray.verify(folder) == []


def test_arrow_holds_no_python_object_that_its_threads_could_drop_at_exit():
    content = files.encode(table := pa.table({"a": [1, 2], "b": ["x", "y"]}))
    references = sys.getrefcount(content)
    file = parquet_file(content)
    assert sys.getrefcount(content) == references
    assert file.read() == table


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("writes", range(5))
def test_a_disk_that_is_full_at_the_start_leaves_a_folder_for_another_launch(
    tmp_path, monkeypatch, cli, writes
):
    sync = os.fsync
    files = itertools.count()

    def filling(descriptor):
        is_of_the_logs = os.readlink(f"/proc/self/fd/{descriptor}").endswith(".tmp")
        if is_of_the_logs and next(files) >= writes:
            raise OSError(errno.ENOSPC, "No space left on device")
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", filling)
    launch = ["launch", "--instances", "gen-FF250", "--out", tmp_path / "e"]
    result = cli(*launch)
    assert result.code == 2 and "No space left" in result.err
    assert cli(*launch, "--dry-run").code == 0
