"""The kernels for a cap, and those that pack a budget."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import components, graphs_with_solution, problem_of, weighted_f
from test_moves import assert_agrees_with_a_fresh_count, levels_of, network_of, temperatures

import cnp_ray
from cnp_ray.search.dismantling.decycling import decycled
from cnp_ray.search.dismantling.reinsertion import put_back
from cnp_ray.search.kernels.anneal import anneal_capped, new_anneal_state
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.kernels.regions import knapsack
from cnp_ray.search.pairs.packing import changes
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import flags
from cnp_ray.search.stopping import StoppingCriterion

RUN = Recorder(problem_of(nx.path_graph(3), 1), StoppingCriterion(None, 1))
cases, seeds, slack = graphs_with_solution(largest=40), st.integers(0, 99), st.integers(0, 25)


def heaviest(level, deleted):
    parts = components(network_of(level), np.flatnonzero(deleted).tolist())
    return max((level.weight[list(part)].sum() for part in parts), default=0)


@settings(max_examples=80)
@given(cases, seeds, slack, temperatures, st.sampled_from([3.0, 3000.0]))
def test_counts_and_the_cap_survive_random_moves(case, seed, room, temperature, multiplier):
    for level in levels_of(case, seed)[:2]:
        graph, deleted = network_of(level), level.graph.deletable
        cap, stream = heaviest(level, deleted) + room, new_stream(np.random.default_rng(seed))
        a = new_anneal_state(level.graph, level.components(deleted), stream)
        a.plan["deletions"], a.plan["heat_bath_share"] = 2, 0.3
        a.plan["shifts"] = 3 * bool(level.cell_count)
        a.now["multiplier"], a.now["temperature"] = multiplier, temperature
        for _ in range(8):
            anneal_capped(a, cap, int(a.parts.totals["work"]) + 1)
            assert_agrees_with_a_fresh_count(level, graph, a.parts)
            assert a.parts.part["size"].max() <= cap


@given(cases, seeds, slack)
def test_putting_back_mends_any_set_and_leaves_no_node_to_spare(case, seed, room):
    level = levels_of(case, seed)[0]
    cap = heaviest(level, level.graph.deletable) + room
    deleted = put_back(
        RUN, level, cap, flags(len(level.cost), list(case[1])), level.by_degree_per_cost()
    )
    assert heaviest(level, deleted) <= cap and level.graph.deletable[deleted].all()
    for v in np.flatnonzero(deleted):
        assert heaviest(level, deleted & ~flags(len(deleted), [v])) > cap


@given(cases, seeds, st.integers(1, 30))
def test_decycling_leaves_small_trees(case, seed, cap):
    graph, solution, _ = case
    level = levels_of((graph, solution, set()), seed)[0]
    deleted = decycled(RUN, level, cap, 2.5, 30, np.random.default_rng(seed))
    rest = graph.subgraph(np.flatnonzero(~deleted).tolist())
    assert not nx.cycle_basis(rest) and heaviest(level, deleted) <= cap


@given(cases, seeds)
def test_the_delta_of_every_flip_agrees_with_networkx(case, seed):
    graph, solution, _ = case
    level = levels_of(case, seed)[0]
    before = weighted_f(graph, level.weight, solution)
    expected = [weighted_f(graph, level.weight, solution ^ {v}) - before for v in graph]
    assert changes(level, flags(len(graph), list(solution))).tolist() == expected


@given(st.lists(st.tuples(st.integers(-999, 999), st.integers(-20, 20)), min_size=1), seeds)
def test_a_knapsack_of_fine_costs_never_overspends(items, spare):
    extra, change = np.array(items).T.copy()
    assert extra[knapsack(extra, change.astype(float), 400.0, spare, 0.02)].sum() <= spare


@pytest.mark.parametrize(
    ("graph", "cap", "most"),
    [
        (nx.path_graph(1000), 9, 100),
        (nx.grid_2d_graph(59, 59), 400, 4 * 59 - 4),  # two straight cuts each way
        (nx.random_regular_graph(3, 4000, seed=0), 400, 1030),  # breaking all cycles takes n / 4
    ],
    ids=["path", "grid", "random"],
)
def test_known_cuts_are_matched_within_a_few_shakes(graph, cap, most):
    result = cnp_ray.solve(graph, max_component=cap, max_iterations=6)
    assert result.objective <= most and max(map(len, components(graph, result.nodes))) <= cap
