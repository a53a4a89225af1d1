from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from oracles import f, graphs_with_solution, n0_changes, problem_of

from cnp_ray.graph.residual import connected_pairs, pairs_within
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.kernels.descent import begin_descent, delete_greedily, descend, new_descent
from cnp_ray.search.kernels.neighbourhoods import best_in_n1, best_in_n2
from cnp_ray.search.scoring import CompiledResidualGraph, Scoring
from cnp_ray.search.steps import adjacency_of


def descent_at(graph, solution, protected=(), **options):
    adjacency = adjacency_of(problem_of(graph, len(solution), protected=protected))
    descent = new_descent(adjacency, new_stream(np.random.default_rng(0)), **options)
    descent.components.deleted[list(solution)] = True
    begin_descent(descent)
    return descent


def solution_of(descent):
    return set(np.flatnonzero(descent.components.deleted).tolist())


def best_move(d, node):
    """(change, (u, v)) for one candidate of the descent's neighbourhood."""
    if d.scan["use_n2"]:
        change = best_in_n2(d.graph, d.components, d.deltas, d.order, d.scan["k"], np.uint32(node))
        return change, (d.deltas.best["partner"], node)
    change = best_in_n1(d.graph, d.components, d.deltas, np.uint32(node))
    return change, (node, d.deltas.best["partner"])


@given(graphs_with_solution())
def test_every_count_of_f_agrees_with_networkx(case):
    graph, solution, _ = case
    d = descent_at(graph, solution)
    expected = f(graph, solution)
    assert d.components.totals["f"] == expected
    assert connected_pairs(problem_of(graph, 0).graph, list(solution)) == expected
    residual = CompiledResidualGraph(Scoring(problem_of(graph, 0)), list(solution))
    assert pairs_within(residual.sizes) == expected
    for v in set(graph) - solution:
        assert d.components.gain[v] == expected - f(graph, solution | {v})


@pytest.mark.parametrize("use_n2", [False, True])
@settings(max_examples=150)
@given(graphs_with_solution(largest=24))
def test_every_delta_agrees_with_networkx_along_a_descent(use_n2, case):
    graph, solution, protected = case
    d = descent_at(graph, solution, protected, use_n2=use_n2)
    checked = None
    finished = False
    while not finished:
        if solution_of(d) != checked:
            checked = solution_of(d)
            changes = n0_changes(graph, checked, protected)
            assert d.components.totals["f"] == f(graph, checked)
            for node in {move[use_n2] for move in changes}:
                change, move = best_move(d, node)
                assert change == min(0, *(c for m, c in changes.items() if m[use_n2] == node))
                assert change == 0 or changes[move] == change
        finished = descend(d, 1)


@given(graphs_with_solution())
def test_theorem_2_1_all_three_neighbourhoods_find_the_same_best_value(case):
    graph, solution, _ = case
    n1, n2 = descent_at(graph, solution), descent_at(graph, solution, use_n2=True)
    in_n0 = min(0, *n0_changes(graph, solution).values())
    assert min(best_move(n1, u)[0] for u in solution) == in_n0
    assert min(best_move(n2, v)[0] for v in set(graph) - solution) == in_n0


@pytest.mark.parametrize("use_n2", [False, True])
@pytest.mark.parametrize("best_improvement", [False, True])
@given(graphs_with_solution())
def test_a_descent_ends_in_a_local_optimum_of_n0(use_n2, best_improvement, case):
    graph, solution, protected = case
    d = descent_at(graph, solution, protected, use_n2=use_n2, best_improvement=best_improvement)
    assert descend(d, 10**9)
    end = solution_of(d)
    assert len(end) == len(solution) and not end & protected
    assert min(n0_changes(graph, end, protected).values()) >= 0


@pytest.mark.parametrize("use_n2", [False, True])
@given(graphs_with_solution())
def test_best_improvement_takes_the_best_move(use_n2, case):
    graph, solution, _ = case
    d = descent_at(graph, solution, use_n2=use_n2, best_improvement=True)
    while not descend(d, 1) and solution_of(d) == solution:
        pass
    best_change = min(0, *n0_changes(graph, solution).values())
    assert f(graph, solution_of(d)) == f(graph, solution) + best_change


def test_ties_are_broken_evenly():
    graph = nx.disjoint_union_all([nx.empty_graph(3), nx.cycle_graph(4), nx.cycle_graph(4)])
    n1, n2 = descent_at(graph, {0, 1, 2}), descent_at(graph, {0, 1, 2}, use_n2=True)
    deleted = Counter(best_move(n1, 0)[1][1] for _ in range(4000))
    returned = Counter(best_move(n2, 3)[1][0] for _ in range(1500))
    assert set(deleted) == set(range(3, 11)) and set(returned) == {0, 1, 2}
    assert all(400 < count < 600 for count in [*deleted.values(), *returned.values()])


@given(graphs_with_solution())
def test_greedy_deletion_takes_the_best_node(case):
    graph, solution, protected = case
    d = descent_at(graph, solution, protected)
    assert delete_greedily(d, len(solution) + 1, 10**9)
    lowest = min(f(graph, solution | {v}) for v in set(graph) - solution - protected)
    assert d.components.totals["f"] == f(graph, solution_of(d)) == lowest
