"""An answer that has been found is never lost: not to huge numbers, and not to a fault."""

import json

import networkx as nx
import pytest
from oracles import f

import cnp_ray
from cnp_ray.answers import prover_process
from cnp_ray.outputs.drawing import picture
from cnp_ray.outputs.views.solution import SolutionView
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search import baselines, substitutes

GRAPH = nx.barbell_graph(4, 3)
THIRD = "0.333333333333333"


def broken(*_, **__):
    raise ZeroDivisionError("on purpose")


@pytest.fixture
def graph_file(tmp_path):
    nx.write_edgelist(GRAPH, tmp_path / "graph.txt", data=False)
    return tmp_path / "graph.txt"


@pytest.mark.parametrize("delete", ["nodes", "edges"])
@pytest.mark.parametrize("value", [THIRD, "1e-30", "9e18"])
@pytest.mark.parametrize(
    "options",
    [
        {"budget": 20_000},
        {"budget": "1e40", "sources": [0]},
        {"budget": "30%", "sources": [0]},
        {"max_component": "1e40"},
        {"max_component": "40%"},
    ],
    ids=str,
)
def test_values_and_limits_beyond_64_bits(delete, value, options):
    cost = dict.fromkeys(GRAPH.edges if delete == "edges" else GRAPH, value)
    given = {"cost": cost, "weight": dict.fromkeys(GRAPH, value), "delete": delete, **options}
    result = cnp_ray.solve(GRAPH, max_iterations=1, **given)
    assert result.baselines and result.worth.keys() == result.substitutes.keys()
    assert cnp_ray.evaluate(GRAPH, result, **given).objective == result.objective


@pytest.mark.parametrize(
    ("owner", "step"),
    [
        (FewestPairs, "worths"),
        (FewestPairs, "effects"),
        (baselines, "adaptive_degree"),
        (substitutes, "parts_most_pairs"),
    ],
)
def test_a_fault_in_explaining(owner, step, monkeypatch, caplog, hidden_faults):
    monkeypatch.setattr(owner, step, broken)
    result = cnp_ray.solve(GRAPH, 1, max_iterations=2)
    assert (result.nodes, result.objective) == ([5], f(GRAPH, [5]))
    assert "The answer lacks" in caplog.text and "on purpose" in caplog.text
    hidden_faults.clear()


def test_a_fault_in_proving(monkeypatch, hidden_faults):
    monkeypatch.setattr(prover_process, "run_prover", broken)
    result = cnp_ray.solve(GRAPH, 1, max_iterations=2, prove=True)
    assert result.nodes == [5] and not result.optimal and hidden_faults.pop()


def test_a_fault_in_drawing_costs_only_the_pictures(cli, graph_file, monkeypatch, hidden_faults):
    monkeypatch.setattr(picture, "before_and_after", broken)
    paths = [graph_file.with_suffix(ending) for ending in (".png", ".html", ".json")]
    result = cli("solve", graph_file, "--k", 1, "--max-iterations", 2, *(f"-o{p}" for p in paths))
    assert result.code == 1 and result.err.count("was not written") == 2
    assert "Critical nodes" in result.out and json.loads(paths[2].read_text())["nodes"] == ["5"]
    hidden_faults.clear()


def test_a_fault_in_wording_leaves_the_bare_answer(cli, graph_file, monkeypatch, hidden_faults):
    monkeypatch.setattr(SolutionView, "__init__", broken)
    result = cli("solve", graph_file, "--k", 1, "--max-iterations", 2)
    assert result.code == 1 and hidden_faults.pop()
    assert json.loads(result.out) == {"objective": f(GRAPH, [5]), "nodes": ["5"]}
    assert cnp_ray.solve(GRAPH, 1, max_iterations=2).nodes == [5]
