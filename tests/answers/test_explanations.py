"""What `solve` says about its answer, against NetworkX."""

import json
from fractions import Fraction

import networkx as nx
import pytest
from formulations import COMBINATIONS, cases, is_feasible, job_for, objective, pairs, total
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import components

from cnp_ray._support.progress import Observer
from cnp_ray.answers import explaining
from cnp_ray.answers.solving import solve_job
from cnp_ray.api.conversion import result_of


def worth(graph, options, nodes, v):
    others = set(nodes) - {v}
    if "max_component" in options:
        return total(options, "weight", next(c for c in components(graph, others) if v in c))
    return pairs(graph, options, others) - pairs(graph, options, nodes)


def adaptive_degree(graph, options, protected):
    rest, taken, passed = graph.copy(), [], set(protected)
    while waiting := [v for v in rest if v not in passed]:
        passed.add(v := max(waiting, key=rest.degree))
        if "max_component" in options:
            size = total(options, "weight", nx.node_connected_component(rest, v))
            is_taken = size > Fraction(options["max_component"])
        else:
            limit = Fraction(options.get("k", options.get("budget")))
            is_taken = total(options, "cost", [*taken, v]) <= limit
        if is_taken:
            rest.remove_node(v)
            taken.append(v)
    return taken


@pytest.mark.parametrize("names", [("k",), *COMBINATIONS], ids="+".join)
@settings(max_examples=20)
@given(data=st.data())
def test_worth_and_the_baseline(names, data):
    graph, options, protected = data.draw(cases(names, 12))
    allowed = set(graph) - protected
    if len(allowed) < options.get("k", 0) or (
        "max_component" in options and not is_feasible(graph, options, allowed)
    ):
        protected = set()
    answer = solve_job(job_for(graph, 1, protected=protected, **options), Observer())
    result = result_of(answer, None)
    explanation = answer.explanation
    expected = {v: worth(graph, options, result.nodes, v) for v in result.nodes}
    assert dict(zip(explanation.nodes, explanation.worths, strict=True)) == expected
    assert list(result.worth) == sorted(expected, key=expected.get, reverse=True)
    is_rounded = any(len(value) > 14 for value in options.get("cost", {}).values())
    if not ("budget" in options and is_rounded):
        hubs = adaptive_degree(graph, options, protected)
        assert explanation.baselines_by_name == {"adaptive degree": objective(graph, options, hubs)}


def test_a_long_list_is_shortened_on_the_screen_only(tmp_path, cli):
    command = ["solve", "gen-ER235", "--k", 30, "--max-iterations", 1]
    shown = cli(*command, "-o", tmp_path / "a.json", "-o", tmp_path / "a.csv").out
    found = json.loads((tmp_path / "a.json").read_text())
    rows = [[str(figure), node] for node, figure in found["worth"].items()]
    assert [line.replace(",", "").split() for line in shown.splitlines()[1:21]] == rows[:20]
    assert "and 10 more. --all" in shown and len(cli(*command, "--all").out) > len(shown)
    assert f"adaptive degree leaves {found['baselines']['adaptive degree']:,} pairs" in shown
    assert (tmp_path / "a.csv").read_text().split()[1:] == [f"{node},{n}" for n, node in rows]
    assert found["nodes"] == sorted(found["worth"], key=int)


def test_counts_that_take_too_long_are_left_out_with_a_notice(monkeypatch, tmp_path, cli):
    monkeypatch.setattr(explaining, "LEAST_COUNTING_S", 0)
    monkeypatch.setattr(explaining, "COUNTING_SHARE", 0)
    outputs = [f"--output={tmp_path}/a.{extension}" for extension in ("csv", "html", "gexf")]
    result = cli("solve", "gen-ER235", "--k", 3, "--hops", 2, "--t-max", 0.05, *outputs)
    assert result.code == 0 and "no time to count the nodes' worth" in result.err
    assert "3 nodes" in cli("verify", tmp_path / "a.csv", "--graph", "gen-ER235", "--k", 3).out
