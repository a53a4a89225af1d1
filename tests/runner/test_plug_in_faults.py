"""Plug-ins that misbehave, or only seem to."""

import os
import sys
from pathlib import Path

import psutil
import pytest
from launching import wait_for

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits")


def test_variants_that_raise_crash_hang_or_cheat_fail_alone(lab):
    variants = [f"plug_ins:{name}" for name in ("Hangs", "Raises", "Crashes", "Cheats")]
    command = lab.launch(
        "--variants", ",".join([*variants, "VNS-A"]), "--t-max", 0.1, "--workers", 2
    )
    assert "4 runs failed" in command.ends_with(1).err
    runs = {run["variant"]: run for run in lab.checked_runs(5, ["done", "failed"])}
    hangs, raises, crashes, cheats = (runs[name] for name in variants)
    assert "hung" in hangs["error"] and hangs["solution"]
    assert "ZeroDivisionError: on purpose" in raises["error"]
    assert "crashed: Segmentation fault" in crashes["error"] and crashes["attempts"] == 3
    assert "k is 8" in cheats["error"] and cheats["solution"] is None
    assert "on purpose" in lab.run("status", "exp").ends_with(0).out


@on_linux
def test_a_variant_that_is_refused_memory_fails_alone(lab):
    lab.launch("--variants", "plug_ins:Hoards,VNS-A", "--t-max", 0.1, "--workers", 1).ends_with(1)
    after, hoards = lab.checked_runs(2, ["done", "failed"])
    assert "out of memory" in hoards["error"] and hoards["solution"]
    assert after["worker"] != hoards["worker"]


@pytest.fixture
def memory_group():
    """A control group of 200 MB, below this process's own."""
    for line in Path("/proc/self/cgroup").read_text().splitlines():
        _, controller, own = line.split(":", 2)
        limit = {"memory": "memory.limit_in_bytes", "": "memory.max"}.get(controller)
        group = Path(f"/sys/fs/cgroup/{controller}{own}/cnp-test-{os.getpid()}")
        if limit and (group.parent / limit).exists() and os.access(group.parent, os.W_OK):
            group.mkdir()
            if (group / limit).exists():
                (group / limit).write_text(str(200 * 2**20))
                yield group
                wait_for(lambda group=group: not (group / "cgroup.procs").read_text())
                group.rmdir()
                return
            group.rmdir()
    pytest.skip("this user cannot make a control group that limits memory")


@on_linux
def test_a_variant_that_is_killed_for_its_memory_fails_alone(memory_group, lab):
    options = ["--variants", "plug_ins:HoardsInAGroup,VNS-A", "--t-max", 1, "--workers", 2]
    lab.launch(*options, CNP_TEST_GROUP=str(memory_group)).ends_with(1)
    beside, hoards = lab.checked_runs(2, ["done", "failed"])
    assert "out of memory" in hoards["error"] and beside["attempts"] == 1


@on_linux
def test_a_forkservers_children_are_on_the_clock(lab):
    lab.launch(
        "--variants", "plug_ins:Delegates", "--t-max", 0.5, "--seeds", 2, "--workers", 1
    ).ends_with(0)
    spent = [float(path.read_text()) for path in lab.folder.glob("spent-*")]
    assert len(spent) == 2 and max(spent) < 5  # left alone, it would use 30 s
    assert all(run["cpu_s"] >= 0.5 for run in lab.checked_runs(2))


@on_linux
def test_a_starved_variant_is_not_taken_for_hung(lab):
    command = lab.launch("--variants", "plug_ins:Starves", "--t-max", 1, "--workers", 1)
    [worker] = lab.gated_workers(1)
    assert psutil.Process(worker).nice() == psutil.Process().nice()
    command.ends_with(0)
    [run] = lab.checked_runs(1)
    assert run["wall_s"] > 14 and run["attempts"] == 1
