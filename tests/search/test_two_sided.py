"""The two-sided state and its anneal, against NetworkX."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import components, f, graphs_with_solution, problem_of, weighted_f

import cnp_ray
from cnp_ray.search.annealing import schedule
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import finest
from cnp_ray.search.annealing.numbering import Numbering, is_narrow
from cnp_ray.search.annealing.sides import Sides
from cnp_ray.search.annealing.two_sided import TwoSidedAnnealer, TwoSidedStart
from cnp_ray.search.dismantling.large_caps import PairsShake
from cnp_ray.search.dismantling.reinsertion import put_back
from cnp_ray.search.kernels.clauses import flip_all
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import SilentRun, adjacency_of, flags
from cnp_ray.search.stopping import StoppingCriterion

SEEDS = st.integers(0, 10**6)
FRESH = TwoSidedStart((), 0.24, 1.0, 5)


def level_of(graph, protected=(), random=None, dearest=9):
    weight = cost = None
    if random:
        weight, cost = random.integers(0, 9, len(graph)), random.integers(0, dearest, len(graph))
    return finest(adjacency_of(problem_of(graph, 1, protected=protected)), weight, cost)


def annealed(graph, level, sweeps=200, start=FRESH, **limit):
    run = Recorder(problem_of(graph, 1), StoppingCriterion(None, 1))
    found = TwoSidedAnnealer(level, np.random.default_rng(0)).anneal(run, start, sweeps, **limit)
    return None if found is None else set(np.flatnonzero(found).tolist())


@given(graphs_with_solution(), SEEDS, st.sampled_from([0, 0.3, 0.7]))
def test_any_flips_keep_the_border_its_cost_and_every_change_exact(case, seed, protected_share):
    graph, random = case[0], np.random.default_rng(seed)
    protected = {v for v in graph if random.random() < protected_share}
    sides = Sides(level := level_of(graph, protected, random))
    if not (count := len(sides.weight)):
        return
    a = sides.assignment(np.zeros(count, bool))
    flip_all(sides.clauses, a, random.integers(0, count, 3 * count).astype(np.uint32))

    def is_cut_off(v, state):
        own = sides.variables_of(flags(len(graph), [v]))
        return state[own].all() if own.any() else bool(graph[v]) and touches(v, state)

    def touches(v, state):
        return state[sides.variables_of(flags(len(graph), [v, *graph[v]]))].any()

    def totals(state):
        deleted = set(np.flatnonzero(sides.deleted(state)).tolist())
        assert not deleted & protected
        for part in components(graph, deleted):
            assert len({is_cut_off(v, state) for v in part}) == 1
        assert all(touches(v, state) for v in deleted)
        lost = [v for v in graph if v in deleted or is_cut_off(v, state)]
        return np.array([level.cost[list(deleted)].sum(), level.weight[lost].sum()])

    state = a.is_cut_off.astype(bool)
    assert totals(state).tolist() == [a.totals["cost"], a.totals["weight"]]
    for i in range(count):
        cost, weight = totals(state ^ flags(count, [i])) - totals(state)
        assert a.change[i] == cost + (weight << 32)


def test_a_node_between_protected_ones_is_a_link_that_needs_no_variable():
    path = nx.path_graph(7)
    sides = Sides(level_of(path, protected={0, 2, 4, 6}))
    assert len(sides.weight) == 4
    assert np.flatnonzero(sides.deleted(np.array([1, 1, 0, 0]))).tolist() == [3]


@given(graphs_with_solution(30), SEEDS, st.sampled_from([9, 10**15]))
def test_an_anneal_keeps_to_its_budget(case, seed, dearest):
    (graph, nodes, protected), random = case, np.random.default_rng(seed)
    level = level_of(graph, protected, random, dearest)
    budget = int(level.cost[list(nodes)].sum())
    start = TwoSidedStart((), 0.24, dearest / 2, len(nodes))
    deleted = annealed(graph, level, start=start, budget=budget)
    assert deleted is not None  # deleting nothing is within any budget
    assert level.cost[list(deleted)].sum() <= budget and not deleted & protected


@given(graphs_with_solution(30), SEEDS, st.floats(0.3, 0.9))
def test_an_anneal_keeps_to_its_cap(case, seed, share):
    (graph, _, protected), random = case, np.random.default_rng(seed)
    level = level_of(graph, protected, random)
    cap = max(9, int(share * level.weight.sum()))
    if (deleted := annealed(graph, level, cap=cap)) is not None:
        assert all(level.weight[list(part)].sum() <= cap for part in components(graph, deleted))


@pytest.mark.parametrize("seed", range(4))
def test_an_anneal_meets_a_cap_that_only_the_giant_exceeds(seed):
    graph = nx.random_regular_graph(3, 40, seed)
    deleted = annealed(graph, level_of(graph), cap=30)
    assert 0 < len(deleted) < 10 and max(map(len, components(graph, deleted))) <= 30


@pytest.mark.parametrize("seed", range(4))
def test_an_anneal_alone_finds_the_optimum_of_a_small_expander(seed):
    graph = nx.random_regular_graph(3, 20, seed)
    level, sets = level_of(graph), list(itertools.combinations(graph, 4))
    assert f(graph, annealed(graph, level, 5000, budget=4)) == min(f(graph, s) for s in sets)


def test_an_anneal_under_a_cap_finds_the_set_with_the_smallest_border():
    graph = nx.random_regular_graph(6, 200, 0)
    for hub in range(4):  # each holds a tree of 15 nodes
        tree = nx.balanced_tree(2, 3)
        graph.add_edge(hub, first := len(graph))
        graph.add_edges_from((first + u, first + v) for u, v in tree.edges)
    assert annealed(graph, level_of(graph), 5000, cap=196) == {0, 1, 2, 3}


def test_the_pairs_within_the_cut_off_side_count():
    # Two nodes cut off one path of 40 nodes, or two paths of 19 nodes each.
    graph = nx.complete_graph(60)
    nx.add_path(graph, [0, *range(60, 100), 1])
    nx.add_path(graph, [2, *range(100, 119)])
    nx.add_path(graph, [3, *range(119, 138)])
    weight = dict.fromkeys(graph, 1)
    best = min(weighted_f(graph, weight, s) for s in itertools.combinations(range(4), 2))
    assert f(graph, annealed(graph, level_of(graph), 3000, budget=2)) <= best


def test_the_shakes_for_a_giant_component_are_used_where_one_remains():
    graph = nx.random_regular_graph(4, 1000, 0)
    result = cnp_ray.solve(graph, 100, max_iterations=12)
    assert result.trajectory[-1].h in schedule.TWO_SIDED
    assert result.objective == f(graph, result.nodes)


def test_a_large_cap_needs_no_more_than_the_k_that_met_it():
    graph = nx.gnm_random_graph(1500, 2600, 0)
    cap = max(map(len, components(graph, cnp_ray.solve(graph, 100, max_iterations=12).nodes)))
    result = cnp_ray.solve(graph, max_component=cap, max_iterations=20)
    assert max(map(len, components(graph, result.nodes))) <= cap and len(result.nodes) <= 102


def test_the_unit_of_the_costs_does_not_decide_which_shakes_meet_a_cap():
    graph = nx.random_regular_graph(4, 400, 0)
    result = cnp_ray.solve(
        graph, max_component=300, cost=[10**9 + v for v in graph], max_iterations=1
    )
    assert result.trajectory[-1].h == schedule.SIDES_FRESH


def test_the_search_for_pairs_finds_the_budget_that_meets_the_cap():
    graph, random = nx.gnm_random_graph(600, 1100, 0), np.random.default_rng(0)
    problem, level = problem_of(graph, 1), level_of(graph)
    run = Recorder(problem, StoppingCriterion(None, 1))

    def minimal(run, deleted):
        found = put_back(run, level, 400, deleted, np.arange(len(graph)))
        return replace(Candidate.measured(level, found, 0), f=int(found.sum()))

    shake = PairsShake(level, 400, TwoSidedAnnealer(level, random), minimal, random)
    greedy = minimal(run, level.graph.deletable)
    result = shake.shake(SilentRun(run), greedy, 3000)
    assert max(map(len, components(graph, np.flatnonzero(result.deleted)))) <= 400
    assert result.f <= shake._constraint.budget < 1.15 * result.f < greedy.f


def test_narrow_layers_tell_a_mesh_from_a_random_graph():
    mesh = nx.convert_node_labels_to_integers(nx.grid_2d_graph(50, 50))
    for graph, expected in [(mesh, True), (nx.gnm_random_graph(2500, 5000, 0), False)]:
        assert is_narrow(Numbering(adjacency_of(problem_of(graph, 1))).graph) == expected
