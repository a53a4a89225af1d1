"""Each fault happens to real Ray processes."""

import json
import os
import signal
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest
from launching import are_gone, kill_all, wait_for, worker_of

import cnp_ray

# Each seed has one run that ends at once, then one that waits at the gate.
GATED = ["--variants", "plug_ins:FirstNodes,plug_ins:Gated", "--t-max", 100, "--workers", 2]
GATED_PROGRAM = """
import os, pathlib, time
gate = pathlib.Path(os.environ["CNP_TEST_GATE"])
print("solution 1")
if not os.fork():
    os.setsid()
    (gate / f"daemon-{os.getpid()}").touch()
    time.sleep(600)
(gate / f"running-{os.getpid()}").touch()
while not (gate / "open").exists():
    time.sleep(0.1)
"""


def test_a_worker_that_falls_silent_is_replaced(lab):
    command = lab.launch("--variants", "plug_ins:Deaf", "--t-max", 0.1, "--workers", 1)
    silent = worker_of(*lab.gated_runs(1)).pid
    os.kill(silent, signal.SIGSTOP)  # as if its cable were pulled
    lab.open_gate()
    assert "cut off" in command.ends_with(0).err
    [run] = lab.checked_runs(1)
    assert run["attempts"] == 2 and not run["worker"].endswith(f":{silent}")


def test_a_killed_worker_and_a_killed_central_actor(lab):
    command = lab.launch(
        "--variants", "plug_ins:Gated", "--t-max", 100, "--workers", 2, "--seeds", 3
    )
    victim, survivor = lab.gated_runs(2)
    best = wait_for(lambda: lab.table("best.parquet"))

    def central():
        return [
            p
            for p in command.descendants()
            if "BestSolutions" in p.name() + "".join(p.cmdline()[:1])
        ]

    [first_life] = central()
    first_life.kill()
    worker_of(victim).kill()
    lab.gated_runs(3)
    wait_for(lambda: not psutil.pid_exists(victim))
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
    lab.gated_runs(2)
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
    lab.gated_runs(2)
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
    lab.gated_runs(2)
    wait_for(lambda: len(lab.table("runs")) == 2)
    (lab.exp / "runs/.part-000000.parquet.tmp").symlink_to("/dev/full")
    lab.open_gate()
    assert "No space left" in command.ends_with(1).err and "Traceback" not in command.err
    lab.checked_runs(2)
    assert len(lab.table("trajectories")) > cnp_ray.load(lab.exp).trajectories.num_rows == 2
    lab.run("resume", "exp").ends_with(0)
    lab.checked_runs(6)


def test_a_suspended_launch_goes_on_and_a_program_ends_with_its_worker(lab):
    """Both runs wait at the gate while the launch is suspended for longer than its patience."""
    program = json.dumps([sys.executable, "-S", "p.py", "{graph}"])
    plan = f'[variants."plug_ins:Deaf"]\n[variants.P]\ncommand = {program}'
    (lab.folder / "plan.toml").write_text(plan)
    (lab.folder / "p.py").write_text(GATED_PROGRAM)
    command = lab.launch("--plan", "plan.toml", "--t-max", 2, "--workers", 2)
    lab.gated_runs(2)
    daemon = psutil.Process(int(wait_for(lambda: list(lab.folder.glob("daemon-*")))[0].name[7:]))
    everything = [command.process, *command.descendants()]
    for process in everything:
        process.suspend()
    time.sleep(13)
    for process in everything:
        process.resume()
    time.sleep(1)
    assert "Retrying" not in command.err and "failed" not in command.err

    worker = worker_of(daemon.pid)
    kill_all([*worker.children(), worker])  # as Ray ends a worker
    wait_for(lambda: are_gone([daemon]), seconds=30)
    lab.open_gate()
    command.ends_with(0)
    assert {run["variant"]: run["attempts"] for run in lab.checked_runs(2)} == {
        "P": 2,
        "plug_ins:Deaf": 1,
    }


def test_the_death_of_the_launchers_own_node(lab):
    with tempfile.TemporaryDirectory() as temp:
        command = lab.launch(*GATED, "--seeds", 3, TMPDIR=temp)
        lab.gated_runs(2)
        wait_for(lambda: len(lab.table("runs")) == 2)
        processes = command.descendants()
        kill_all(process for process in processes if process.name() == "raylet")
        assert "cnp-ray resume exp" in command.ends_with(1).err and "Traceback" not in command.err
        assert are_gone(processes) and not os.listdir(temp)
    lab.checked_runs(4, ["done", "interrupted"])
    lab.open_gate()
    lab.run("resume", "exp").ends_with(0)
    lab.checked_runs(6)
