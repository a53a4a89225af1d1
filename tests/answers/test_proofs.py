"""Bounds and proofs, against brute force."""

import itertools
import json
import os
import signal
from fractions import Fraction

import networkx as nx
import psutil
import pytest
from formulations import cases, is_feasible, objective, solutions, total
from hypothesis import given, settings
from hypothesis import strategies as st

import cnp_ray
from cnp_ray._support.progress import LoggingObserver
from cnp_ray.answers import prover_process
from cnp_ray.graph.elements import NodeElements
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.proofs import branching
from cnp_ray.proofs.prover import prover_for
from cnp_ray.proofs.reduction import reduced
from cnp_ray.search.problem_data import problem_for

PROVABLE = [("k",), ("budget", "cost"), ("k", "hops"), ("budget", "cost", "hops")]
HARD = nx.random_regular_graph(4, 200, seed=0)  # at k = 50


def check_proof(graph, options, protected, slack):
    """From a solution that is so far above the optimum, or from the worst."""
    if len(graph) - len(protected) < options.get("k", 0):
        protected = set()
    values = sorted({objective(graph, options, s) for s in solutions(graph, options, protected)})
    best, known = values[0], values[min(slack, len(values) - 1)]
    own = cnp_ray.read_graph(graph)
    formulation = ProblemOptions(**options, protected=protected).formulation(NodeElements(own))
    problem, told = problem_for(own, formulation), []
    prover_for(problem).prove(int(known), told.append)
    assert max(bound for bound, _ in told) == best
    found = [[own.labels[v] for v in nodes] for _, nodes in told if nodes is not None]
    assert min([known, *(objective(graph, options, nodes) for nodes in found)]) == best
    for nodes in found:
        assert total(options, "cost", nodes) <= Fraction(options.get("k", options.get("budget")))
        assert protected.isdisjoint(nodes)


SLACKS = st.sampled_from([0, 1, 2, 10**6])


@pytest.mark.parametrize("names", PROVABLE, ids="+".join)
@given(data=st.data(), slack=SLACKS)
def test_the_bound_rises_to_the_optimum_and_never_above(names, data, slack):
    check_proof(*data.draw(cases(names, 10)), slack)


@pytest.mark.parametrize("names", PROVABLE[:2], ids="+".join)
@given(data=st.data(), slack=SLACKS)
def test_forests(names, data, slack):
    graph, options, protected = data.draw(cases(names, 11))
    graph.clear_edges()
    for v in list(graph)[1:]:
        if (parent := data.draw(st.integers(max(0, v - 4), v))) < v:
            graph.add_edge(v, parent)
    check_proof(graph, options, protected, slack)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(2, 12))
def test_both_methods_agree_on_larger_trees(seed, k):
    own = cnp_ray.read_graph(nx.random_labeled_tree(60, seed=seed))
    problem = problem_for(own, ProblemOptions(k=k).formulation(NodeElements(own)))
    by_programme, by_branching = [], []
    prover_for(problem).prove(1770, by_programme.append)
    branching.branch_and_cut(reduced(problem), 1770, by_branching.append)
    assert by_programme[-1].bound == by_branching[-1].bound


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("callback", ["_gainful_cuts", "_add"])
def test_a_callback_that_raises_proves_nothing(callback, monkeypatch):
    own, told = cnp_ray.read_graph(nx.petersen_graph()), []
    problem = problem_for(own, ProblemOptions(k=3).formulation(NodeElements(own)))
    monkeypatch.setattr(branching._Handler, callback, lambda *_: 1 / 0)
    with pytest.raises(Exception, match="SCIP"):
        prover_for(problem).prove(45, told.append)
    best = min(objective(nx.petersen_graph(), {}, s) for s in itertools.combinations(range(10), 3))
    assert all(progress.bound <= best for progress in told)


@pytest.mark.parametrize(
    "options", [{"k": 4}, {"budget": "29.5", "cost": "degree"}, {"k": 4, "hops": 2}]
)
@pytest.mark.slow
def test_the_proofs_better_solution_is_the_answer(options):
    graph = nx.gnm_random_graph(16, 26, seed=3)
    asked = options | ({"cost": dict(graph.degree), "budget": "12.5"} if "cost" in options else {})
    variant = "plug_ins:FirstNodes" if list(options) == ["k"] else "VNS-A"
    result = cnp_ray.solve(graph, **asked, variant=variant, max_iterations=0, prove=True)
    best = min(objective(graph, asked, nodes) for nodes in solutions_of(graph, asked))
    assert result.optimal and result.lower_bound == result.objective == best
    assert is_feasible(graph, asked, result.nodes) and objective(graph, asked, result.nodes) == best
    assert result.trajectory[0].objective > result.trajectory[-1].objective == best


def solutions_of(graph, options):
    sets = (nodes for size in range(8) for nodes in itertools.combinations(graph, size))
    return (nodes for nodes in sets if is_feasible(graph, options, nodes))


def test_a_small_graph_is_proven_unasked_unless_it_has_a_budget(tmp_path, cli):
    nx.write_edgelist(nx.karate_club_graph(), path := tmp_path / "karate.txt", data=False)
    assert "This is optimal" in cli("solve", path, "--k", 3).out
    found = json.loads(cli("solve", path, "--k", 3, "--max-iterations", 3, "--json").out)
    assert (found["lower_bound"], found["optimal"]) == (None, False)


@pytest.mark.slow
def test_a_proof_that_runs_out_of_time_gives_its_gap(tmp_path, cli):
    nx.write_edgelist(HARD, path := tmp_path / "hard.txt", data=False)
    shown = cli("solve", path, "--k", 50, "--t-max", 2, "--prove", "-o", tmp_path / "a.json").out
    found = json.loads((tmp_path / "a.json").read_text())
    assert 0 < found["lower_bound"] < found["objective"] and not found["optimal"]
    percent = float(shown.partition("at most ")[2].partition("%")[0].replace(",", ""))
    assert 0 <= percent - 100 * (found["objective"] / found["lower_bound"] - 1) < 0.01


def provers():
    children = psutil.Process().children()
    # Unlike cmdline(), as_dict() does not raise for a prover that has just been killed.
    return [child for child in children if "child_process" in str(child.as_dict(["cmdline"]))]


def test_ctrl_c_ends_a_proof_and_keeps_its_bound(monkeypatch):
    monkeypatch.setattr(LoggingObserver, "bounded", lambda *_: os.kill(os.getpid(), signal.SIGINT))
    result = cnp_ray.solve(HARD, 50, t_max=600, max_iterations=1, prove=True)
    assert result.interrupted and 0 < result.lower_bound < result.objective and not provers()


def test_the_memory_limit_ends_a_proof(monkeypatch, caplog):
    monkeypatch.setattr(prover_process, "MEMORY_LIMIT", 2**20)
    result = cnp_ray.solve(HARD, 50, max_iterations=1, prove=True)
    assert "stopped at its limit" in caplog.text and not result.optimal and not provers()


def test_a_crash_of_the_solver_leaves_the_answer(monkeypatch, caplog):
    monkeypatch.setattr(LoggingObserver, "bounded", lambda *_: [p.kill() for p in provers()])
    result = cnp_ray.solve(HARD, 50, max_iterations=1, prove=True)
    assert "The proof failed" in caplog.text and 0 < result.lower_bound < result.objective


@pytest.mark.parametrize(
    ("graph", "k", "why"),
    [
        (nx.cycle_graph(7000), 5, "over 6,000 nodes"),
        (nx.random_regular_graph(6, 1000, seed=0), 100, "pairs after 100 deletions"),
    ],
)
def test_a_graph_that_is_too_large_is_only_searched(graph, k, why, caplog):
    result = cnp_ray.solve(graph, k, max_iterations=1, prove=True)
    assert why in caplog.text and (result.lower_bound, result.optimal) == (None, False)


@pytest.mark.parametrize(
    ("options", "name"),
    [({"max_component": 2}, "`max_component`"), ({"k": 1, "weight": "degree"}, "`weight`")],
)
def test_other_problems_are_refused_by_name(options, name):
    with pytest.raises(cnp_ray.InputError, match=f"`prove` cannot be combined with {name}"):
        cnp_ray.solve(nx.path_graph(5), **options, prove=True)
