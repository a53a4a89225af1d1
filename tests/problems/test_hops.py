"""What is special about --hops. test_answers.py sets it against brute force."""

import json

import networkx as nx
import pytest
from oracles import near_pairs

import cnp_ray
from cnp_ray.graph import near_pairs as counting
from cnp_ray.problems.distance import FewestNearPairs
from cnp_ray.search import recorder
from cnp_ray.search.problem_data import problem_for
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import BuiltIn

KARATE = nx.karate_club_graph()


@pytest.mark.parametrize(("hops", "optimum"), [(3, 41), (4, 44), (5, 45)])
def test_the_karate_clubs_optima(hops, optimum):
    """Proven by Salemi and Buchanan, "Solving the distance-based critical node problem"."""
    result = cnp_ray.solve(KARATE, 5, hops=hops, max_iterations=10)
    assert result.objective == near_pairs(KARATE, result.nodes, hops) == optimum
    assert result.pairs_before == near_pairs(KARATE, (), hops)


@pytest.mark.parametrize("hops", [33, 10**30])
def test_more_hops_than_any_path_has_give_the_classic_result(hops):
    far, classic = (cnp_ray.solve(KARATE, 4, hops=h, max_iterations=3) for h in (hops, None))
    assert (far.nodes, far.objective, far.pairs_before) == (classic.nodes, classic.objective, 561)


def test_a_seed_repeats_and_a_short_run_is_the_start_of_a_longer_one():
    graph = nx.watts_strogatz_graph(200, 6, 0.1, seed=0)
    short, long = (
        [step[2:] for step in cnp_ray.solve(graph, 30, hops=3, max_iterations=count).trajectory]
        for count in (2, 9)
    )
    assert long[: len(short)] == short and len(long) > len(short)


def test_a_count_that_cannot_fit_is_refused_with_its_time(monkeypatch):
    monkeypatch.setattr(counting, "_SAMPLE_S", 0)
    monkeypatch.setattr(counting, "_SLICE_WORK", 0)
    with pytest.raises(cnp_ray.InputError, match=r"within 3 hops would take about .* s"):
        cnp_ray.solve(KARATE, 5, hops=3, t_max=1e-9)


@pytest.mark.parametrize("reports_first", [0, 1])
def test_an_interruption_ends_a_long_count(monkeypatch, reports_first):
    monkeypatch.setattr(recorder, "COUNT_GRACE_S", -1)
    monkeypatch.setattr(counting, "_SLICE_WORK", 0)
    graph = cnp_ray.read_graph(KARATE)
    problem = problem_for(graph, FewestNearPairs(5, hops=3))
    run = recorder.Recorder(
        problem, StoppingCriterion(60), stop_asked=lambda: len(run.trajectory) >= reports_first
    )
    if reports_first:
        assert run.report(range(5)) == near_pairs(KARATE, range(5), 3)
    run.execute(BuiltIn("VNS-A").factory())
    assert run.interrupted and len(run.trajectory) == reports_first


def test_the_command_and_verify(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(KARATE, "g.txt", data=False)
    options = ["--k", 5, "--hops", 3, "--max-iterations", 10, "-o", "s.json"]
    assert "Pairs within 3 hops: 480 before, 41 after" in cli("solve", "g.txt", *options).out
    assert "leaves 41 pairs within 3 hops" in cli("verify", "s.json", "--graph", "g.txt").out
    (tmp_path / "s.txt").write_text(
        "\n".join(json.loads((tmp_path / "s.json").read_text())["nodes"])
    )
    assert cli("verify", "s.txt", "--graph", "g.txt", "--hops", 3, "--objective", 41).code == 0
    assert cli("verify", "s.txt", "--graph", "g.txt", "--hops", 2, "--objective", 41).code == 1
