"""Costs, weights and caps through `solve`, against brute force."""

import json
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from formulations import (
    COMBINATIONS,
    cases,
    is_feasible,
    objective,
    pairs,
    solutions,
    total,
    widest_quick,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import components

import cnp_ray
from cnp_ray.problems.node_values import quantize

PATH = nx.path_graph("abcde")
COSTS = dict(zip("abcde", [1, 2, 9, 2, 1], strict=True))
every_combination = pytest.mark.parametrize("names", widest_quick(COMBINATIONS), ids="+".join)


def as_given(exact):
    return int(exact) if exact % 1 == 0 else float(exact)


def has_long_values(options):
    return any(len(text) > 12 for n in ("cost", "weight") for text in options.get(n, {}).values())


@every_combination
@settings(max_examples=40)
@given(st.data())
def test_small_graphs_are_solved_to_the_optimum(names, data):
    graph, options, protected = data.draw(cases(names))
    values = [objective(graph, options, nodes) for nodes in solutions(graph, options, protected)]
    if not values:
        with pytest.raises(cnp_ray.InputError, match="protected node"):
            cnp_ray.solve(graph, **options, protected=protected)
        return
    result = cnp_ray.solve(graph, **options, protected=protected, max_iterations=25)
    found = objective(graph, options, result.nodes)
    assert is_feasible(graph, options, result.nodes) and not protected & set(result.nodes)
    assert result.objective == result.trajectory[-1].objective == as_given(found)
    assert result.cost == as_given(total(options, "cost", result.nodes))
    assert result.pairs_before == as_given(pairs(graph, options, ()))
    sizes = [total(options, "weight", part) for part in components(graph, result.nodes)]
    assert result.largest_component == as_given(max(sizes, default=0))
    # The search rounds values of many digits, and may then miss a limit that is met exactly.
    assert found == min(values) or has_long_values(options)


@every_combination
@settings(max_examples=15)
@given(st.data())
def test_the_result_is_no_worse_than_the_start(names, data):
    graph, options, _ = data.draw(cases(names, largest=7))
    start = min(solutions(graph, options), key=lambda nodes: objective(graph, options, nodes))
    result = cnp_ray.solve(graph, **options, start=start, max_iterations=0)
    assert objective(graph, options, result.nodes) == objective(graph, options, start)


@given(st.lists(st.integers(0, 10**30), min_size=1, max_size=7), st.integers(0, 10**30))
def test_rounding_for_the_search_is_on_the_safe_side(values, limit):
    rounded, new_limit = quantize(np.array(values, object), limit, 1000)
    assert rounded.sum() <= 1000 + 2 * len(values)
    for subset in (np.arange(2 ** len(values))[:, None] >> np.arange(len(values))) & 1:
        exact = sum(value for value, is_in in zip(values, subset, strict=True) if is_in)
        assert exact <= limit or subset @ rounded > new_limit


def test_decimal_costs_add_up_exactly():
    graph = nx.disjoint_union_all([nx.star_graph(3)] * 3)
    assert cnp_ray.solve(graph, cost=[0.1] * 12, budget=0.3, max_iterations=5).nodes == [0, 4, 8]
    short = cnp_ray.solve(graph, cost=[0.1] * 12, budget="0.29999999999999999", max_iterations=5)
    assert (len(short.nodes), short.cost) == (2, 0.2)


def test_huge_weights_are_counted_exactly():
    result = cnp_ray.solve(PATH, 1, weight=dict.fromkeys(PATH, 10**15 + 1), max_iterations=3)
    assert (result.nodes, result.objective) == (["c"], 2 * (10**15 + 1) ** 2)


@pytest.mark.parametrize("options", [{"budget": "100%"}, {"max_component": 1}])
def test_no_node_is_deleted_for_nothing(options):
    result = cnp_ray.solve(nx.star_graph(9), cost=[0] * 10, **options, max_iterations=5)
    assert (result.nodes, result.pairs_after) in [([0], 0), (list(range(1, 10)), 0)]


def test_every_way_to_give_values_asks_the_same(tmp_path):
    graph = nx.karate_club_graph()
    degrees = dict(graph.degree)
    nx.set_node_attributes(graph, degrees, "price")
    (path := tmp_path / "c.csv").write_text("".join(f"{v},{d}\n" for v, d in degrees.items()))
    specs = ["degree", "price", degrees, pd.Series(degrees)[::-1], path, list(degrees.values())]
    results = [cnp_ray.solve(graph, cost=s, budget="25%", max_iterations=3) for s in specs]
    assert len({tuple(result.nodes) for result in results}) == 1 and 30 < results[0].cost <= 39


@pytest.mark.parametrize(("share", "cap"), [("0%", 1), ("39%", 1), ("59.9%", 2), ("100%", 5)])
def test_a_share_as_the_cap_is_rounded_down(share, cap):
    assert cnp_ray.solve(PATH, max_component=share, max_iterations=3).largest_component == cap


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "Say how many"),
        ({"k": 1, "budget": 2, "cost": COSTS}, "`k` and `budget`"),
        ({"k": 1, "max_component": 2}, "`k` and `max_component`"),
        ({"k": 1, "cost": COSTS}, "give `budget`"),
        ({"budget": 2}, "needs `cost`"),
        ({"cost": COSTS}, "give a `budget`"),
        ({"cost": COSTS, "budget": -1}, "budget is negative"),
        ({"cost": COSTS, "budget": "101%"}, "between 0% and 100%"),
        ({"cost": COSTS, "budget": "much"}, "budget is not a number"),
        ({"k": 1, "hops": 0}, "hops must be a whole number of at least 1"),
        ({"k": 1, "hops": 2.5}, "hops must be a whole number"),
        ({"k": 1, "hops": 2, "weight": COSTS}, "`hops` cannot be combined with `weight`"),
        ({"max_component": 2, "hops": 2}, "`hops` cannot be combined with `max_component`"),
        ({"k": 1, "hops": 2, "variant": "VNS-D-N2"}, "VNS-D-N2 does not support `hops`"),
        ({"max_component": 0}, "at least 1"),
        ({"max_component": 2.5}, "whole number"),
        ({"cost": "degre", "budget": 2}, "Did you mean degree"),
        ({"cost": "standard", "budget": 2}, "Only the 42"),
        ({"cost": COSTS | {"c": -1}, "budget": 2}, "cost of node 'c' is negative"),
        ({"cost": COSTS | {"c": float("nan")}, "budget": 2}, "no cost for node 'c'"),
        ({"cost": COSTS | {"c": float("inf")}, "budget": 2}, "node 'c' is not a number"),
        ({"cost": COSTS | {"c": True}, "budget": 2}, "node 'c' is not a number"),
        ({"cost": COSTS | {"c": "1e999"}, "budget": 2}, "node 'c' is too large"),
        ({"weight": {"z": 1}, "k": 1}, "such as 'z', is a node"),
        ({"weight": {"a": 1}, "k": 1}, "no weight for node 'b', nor for 3 more"),
        ({"weight": pd.Series([1] * 6, list("abcdea")), "k": 1}, "'a' is listed twice"),
        ({"weight": [1] * 5, "k": 1}, "not numbered"),
        ({"weight": 3, "k": 1}, "not a int"),
        ({"max_component": 1, "protected": ["c", "d"]}, "protected node 'c' keeps .* 2 nodes"),
        ({"max_component": 8, "weight": COSTS, "protected": ["c"]}, "'c' keeps .* weight 9"),
        ({"max_component": 2, "start": ["b"]}, "leaves a component of 3 nodes"),
        ({"cost": COSTS, "budget": 3, "start": ["c"]}, "costs 9, but the budget is 3"),
        ({"max_component": 2, "variant": "VNS-I-N1"}, "VNS-I-N1 does not support `max_component`"),
        (
            {"k": 1, "weight": COSTS, "variant": "plug_ins:FirstNodes"},
            "FirstNodes does not support",
        ),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(cnp_ray.InputError, match=cause):
        cnp_ray.solve(PATH, **options)


def test_a_plug_in_that_declares_its_support_is_held_to_the_budget():
    options = {"cost": {v: c / 10 for v, c in COSTS.items()}, "budget": 0.4}
    assert cnp_ray.solve(PATH, **options, variant="plug_ins:Thrifty").nodes == ["a", "b", "e"]
    with pytest.raises(ValueError, match=r"costs 0\.6, but the budget is 0\.4"):
        cnp_ray.solve(PATH, **options, variant="plug_ins:Thrifty+extra=1")


@pytest.mark.parametrize(
    ("options", "line"),
    [
        (["--cost", "v.csv", "--budget", "50%"], "(budget 7.6)"),
        (["--weight", "v.csv:people", "--k", 1], "Weighted pairs: "),
        (["--max-component", 2], "Largest component: 2 (cap 2)"),
        (["--max-component", "50%", "--cost", "v.csv", "--weight", "v.csv:people"], "Heaviest"),
    ],
)
def test_the_command_and_verify(tmp_path, monkeypatch, cli, options, line):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(PATH, "g.txt")
    people = dict(
        zip("abcde", ["1.23456789012", "2.1", "3.3", "4.5", "5.98765432109"], strict=True)
    )
    rows = [f"{v};{COSTS[v]},04;{people[v]}" for v in PATH]
    (tmp_path / "v.csv").write_text("\n".join(["town;cost;people", *rows]))
    solved = cli("solve", "g.txt", *options, "--max-iterations", 5, "-o", "s.json")
    assert solved.code == 0 and line in solved.out
    answer = json.loads((tmp_path / "s.json").read_text(), parse_float=Decimal)
    weights = {"weight": people} if "--weight" in options else {}
    assert Fraction(answer["pairs_after"]) == pairs(PATH, weights, answer["nodes"])

    for again in ([], options):
        assert cli("verify", "s.json", "--graph", "g.txt", *again).out.startswith("OK")
    wrong = cli("verify", "s.json", "--graph", "g.txt", "--objective", answer["objective"] + 1)
    assert wrong.code == 1 and "given as" in wrong.out
    assert cli("solve", "g.txt", *options, "--max-iterations", 0, "--start", "s.json").code == 0
    if "v.csv" in options:
        assert "input of this command" in cli("solve", "g.txt", *options, "-o", "v.csv").err


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        (["--max-component", 2], "leaves a component of 3, but the cap is 2"),
        (["--cost", "degree", "--budget", 1.5], "costs 2, but the budget is 1.5"),
    ],
)
def test_verify_finds_a_broken_limit(tmp_path, cli, options, fault):
    nx.write_edgelist(PATH, tmp_path / "g.txt")
    (tmp_path / "s.txt").write_text("b\n")
    result = cli("verify", tmp_path / "s.txt", "--graph", tmp_path / "g.txt", *options)
    assert result.code == 1 and fault in result.out
