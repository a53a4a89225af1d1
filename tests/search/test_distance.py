"""Pairs within D hops: the whole count, the price of one node, and the annealer's bookkeeping."""

import contextlib

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs_with_solution, near_pairs, problem_of

from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.search.distance.incremental import IncrementalCount
from cnp_ray.search.kernels.balls import BLOCKED, count_through, new_ball
from cnp_ray.search.kernels.swaps import anneal_swaps, new_swap_state
from cnp_ray.search.steps import adjacency_of, flags
from cnp_ray.search.stopping import CountAbandoned

hop_counts = st.sampled_from([1, 2, 3, 4, 5, 6, 7, 30])


def check_counts(graph, solution, hops, nodes):
    problem, before = problem_of(graph, 0), near_pairs(graph, solution, hops)
    assert ResidualGraph(problem.graph, list(solution)).near_pairs(hops) == before
    ball = new_ball(adjacency := adjacency_of(problem), hops)
    ball.entered[list(solution)] = BLOCKED
    for v in nodes:
        while not count_through(adjacency, ball, v, int(ball.totals["work"]) + 1):
            pass
        assert ball.totals["pairs"] == abs(near_pairs(graph, solution ^ {v}, hops) - before)


@settings(max_examples=100)
@given(graphs_with_solution(largest=24), hop_counts)
def test_the_count_and_every_delta_agree_with_networkx(case, hops):
    graph, solution, _ = case
    check_counts(graph, solution, hops, graph)


@pytest.mark.parametrize("hops", [2, 3, 4, 5, 8])
def test_more_sources_than_one_register_holds(hops):
    graph = nx.gnm_random_graph(620, 500, seed=hops)
    graph.add_edges_from((0, v) for v in range(1, 300))
    check_counts(graph, {1, 400}, hops, [0, 1, 5])


@given(graphs_with_solution(largest=30), hop_counts, st.sampled_from([0.3, 1]))
def test_the_count_is_the_same_whenever_it_turns_to_whole_sweeps(monkeypatch, case, hops, share):
    monkeypatch.setattr("cnp_ray.graph.near_pairs._DENSE_SHARE", share)
    check_counts(case[0], case[1], hops, [])


@given(graphs_with_solution(largest=30), hop_counts, st.integers(0, 99))
def test_an_incremental_count_follows_any_run_of_solutions_and_survives_a_stop(case, hops, seed):
    graph, random = case[0], np.random.default_rng(seed)
    problem, survives = problem_of(graph, 0), np.ones(len(graph), bool)
    incremental_count = IncrementalCount(problem.graph, adjacency_of(problem), hops)
    for share in random.choice([0.05, 0.5], 6):
        survives ^= random.random(len(graph)) < share
        with contextlib.suppress(CountAbandoned):
            found = incremental_count.near_pairs(survives, lambda: random.random() < 0.1)
            assert found == near_pairs(graph, np.flatnonzero(~survives).tolist(), hops)
    deleted = np.flatnonzero(~survives).tolist()
    assert incremental_count.near_pairs(survives, lambda: False) == near_pairs(graph, deleted, hops)


@given(graphs_with_solution(largest=25), hop_counts, st.integers(0, 99), st.sampled_from([1, 5]))
def test_every_state_of_an_anneal_is_scored_exactly(case, hops, seed, dearest):
    graph, solution, protected = case
    adjacency = adjacency_of(problem_of(graph, 0, protected=protected))
    random, nodes = np.random.default_rng(seed), list(solution)
    cost = random.integers(dearest == 1, dearest + 1, len(graph))
    s = new_swap_state(
        adjacency, new_ball(adjacency, hops), cost, budget := cost[nodes].sum(), random
    )
    s.ball.entered[nodes], s.worth[:], s.state_key[0] = BLOCKED, 5, 1
    s.solution[: len(nodes)] = s.best_solution[: len(nodes)] = nodes
    s.now["f"] = s.now["best_f"] = near_pairs(graph, solution, hops)
    s.now["count"] = s.now["best_count"] = len(nodes)
    s.now["spent"], s.now["heat"], s.now["near"] = budget, 5, 0.3
    for step in [1, 100, 3000] * 4:
        anneal_swaps(s, int(s.ball.totals["work"]) + step)
        for name, kept in [("", s.solution), ("best_", s.best_solution)]:
            held = kept[: s.now[f"{name}count"]].tolist()
            assert s.now[f"{name}f"] == near_pairs(graph, held, hops)
            assert flags(len(graph), held).sum() == len(held) and not protected & set(held)
            assert cost[held].sum() <= budget
