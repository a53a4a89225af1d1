"""Costs, weights, caps and hops on Ray, in the logs and in reports."""

import json
from fractions import Fraction

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from formulations import is_feasible, objective
from launching import GRAPH

import cnp_ray

COSTS = {v: f"{1 + place % 7}.{place}" for place, v in enumerate(GRAPH)}
WEIGHTS = {v: f"{10**10 + place}.25" for place, v in enumerate(GRAPH)}
NODE_VALUES = ["--cost", "v.csv", "--weight", "v.csv"]


def launch(lab, *options):
    rows = "".join(f"{v},{COSTS[v]},{WEIGHTS[v]}\n" for v in GRAPH)
    (lab.folder / "v.csv").write_text(f"node,cost,weight\n{rows}")
    return lab.run("launch", "g.graphml", "--max-iterations", 12, *options)


def assert_exact(rows, options):
    for row in rows:
        exact = objective(GRAPH, options, row["solution"])
        assert is_feasible(GRAPH, options, row["solution"]) and row["k"] is None
        assert (Fraction(row["exact_objective"]), row["objective"]) == (exact, float(exact))


def test_budgets_caps_and_hops_from_launch_to_report(lab, cli):
    variants = ["--variants", "all,plug_ins:Thrifty", "--cooperate", "--seeds", 2]
    launch(lab, *NODE_VALUES, "--budget", "9.5,20", *variants, "--out", "exp").ends_with(0)
    (lab.folder / "v.csv").unlink()
    lab.run("resume", "exp", "--seeds", 3).ends_with(0)
    runs = lab.table("runs")
    assert len(runs) == 12 and {run["variant"] for run in runs} == {"VNS-A", "plug_ins:Thrifty"}
    for budget in ("9.5", "20"):
        own = [r for r in runs + lab.table("best.parquet") if r["instance"] == f"g@budget{budget}"]
        assert len(own) == 7
        assert_exact(own, {"cost": COSTS, "weight": WEIGHTS, "budget": budget})

    caps = lab.folder / "caps"
    launch(lab, "--max-component", "10%", "--cooperate", "--seeds", 2, "--out", caps).ends_with(0)
    assert_exact(cnp_ray.load(caps).runs.to_pylist(), {"max_component": 6})
    assert cnp_ray.verify(lab.exp) == cnp_ray.verify(caps) == []
    summary = cnp_ray.summarize([lab.exp, caps]).to_pylist()
    assert len({row["instance"] for row in summary}) == 3 and len(summary) == 5
    for form in ("table", "html", "latex", "csv"):
        report = cli("report", lab.exp, caps, "--format", form)
        assert report.code == 0 and "budget=9.5" in report.out
    assert "max_component=6" in cli("status", caps).out

    near = lab.folder / "near"
    launch(lab, "--k", 6, "--hops", 2, "--cooperate", "--seeds", 2, "--out", near).ends_with(0)
    for row in [*cnp_ray.load(near).runs.to_pylist(), *cnp_ray.load(near).best.to_pylist()]:
        assert row["objective"] == objective(GRAPH, {"hops": 2}, row["solution"]) and row["k"] == 6
    assert cnp_ray.verify(near) == [] and "pairs within 2 hops" in cli("report", near).out

    part = caps / "runs/part-000000.parquet"
    rows = (table := pq.read_table(part)).to_pylist()
    rows[0]["solution"].pop()
    pq.write_table(pa.Table.from_pylist(rows, table.schema), part)
    assert any("but the cap is 6" in fault for fault in cnp_ray.verify(caps))


@pytest.mark.parametrize("variant", ["paper", "plug_ins:FirstNodes"])
def test_a_variant_without_support_is_refused_before_anything_starts(lab, variant):
    command = launch(lab, "--max-component", 5, "--variants", variant, "--out", "exp").ends_with(2)
    assert "does not support --max-component" in command.err and not lab.exp.exists()


def test_rank_on_several_workers_keeps_the_best_seeds_order(lab):
    options = ["--cost", "degree", "--protect", "n1", "--max-iterations", 3, "--json"]
    answer = json.loads(lab.run("rank", "g.graphml", *options, "--workers", 2).ends_with(0).out)
    asked = {"cost": "degree", "protected": ["n1"], "max_iterations": 3}
    alone = [cnp_ray.rank(lab.folder / "g.graphml", seed=seed, **asked) for seed in (0, 1)]
    best = min(alone, key=lambda ranking: ranking.area)
    assert (answer["nodes"], answer["area"]) == (best.nodes, best.area)


def test_solve_on_several_workers(lab):
    options = ["--max-component", "15%", "--cost", "degree", "--protect", "n1,n2", "--json"]
    command = lab.run("solve", "g.graphml", *options, "--workers", 2, "--max-iterations", 5)
    answer = json.loads(command.ends_with(0).out)
    asked = {"max_component": 9, "cost": dict(GRAPH.degree)}
    assert is_feasible(GRAPH, asked, answer["nodes"]) and not {"n1", "n2"} & set(answer["nodes"])
    assert answer["objective"] == answer["cost"] == objective(GRAPH, asked, answer["nodes"])


def test_links_and_sources_from_launch_to_report(lab, cli):
    question = ["--delete", "edges", "--k", 4, "--seeds", 2, "--cooperate"]
    launch(lab, *question, "--sources", "n1,n2", "--weight", "v.csv", "--out", "exp").ends_with(0)
    (lab.folder / "v.csv").unlink()
    lab.run("resume", "exp", "--seeds", 3).ends_with(0)
    launch(lab, *question, "--out", "pairs").ends_with(0)
    for folder in (lab.exp, lab.folder / "pairs"):
        logs = cnp_ray.load(folder)
        assert cnp_ray.verify(logs) == [] and logs.graph("g").node_count == len(GRAPH)
        manifest = json.loads((folder / "experiment.json").read_text())
        [record] = manifest["plan"]["instances"]
        assert (record["nodes"], record["edges"]) == (len(GRAPH), len(GRAPH.edges))
        assert manifest["format_version"] == 3 and "delete=edges" in cli("report", folder).out
    for row in lab.table("runs"):
        rest = nx.restricted_view(
            GRAPH, [], [tuple(link.split(" -- ")) for link in row["solution"]]
        )
        fed = nx.node_connected_component(rest, "n1") | nx.node_connected_component(rest, "n2")
        assert Fraction(row["exact_objective"]) == sum(Fraction(WEIGHTS[v]) for v in fed)
