"""Launches from plan files, with plug-ins and outside programs."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from launching import K, are_gone, kill_all, wait_for

import cnp_ray

EXAMPLE = Path(__file__).parents[2] / "examples/plan"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses sh and Linux's limits")


def test_the_example_plan_from_another_folder(lab, cli):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    project = shutil.copytree(EXAMPLE, lab.folder / "project")
    subprocess.run(["cc", "-O2", "-o", "swap", "swap.c"], cwd=project, check=True)
    lab.run("launch", "--plan", "project/plan.toml", "--seeds", 1, "--out", "exp").ends_with(0)
    runs = lab.table("runs")
    labels = ["VNS-A", "Sampling+power=1", "Sampling+power=3", "Swap"]
    assert sorted(run["configuration"] for run in runs) == sorted(2 * labels)
    for run in (run for run in runs if run["variant"] == "Swap"):
        assert (lab.exp / run["log"]).read_text().startswith("read 2") and run["cpu_s"] >= 0.2
    assert cnp_ray.verify(lab.exp) == []

    # The project and its results move together, and one more setting joins the grid.
    (moved := lab.folder / "moved").mkdir()
    project, folder = project.rename(moved / "project"), lab.exp.rename(moved / "exp")
    said = (
        lab.run("resume", folder, "--seeds", 2, "--variants", "Sampling+power=2").ends_with(0).err
    )
    assert f"Will run the command ./swap '{{graph}}' '{{k}}' '{{seed}}', from {project}" in said
    rows = cnp_ray.summarize(folder).to_pylist()
    assert {(r["variant"], r["runs"]) for r in rows} == {
        (v, 2) for v in [*labels, "Sampling+power=2"]
    }

    plan = project / "plan.toml"
    plan.write_text(plan.read_text().replace('"{seed}"', '"7"'))
    assert "already has a variant Swap with another" in cli("resume", folder, "--plan", plan).err


def test_a_program_that_fails_costs_only_its_run(lab):
    (lab.folder / "plan.toml").write_text("""
        [variants.VNS-A]
        [variants.Crash]
        command = ["sh", "-c", "echo solution 1; echo oh no; kill -SEGV $$", "{graph}"]
        [variants.Missing]
        command = ["/no/such/program", "{graph}"]
        [variants.Silent]
        command = ["sh", "-c", "while :; do :; done", "{graph}"]
    """)
    lab.launch("--plan", "plan.toml", "--t-max", 0.2).ends_with(1)
    runs = {run["variant"]: run for run in lab.table("runs")}
    assert runs["Crash"]["error"] == "the program crashed: Segmentation fault (oh no)"
    assert len(runs["Crash"]["solution"]) == K and "No such file" in runs["Missing"]["error"]
    assert [runs[name]["status"] for name in ("VNS-A", "Silent")] == ["done", "done"]
    assert runs["Silent"]["objective"] is None
    faults = [fault for fault in cnp_ray.verify(lab.exp) if "not finished" not in fault]
    assert faults == ["Silent: no run has a solution"]
    assert runs["Crash"]["log"] in lab.run("status", "exp").ends_with(0).out


def test_a_program_does_not_outlive_a_killed_launcher(lab):
    script = "echo solution; touch $CNP_TEST_GATE/running-$$; while :; do :; done"
    plan = f'[variants.Endless]\ncommand = ["sh", "-c", "{script}", "{{graph}}"]'
    (lab.folder / "plan.toml").write_text(plan)
    command = lab.launch("--plan", "plan.toml", "--t-max", 100)
    [pid] = lab.gated_runs(1)
    processes = command.descendants()
    command.process.kill()
    assert wait_for(lambda: are_gone([p for p in processes if p.pid == pid]), seconds=30)
    kill_all(processes)
