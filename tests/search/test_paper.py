import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import f, graphs, graphs_with_solution, problem_of, run_variant

from cnp_ray.search import paper
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.kernels.greedy import keep_independent_set, new_greedy, put_back
from cnp_ray.search.kernels.shake import shake
from cnp_ray.search.naming import configurations
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import adjacency_of, flags
from cnp_ray.search.stopping import StoppingCriterion

GRAPH = nx.gnm_random_graph(120, 200, seed=1)


def shaken(solution, frequency, h, stream, protected=()):
    n = len(frequency)
    deleted, deletable = flags(n, list(solution)), ~flags(n, list(protected))
    shake(deleted, deletable, np.array(frequency), h, stream, np.zeros((2, n), np.uint32))
    return set(np.flatnonzero(deleted).tolist())


@given(graphs_with_solution(), st.data())
def test_shake_swaps_the_most_frequent_for_the_least_frequent(case, data):
    graph, solution, protected = case
    frequency = data.draw(st.lists(st.integers(0, 4), min_size=len(graph), max_size=len(graph)))
    outside = set(graph) - solution - protected
    h = data.draw(st.integers(1, min(len(solution), len(outside))))
    after = shaken(solution, frequency, h, new_stream(np.random.default_rng(0)), protected)

    def counts(nodes):
        return sorted(frequency[v] for v in nodes)

    assert counts(solution - after) == counts(solution)[-h:]
    assert counts(after - solution) == counts(outside)[:h]
    assert not after & protected


def test_shake_breaks_ties_at_random():
    stream = new_stream(np.random.default_rng(0))
    results = {frozenset(shaken({0, 1, 2}, [0] * 6, 1, stream)) for _ in range(200)}
    assert len(results) == 9


@given(graphs(largest=30), st.integers(0, 1000))
def test_greedy_starts_from_a_maximal_independent_set_and_returns_the_cheapest(graph, seed):
    random, adjacency = np.random.default_rng(seed), adjacency_of(problem_of(graph, 0))
    deleted = np.ones(len(graph), bool)
    keep_independent_set(adjacency, random.permutation(len(graph)), deleted)
    solution = set(np.flatnonzero(deleted).tolist())
    assert f(graph, solution) == 0 and nx.is_dominating_set(graph, set(graph) - solution)
    greedy = new_greedy(deleted, random.permutation(len(graph)))
    while solution:
        assert put_back(adjacency, greedy, len(solution) - 1, 10**9)
        cheapest = min(f(graph, solution - {u}) for u in solution)
        solution = set(np.flatnonzero(greedy.deleted).tolist())
        assert f(graph, solution) == cheapest


@pytest.mark.parametrize(
    ("variant", "sweep"), [("VNS-I-N1", [2, 3, 4, 5]), ("VNS-D-N2", [5, 4, 3, 2])]
)
def test_h_sweeps_and_starts_over_on_an_improvement(monkeypatch, variant, sweep):
    strengths = []
    monkeypatch.setattr(paper, "shake", lambda *a: (strengths.append(a[3]), shake(*a)))
    run = run_variant(configurations(variant, h_max=5)[0], problem_of(GRAPH, 20), 60)
    improved = {step.iteration: step.h for step in run.trajectory[1:]}
    assert improved and len(strengths) == 60
    expected = itertools.cycle(sweep)
    for iteration, h in enumerate(strengths, 1):
        assert h == next(expected) == improved.get(iteration, h)
        if iteration in improved:
            expected = itertools.cycle(sweep)


@pytest.mark.parametrize("variant", ["VNS-I-N1", "VNS-I-N2"])
@pytest.mark.parametrize("policy", ["moves", "improvements"])
def test_frequencies_count_what_the_policy_says(monkeypatch, variant, policy):
    entries, in_best = np.zeros(len(GRAPH), int), np.zeros(len(GRAPH), int)

    def watched_descent(d, _work, descend=paper.descend):
        before = d.components.deleted.copy()
        finished = descend(d, 1)
        entries[d.components.deleted & ~before] += 1
        return finished

    class Counting(Recorder):
        def report(self, nodes, h=0):
            in_best[nodes] += h > 0
            return super().report(nodes, h)

    monkeypatch.setattr(paper, "descend", watched_descent)
    problem = problem_of(GRAPH, 20)
    solver = configurations(variant, policy)[0].factory()(problem)
    solver.solve(Counting(problem, StoppingCriterion(None, 15)))
    assert entries.any() and in_best.any()
    assert list(solver.descent.frequency) == list(in_best + entries * (policy == "moves"))


def test_the_paper_has_sixteen_configurations():
    assert len({c.label for c in configurations("paper", "both", "both")}) == 16
