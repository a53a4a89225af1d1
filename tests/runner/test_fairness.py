"""Overruns, edited code and unlike hosts, as a user meets them."""

import json

import pytest
from launching import GRAPH, K
from oracles import f

import cnp_ray

SOLVER = """
import helper
class Solver:
    def __init__(self, problem): self.k = problem.k
    def solve(self, run): run.report(range(helper.FIRST, helper.FIRST + self.k))
"""


def summary(*folders, **options):
    return {row["variant"]: row for row in cnp_ray.summarize(folders, **options).to_pylist()}


def test_a_solver_that_overruns_or_is_starved(lab, cli):
    late, honest = "plug_ins:Overruns", "plug_ins:Overruns+extra=0.9"
    silent, starved = "plug_ins:Overruns+first=false", "plug_ins:ByTheWallClock"
    command = lab.launch("--variants", f"{late},{honest},{silent},{starved}", "--t-max", 0.2)
    assert "Late solutions are logged, but do not count" in command.ends_with(0).err
    runs = {run["configuration"]: run for run in lab.table("runs")}
    poor, good = f(GRAPH, runs[late]["solution"]), f(GRAPH, runs[late]["late_solution"])
    assert good == int(runs[late]["late_objective"]) < poor == runs[late]["objective"]
    assert [row["objective"] for row in lab.table("best.parquet")] == [poor]
    assert good in [step["objective"] for step in lab.table("trajectories")]

    rows = summary(lab.exp)
    assert [rows[name]["best"] for name in (late, honest, silent)] == [poor, poor, None]
    assert (rows[late]["late_solutions"], rows[silent]["no_solution"]) == (1, 1)
    ranks = {row["variant"]: row["mean_rank"] for row in cnp_ray.compare(lab.exp).ranks.to_pylist()}
    assert ranks == {late: 2, honest: 2, starved: 2, silent: 4}
    text = cli("report", lab.exp).out
    assert f"{late} overran: 1 of its 1 run" in text and "none in time" in text
    assert f"{starved} was starved" in text and text.count("was starved") == 1

    assert summary(lab.exp, count_late=True)[silent]["best"] == good
    text = cli("report", lab.exp, "--count-late").out
    assert "with late solutions counted" in text and "CPU s used" in text
    checked = cli("verify", lab.exp)
    assert checked.code == 0 and "2 runs overran" in checked.out


def test_edited_code_is_kept_apart_unless_it_is_pooled_on_purpose(lab, cli):
    (lab.folder / "mine.py").write_text(SOLVER)
    (helper := lab.folder / "helper.py").write_text("FIRST = 0\n")
    options = ["--variants", "mine:Solver", "--max-iterations", 1, "--workers", 1]
    lab.launch(*options).ends_with(0)
    helper.write_text("FIRST = 10\n")  # not even the plug-in's own module
    assert "not that of its stored runs" in lab.run("resume", "exp", "--dry-run").ends_with(0).err
    said = lab.run("resume", "exp", "--seeds", 2).ends_with(0).err
    assert "Will run the Python code mine:Solver" in said and "not that of its stored runs" in said
    old, new = summary(lab.exp).values()
    assert [old["best"], new["best"]] == [f(GRAPH, list(GRAPH)[at : at + K]) for at in (0, 10)]
    assert old["variant"] == f"mine:Solver (code {old['code'][:6]})"
    assert summary(lab.exp, pool_versions="mine:Solver")["mine:Solver"]["runs"] == 2
    assert "Pooled on request" in cli("report", lab.exp, "--pool-versions", "all").out

    lab.launch(*options, "--out", "again").ends_with(0)  # seed 0 once more, with the new code
    assert [row["runs"] for row in summary(lab.exp, lab.folder / "again").values()] == [1, 2]


def test_an_edit_during_a_launch_does_not_reach_its_runs(lab):
    late_import = "class Solver(Gated):\n    def solve(self, run):\n        super().solve(run)\n"
    late_import += "        import helper\n        assert helper.FIRST == 0\n"
    (lab.folder / "mine.py").write_text(f"from plug_ins import Gated\n{late_import}")
    (helper := lab.folder / "helper.py").write_text("FIRST = 0\n")
    command = lab.launch("--variants", "mine:Solver", "--seeds", 2, "--t-max", 99, "--workers", 1)
    lab.gated_runs(1)
    helper.write_text("FIRST = 10\n")
    lab.open_gate()
    assert "goes on with the code that it started with" in command.ends_with(0).err
    assert len({run["code"] for run in lab.checked_runs(2)}) == 1


def test_resume_adds_variants_and_instances_and_migrates_the_tables(lab, cli):
    lab.launch("--variants", "VNS-I-N1", "--max-iterations", 2).ends_with(0)
    [first] = lab.table("runs")
    more = ["--variants", "VNS-I-N1+h50,VNS-I-N1", "--instances", "gen-ER235,g.graphml"]
    lab.run("resume", "exp", *more).ends_with(0)
    found = {(run["instance"], run["configuration"], run["k"]) for run in lab.table("runs")}
    labels = ("VNS-I-N1", "VNS-I-N1+h50")
    assert found == {(name, label, K) for name in ("g", "gen-ER235") for label in labels}
    assert first in lab.table("runs") and cnp_ray.verify(lab.exp) == []
    refused = cli("resume", lab.exp, "--instances", "gen-BA500", "--max-component", 9)
    assert refused.code == 2 and "does not support --max-component" in refused.err

    lab.launch("--variants", "VNS-A", "--max-iterations", 1, "--out", "own").ends_with(0)
    lab.run("resume", "own", "--instances", "gen-BA500", "--max-component", 9).ends_with(0)
    old, new = cnp_ray.load(lab.folder / "own").runs.to_pylist()
    assert (old["problem"], new["problem"]) == (f"k={K}", "max_component=9")
    assert int(old["exact_objective"]) == f(GRAPH, old["solution"])
    assert cnp_ray.verify(lab.folder / "own") == []
    assert json.loads((lab.folder / "own/experiment.json").read_text())["format_version"] == 2


def test_a_peer_is_a_variant_by_its_name(lab):
    pytest.importorskip("cndetector", reason="needs the `peers` extra")
    lab.launch("--variants", "cndetector", "--t-max", 0.3, "--workers", 1).ends_with(0)
    [run] = lab.table("runs")
    assert run["variant"] == "CNDetector" and cnp_ray.verify(lab.exp) == []
    assert run["self_reported"] and run["time_to_best_s"] < run["cpu_s"]


# A stand-in for CNDetector that overruns, gets only part of a core, and had its best halfway.
PEER = """
import time, types
MaxRuntime = float
class Model:
    add_node = add_edge = lambda *_: None
    def solve(self, k, limit, **_):
        began, end = time.perf_counter(), time.process_time() + 1.4 * limit
        while time.process_time() < end:
            pass
        time.sleep(limit)
        runtime = time.perf_counter() - began
        values = [VALUE + 9, VALUE + 9, VALUE + 5, VALUE]
        stats = [dict(elapsed=runtime * n / 8, best_obj_value=f) for n, f in enumerate(values, 1)]
        return types.SimpleNamespace(
            best_solution=range(k), best_obj_value=VALUE, best_found_at_time=runtime / 2,
            runtime=runtime, stats=stats,
        )
"""


def test_a_peers_own_account_is_its_trajectory(lab, cli):
    value = f(GRAPH, list(GRAPH)[:K])
    (lab.folder / "cndetector.py").write_text(f"VALUE = {value}\n{PEER}")
    lab.launch("--variants", "CNDetector", "--t-max", 0.5, PYTHONPATH=str(lab.folder)).ends_with(0)
    [run] = lab.checked_runs(1)
    steps = lab.table("trajectories")
    assert [step["objective"] - value for step in steps] == [9, 5, 0] and run["self_reported"]
    shares = [step["cpu_s"] / run["cpu_s"] for step in steps]
    assert shares == pytest.approx([1 / 8, 3 / 8, 1 / 2], abs=0.05)
    assert summary(lab.exp, cutoff=0.2)["CNDetector"]["best"] == value + 9
    assert "as reported by the solver" in cli("report", lab.exp).out
    assert cnp_ray.verify(lab.exp) == []
