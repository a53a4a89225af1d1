"""`evaluate`, substitutes, and what keeps an answer from being overstated."""

import json
from fractions import Fraction
from pathlib import Path

import formulations
import networks
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cnp_ray
from cnp_ray import InputError

QUESTIONS = [
    ("k", "weight"),
    ("budget", "cost", "weight"),
    ("max_component", "cost", "weight"),
    ("k", "sources", "weight"),
    ("budget", "cost", "sources", "delete"),
    ("k", "delete"),
    ("max_component", "cost", "delete"),
]


@pytest.mark.parametrize("names", QUESTIONS, ids=" ".join)
@settings(max_examples=25)
@given(data=st.data())
def test_any_solution_gets_its_exact_value_and_the_best_substitutes(names, data):
    case = data.draw(networks.cases(names))
    if not (solutions := case.solutions()):
        return
    removed = set(data.draw(st.sampled_from(solutions)))
    result = cnp_ray.evaluate(case.graph, removed, **case.options)
    assert result.objective == float(case.objective(removed)) and not result.optimal
    assert result.substitutes.keys() == removed
    for item, found in result.substitutes.items():
        swaps = {other: removed - {item} | {other} for other in set(case.allowed) - removed}
        values = {
            other: case.objective(own) for other, own in swaps.items() if case.is_feasible(own)
        }
        if found is None:
            assert not values
        else:
            assert float(values[found[0]]) == found[1] == float(min(values.values()))


@pytest.mark.parametrize("heavier", "abc")
@pytest.mark.parametrize("options", [{}, {"sources": ["hub"], "protected": []}], ids=str)
def test_the_best_substitute_may_win_by_the_twentieth_digit(heavier, options):
    graph = nx.Graph([("hub", spoke) for spoke in "abcx"])
    weight = dict.fromkeys(graph, 10**20) | {heavier: 10**20 + 1}
    given = {"protected": ["hub"]} | options
    result = cnp_ray.evaluate(graph, ["x"], weight=weight, **given)
    assert result.substitutes["x"][0] == heavier


@settings(max_examples=15)
@given(formulations.cases(("k", "hops")))
def test_substitutes_with_hops(case):
    graph, options, _ = case
    removed = set(range(options["k"]))
    result = cnp_ray.evaluate(graph, removed, hops=options["hops"])
    assert result.objective == formulations.objective(graph, options, removed)
    for node in removed:
        swaps = (removed - {node} | {other} for other in graph.nodes - removed)
        best = min(formulations.objective(graph, options, own) for own in swaps)
        assert result.substitutes[node][1] == best


def test_without_a_limit_the_baseline_gets_what_the_nodes_take():
    graph, cost = nx.path_graph(7), dict.fromkeys(range(7), "0.1")
    result = cnp_ray.evaluate(graph, iter([0, 6, 6]), cost=cost)
    assert (result.nodes, result.cost, result.objective) == ([0, 6], 0.2, 10)
    assert (
        result.baselines
        == cnp_ray.solve(graph, cost=cost, budget=Fraction(1, 5), max_iterations=0).baselines
    )
    assert cnp_ray.evaluate(graph, []).objective == 21


@pytest.mark.parametrize(
    ("remove", "options", "cause"),
    [
        ([9], {}, "9 is not a node"),
        ("3", {}, "must be a list of nodes, not the string"),
        (None, {}, "not None"),
        ([1], {"sources": [1]}, "The set to remove has the source 1"),
        ([1], {"protected": [1]}, "has the protected node 1"),
    ],
)
def test_bad_input_is_refused(remove, options, cause):
    with pytest.raises(InputError, match=cause):
        cnp_ray.evaluate(nx.path_graph(5), remove, **options)


@pytest.fixture
def barbell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.barbell_graph(5, 4), "g.txt", data=False)
    return "g.txt"


def test_the_command_writes_what_solve_does_and_claims_no_search(cli, barbell):
    files = [word for ending in ("json", "csv", "html", "gexf") for word in ("-o", f"a.{ending}")]
    answer = cli("evaluate", barbell, "--remove", "5,0", *files)
    assert answer.out.startswith("Removed nodes (k = 2)") and "91 before, 34 after" in answer.out
    assert "  for 5: 7 (-4)" in answer.out or "  for 5: 6 (-3)" in answer.out
    assert cli("verify", "a.json", "a.csv", "a.gexf", "--graph", barbell).out.count("34 pairs") == 3
    page = Path("a.html").read_text()
    assert "were given" in page and "best answer found" not in page and "seed" not in page
    assert "it is an input" in cli("evaluate", barbell, "--remove", "a.csv", "-o", "a.csv").err


def test_a_broken_limit_is_told_beside_the_answer(cli, barbell):
    answer = cli("evaluate", barbell, "--remove", 5, "--max-component", 6, "-o", "a.json")
    assert answer.code == 0 and "leaves a component of 8 nodes, but the cap is 6" in answer.out
    assert cli("verify", "a.json", "--graph", barbell).code == 1
    assert cnp_ray.evaluate(barbell, [5, 6], k=1).violation == "has 2 nodes, but k is 1"
    assert cnp_ray.evaluate(barbell, [5], k=2).violation is None


def test_a_ranking_is_evaluated_as_far_as_the_limit_goes(cli, barbell):
    cli("rank", barbell, "--max-iterations", 1, "-o", "r.json")
    order = json.loads(Path("r.json").read_text())
    found = json.loads(cli("evaluate", barbell, "--remove", "r.json", "--k", 3, "--json").out)
    assert (set(found["nodes"]), found["objective"]) == ({*order["nodes"][:3]}, order["curve"][3])
    assert "Give a limit" in cli("evaluate", barbell, "--remove", "r.json").err


def test_a_start_is_shown_with_what_changed(cli, barbell):
    command = ["solve", barbell, "--k", 2, "--start", "0,9", "--protect", "5,6,7,8"]
    said = (
        "The start, of 2 nodes, leaves 34 pairs. The answer kept 1 (9); dropped 1 (0); added 1 (4)"
    )
    assert said in cli(*command, "--max-iterations", 3).out
    found = json.loads(cli(*command, "--max-iterations", 3, "--json").out)
    names = "start_objective", "kept", "dropped", "added"
    assert [found[name] for name in names] == [34, ["9"], ["0"], ["4"]]


def test_a_node_with_an_equal_substitute_is_not_said_to_matter_most(cli, barbell):
    cli("evaluate", barbell, "--remove", "6,0", "-o", "a.html")
    page = Path("a.html").read_text()
    assert "matters most" not in page and "7 would do no less harm" in page


def test_a_limit_that_cannot_break_the_network_up_is_called_that(cli, barbell):
    graph = nx.gnp_random_graph(80, 0.5, seed=1)
    graph.add_edges_from([(0, 80), (0, 81)])
    nx.write_edgelist(graph, "dense.txt", data=False)
    answer = cli("solve", "dense.txt", "--k", 5, "--max-iterations", 3, "-o", "a.html").out
    assert "does not seem to break the network up: the answer cuts 2 nodes off" in answer
    assert "--hops 2" in answer and "matters most" not in Path("a.html").read_text()
    assert "break the" not in cli("solve", barbell, "--k", 1, "--max-iterations", 3).out
