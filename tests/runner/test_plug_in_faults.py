"""Plug-ins that misbehave, or only seem to."""

import json
import os
import sys
from pathlib import Path

import pytest
from launching import wait_for

import cnp_ray

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits")


def test_variants_that_misbehave_fail_alone_and_count_with_what_they_had(lab, cli):
    names = ["Raises", "Crashes", "Cheats", "KillsItself", "Hoards"]
    variants = [f"plug_ins:{name}" for name in names[: 5 if sys.platform == "linux" else 4]]
    command = lab.launch("--variants", ",".join([*variants, "VNS-A"]), "--t-max", 1, "--workers", 2)
    assert f"{len(variants)} runs failed" in command.ends_with(1).err
    runs = {run["variant"]: run for run in lab.checked_runs(len(variants) + 1, ["done", "failed"])}
    raises, crashes, cheats, kills_itself, *hoards = (runs[name] for name in variants)
    assert "ZeroDivisionError: on purpose" in raises["error"] and raises["solution"]
    assert "crashed: Segmentation fault" in crashes["error"] and crashes["solution"]
    assert "k is 8" in cheats["error"] and cheats["solution"] is None
    assert all("out of memory" in run["error"] and run["solution"] for run in hoards)
    # Only a fault that may be the machine's is tried again.
    assert [run["attempts"] for run in (raises, crashes, kills_itself)] == [1, 1, 3]
    assert {runs[name]["fault"] for name in variants} == {"variant"}
    assert "on purpose" in cli("status", lab.exp).out
    ranks = cnp_ray.compare(lab.exp).ranks["variant"].to_pylist()
    assert [ranks[0], *ranks[-2:]] == ["VNS-A", "plug_ins:Cheats", "plug_ins:KillsItself"]


def test_a_second_chance_shows_and_resume_keeps_the_workers(lab, cli):
    lab.launch("--variants", "plug_ins:Flaky", "--max-iterations", 1, "--workers", 1).ends_with(1)
    lab.open_gate()
    assert "Using --workers 1" in cli("resume", lab.exp, "--dry-run").err
    lab.run("resume", "exp").ends_with(0)
    assert json.loads((lab.exp / "experiment.json").read_text())["launches"][-1]["workers"] == 1
    assert "plug_ins:Flaky had a second chance" in cli("report", lab.exp).out


def test_careless_programs(lab, cli):
    (lab.folder / "plan.toml").write_text(
        """
        [variants.Mute]
        command = ["sh", "-c", "while :; do :; done", "{graph}", "{seed}"]
        [variants.Unseeded]
        command = ["sh", "-c", "echo solution 1", "{graph}"]
        """
    )
    command = lab.launch("--plan", "plan.toml", "--t-max", 0.05, "--seeds", 2).ends_with(1)
    assert "The command of Unseeded has no {seed}" in command.err
    assert "Mute found no solution in any run" in command.err and "failed" not in command.err
    checked = cli("verify", lab.exp)
    assert (checked.code, checked.out) == (1, "MISMATCH Mute: no run has a solution\n")
    text = cli("report", lab.exp).out
    assert "The command of Unseeded has no {seed}" in text and "starved" not in text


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
    assert "out of memory" in hoards["error"] and hoards["fault"] == "variant"
    assert beside["attempts"] == 1


@on_linux
def test_a_forkservers_children_are_on_the_clock(lab):
    lab.launch(
        "--variants", "plug_ins:Delegates", "--t-max", 0.5, "--seeds", 2, "--workers", 1
    ).ends_with(0)
    spent = [float(path.read_text()) for path in lab.folder.glob("spent-*")]
    assert len(spent) == 2 and max(spent) < 5  # left alone, it would use 30 s
    assert all(run["cpu_s"] >= 0.5 for run in lab.checked_runs(2))
