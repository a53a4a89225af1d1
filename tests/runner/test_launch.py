import os
import subprocess
import sys

import pytest
from launching import GRAPH, K

import cnp_ray


def test_a_launch_is_reproducible_whatever_the_workers_and_the_rest_of_the_plan(lab):
    command = lab.launch("--seeds", 2, "--max-iterations", 6, "--workers", 2).ends_with(0)
    runs = lab.checked_runs(10)
    assert "Plan: 1 instance x 5 variants x 2 seeds" in command.err and "exp" in command.out
    assert lab.table("best.parquet")[0]["objective"] == min(run["objective"] for run in runs)
    assert all(run["host"] and run["cpu_model"] and run["iterations"] == 6 for run in runs)
    seeds_in_order = [run["seed"] for run in sorted(runs, key=lambda run: run["started_at"])]
    assert seeds_in_order == sorted(seeds_in_order)
    assert cnp_ray.verify(lab.exp) == []

    environment = dict(os.environ)
    other = cnp_ray.launch(
        ["gen-BA500", lab.folder / "g.graphml"],
        3,
        variants="vns-a,VNS-D-N2",
        k=K,
        max_iterations=6,
        workers=1,
        out=lab.folder / "other",
    )
    assert dict(os.environ) == environment
    first = {run["run_id"]: run["solution"] for run in runs}
    again = {
        run["run_id"]: run["solution"] for run in other.runs.to_pylist() if run["run_id"] in first
    }
    assert len(again) == 4 and again.items() <= first.items()
    alone = cnp_ray.solve(GRAPH, K, seed=1, max_iterations=6)
    assert alone.nodes == first["g/VNS-A/1"]


def test_solve_on_several_workers_returns_the_best_seed():
    options = {"variant": "VNS-I-N1", "max_iterations": 1, "protected": ["n0", "n7"]}
    together = cnp_ray.solve(GRAPH, K, seed=3, workers=2, **options)
    apart = [cnp_ray.solve(GRAPH, K, seed=seed, **options) for seed in (3, 4)]
    assert together.nodes == min(apart, key=lambda result: result.objective).nodes
    assert together.trajectory[-1].objective == together.objective


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--instances BA50", "Did you mean BA500"),
        ("--instances missing.txt", "No graph file"),
        ("--instances BA500", "instances fetch"),
        ("--instances g.graphml", "--k"),
        ("--instances g.graphml --k 61", "60 nodes"),
        ("--k -1", "negative"),
        ("--k nan%", "whole number"),
        ("--k 101%", "100%"),
        ("--k 5,,7", "whole number"),
        ("--k 1,000", "Commas"),
        ("--first-seed -1", "first_seed"),
        ("--variants plug_ins:Tuned+depth=2", "depth"),
        ("--variants plug_ins:Tuned+skip", "+name=value"),
        ("--variants plug_ins:Tuned+skip=1+skip=2", "twice"),
        ("--t-max 0", "t_max"),
        ("--t-max nan", "t_max"),
        ("--t-max inf", "t_max"),
        ("--seeds 0", "seeds"),
        ("--workers 0", "workers"),
        ("--h-max 0", "h_max"),
        ("--variants VNS-I-N3", "Did you mean"),
        ("--variants nowhere:Solver", "No module named"),
        ("--variants paper --cooperate", "Only VNS-A"),
        ("--frequency often", "moves"),
        ("--preset fast", "paper"),
        ("--out g.graphml/exp", "not a folder"),
        ("--out .", "not empty"),
        ("--address nonsense", "HOST:PORT"),
        ("--address 127.0.0.1:{closed_port}", "Cannot reach"),
    ],
)
def test_bad_input_fails_before_ray_starts(lab, cli, monkeypatch, closed_port, options, cause):
    monkeypatch.chdir(lab.folder)
    monkeypatch.setenv("CNP_RAY_CACHE", str(lab.folder / "cache"))
    result = cli("launch", *options.format(closed_port=closed_port).split())
    assert result.code == 2 and cause in result.err and result.err.count("Error") >= 1
    assert [path.name for path in lab.folder.iterdir()] == ["g.graphml"]


@pytest.fixture
def closed_port():
    import socket

    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_an_unwritable_folder_is_refused(cli):
    result = cli("launch", "--instances", "gen-BA500", "--out", "/proc/experiment")
    assert result.code == 2 and "Cannot write" in result.err


def test_dry_run_prints_the_plan_and_starts_nothing(tmp_path):
    code = "import sys, cnp_ray.cli\ntry: cnp_ray.cli.main()\nfinally: print('ray' in sys.modules)"
    options = "launch --preset paper --instances generated --workers 1 --dry-run"
    out = subprocess.check_output(
        [sys.executable, "-c", code, *options.split()], cwd=tmp_path, text=True
    )
    assert "16 instances x 8 variants x 1 seed = 128 runs, t_max 10000 s" in out
    assert "14.8 days" in out and out.endswith("False\n") and not list(tmp_path.iterdir())
