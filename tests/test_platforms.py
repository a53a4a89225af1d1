"""Other platforms, by stand-ins: none of this has run on Windows or on an old cluster."""

import os
import sys
import time
import tomllib
from pathlib import Path

import networkx as nx
import psutil
import pytest
import yaml
from launching import Command, wait_for
from packaging.requirements import Requirement

import cnp_ray
from cnp_ray._support.child_process import ChildProcess
from cnp_ray.answers import prover_process
from scripts.drills.manual import recipes

ROOT = Path(__file__).parents[1]
HARD = nx.random_regular_graph(4, 200, seed=0)  # at k = 50
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-ins need Linux")


def spin(_folder, send, stop_asked):
    while time.process_time() < 0.2:
        pass
    send(os.getpid())
    while not stop_asked():
        time.sleep(0.01)


def test_a_child_behind_a_redirector_is_the_one_that_is_watched(tmp_path, monkeypatch):
    (wrapper := tmp_path / "python").write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    wrapper.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(wrapper))
    with ChildProcess(spin) as child:
        [pid] = wait_for(lambda: child.receive(0.1))
        assert pid != child._process.pid and child.usage()[0] >= 0.15
        # On Windows, a thread that waits on standard input blocks the others.
        for call in Path(f"/proc/{pid}/task").glob("*/wchan"):
            assert "pipe" not in call.read_text()
        assert child._process.stdin.closed
        child.ask_to_stop()
        wait_for(lambda: child.receive(0.1) is None)
    assert not psutil.pid_exists(pid)


@pytest.mark.slow
def test_a_proof_whose_cpu_time_cannot_be_read_ends_by_the_clock(monkeypatch, caplog):
    monkeypatch.setattr(ChildProcess, "usage", lambda _: (0.0, 0))
    monkeypatch.setattr(prover_process, "WALL_FACTOR", 0)
    result = cnp_ray.solve(HARD, 50, t_max=1, prove=True)
    assert "ended by the clock" in caplog.text and not result.optimal


def test_the_bounds_allow_old_clusters_and_exclude_a_typer_that_crashes():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    bounds = {own.name: own.specifier for own in map(Requirement, listed)}
    assert "5.1.1" in bounds["pyscipopt"] and "0.17.5" not in bounds["typer"]
    assert "2.51.2" not in bounds["ray"]  # it has no tokens


def test_too_few_open_files_get_a_warning(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (1024, 1024))"
    )
    options = ["launch", "--instances", "gen-BA500", "--dry-run", "--workers"]
    for workers, is_warned in [(400, False), (500, True)]:
        said = Command(tmp_path, *options, workers, PYTHONPATH=str(tmp_path)).ends_with(0).err
        assert ("ulimit -n" in said) == is_warned


def test_every_recipe_asks_for_a_token_and_raises_the_limit_on_open_files():
    config = yaml.safe_load((ROOT / "cluster.yaml").read_text())
    texts = [config[f"{role}_start_ray_commands"][-1] for role in ("head", "worker")]
    texts += ["".join(recipes(heading)) for heading in ("By hand", "Slurm")]
    for text in texts:
        before, start, _ = text.partition("ray start")
        assert start and "ulimit -n" in before and "RAY_AUTH_MODE=token" in before
