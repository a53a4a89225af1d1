"""Each fault happens to real Ray processes."""

import os
import signal
import tempfile
from pathlib import Path

import psutil
import pytest
from launching import are_gone, kill_all, wait_for

import cnp_ray

# Each seed has one run that ends at once, then one that waits at the gate.
GATED = ["--variants", "plug_ins:FirstNodes,plug_ins:Gated", "--t-max", 100, "--workers", 2]


def test_a_worker_that_falls_silent_is_replaced(lab):
    command = lab.launch("--variants", "plug_ins:Deaf", "--t-max", 0.1, "--workers", 1)
    [silent] = lab.gated_workers(1)
    os.kill(silent, signal.SIGSTOP)  # as if its cable were pulled
    lab.open_gate()
    assert "cut off" in command.ends_with(0).err
    [run] = lab.checked_runs(1)
    assert run["attempts"] == 2 and not run["worker"].endswith(f":{silent}")


def test_a_killed_worker_and_a_killed_central_actor(lab):
    command = lab.launch(
        "--variants", "plug_ins:Gated", "--t-max", 100, "--workers", 2, "--seeds", 3
    )
    victim, survivor = lab.gated_workers(2)
    best = wait_for(lambda: lab.table("best.parquet"))

    def central():
        return [
            p
            for p in command.descendants()
            if "BestSolutions" in p.name() + "".join(p.cmdline()[:1])
        ]

    [first_life] = central()
    first_life.kill()
    os.kill(victim, signal.SIGKILL)
    lab.gated_workers(3)
    wait_for(lambda: [process for process in central() if process != first_life])
    assert psutil.pid_exists(survivor)
    lab.open_gate()
    command.ends_with(0)
    assert sorted(run["attempts"] for run in lab.checked_runs(3)) == [1, 1, 2]
    assert lab.table("best.parquet") == best


@pytest.mark.parametrize(
    ("number", "variant"),
    [(signal.SIGINT, "Gated"), (signal.SIGTERM, "Deaf")],
    ids=["ctrl-c", "sigterm"],
)
def test_an_interruption_keeps_unfinished_runs_and_resume_replaces_them(lab, number, variant):
    command = lab.launch(*[str(word).replace("Gated", variant) for word in GATED], "--seeds", 3)
    lab.gated_workers(2)
    processes = command.descendants()
    (os.killpg if number == signal.SIGINT else os.kill)(command.process.pid, number)
    assert "cnp-ray resume exp" in command.ends_with(130).err
    before = lab.checked_runs(4, ["done", "interrupted"])
    assert all(run["solution"] for run in before)
    assert wait_for(lambda: are_gone(processes), seconds=5)

    lab.open_gate()
    lab.run("resume", "exp", "--seeds", 4).ends_with(0)
    after = lab.checked_runs(8)
    assert all(run in after for run in before if run["status"] == "done")
    assert cnp_ray.verify(lab.exp) == []


def test_kill_9_of_the_launcher_loses_no_finished_run(lab):
    command = lab.launch(*GATED, "--seeds", 3)
    lab.gated_workers(2)
    wait_for(lambda: len(lab.table("runs")) == 2 and lab.table("best.parquet"))
    # Ray's idle agents may stay for a minute, trying to report the death.
    agents = [
        p for p in command.descendants() if p.name().startswith(("ray::Dash", "ray::Runtime"))
    ]
    others = [process for process in command.descendants() if process not in agents]
    command.process.kill()
    assert wait_for(lambda: are_gone(others), seconds=30)
    kill_all(agents)
    before = lab.checked_runs(2)
    assert "stopped" in lab.run("status", "exp").ends_with(0).out
    assert "already holds an experiment" in lab.launch().ends_with(2).err

    lab.open_gate()
    (lab.folder / "g.graphml").unlink()
    lab.run("resume", "exp").ends_with(0)
    assert all(run in lab.checked_runs(6) for run in before)
    assert "Nothing is missing" in lab.run("resume", "exp").ends_with(0).err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_between_a_trajectory_and_its_run(lab):
    command = lab.launch(*GATED, "--seeds", 3)
    lab.gated_workers(2)
    wait_for(lambda: len(lab.table("runs")) == 2)
    (lab.exp / "runs/.part-000000.parquet.tmp").symlink_to("/dev/full")
    lab.open_gate()
    assert "No space left" in command.ends_with(1).err and "Traceback" not in command.err
    lab.checked_runs(2)
    assert len(lab.table("trajectories")) > cnp_ray.load(lab.exp).trajectories.num_rows == 2
    lab.run("resume", "exp").ends_with(0)
    lab.checked_runs(6)


def test_the_death_of_the_launchers_own_node(lab):
    with tempfile.TemporaryDirectory() as temp:
        command = lab.launch(*GATED, "--seeds", 3, TMPDIR=temp)
        lab.gated_workers(2)
        wait_for(lambda: len(lab.table("runs")) == 2)
        processes = command.descendants()
        kill_all(process for process in processes if process.name() == "raylet")
        assert "cnp-ray resume exp" in command.ends_with(1).err and "Traceback" not in command.err
        assert are_gone(processes) and not os.listdir(temp)
    lab.checked_runs(4, ["done", "interrupted"])
    lab.open_gate()
    lab.run("resume", "exp").ends_with(0)
    lab.checked_runs(6)
