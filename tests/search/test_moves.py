"""The annealer's counts, with weights and costs, on graphs and on their coarse levels."""

import itertools
from collections import defaultdict
from dataclasses import replace

import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import candidate, graphs_with_solution, problem_of, weighted_f

from cnp_ray.search.annealing.coarsening import coarsen
from cnp_ray.search.annealing.levels import finest
from cnp_ray.search.kernels.anneal import NOTHING_KEPT, anneal, new_anneal_state
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.kernels.parts import relabel
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import adjacency_of, flags
from cnp_ray.search.stopping import StoppingCriterion

temperatures = st.sampled_from([0.05, 0.5, 5.0])


def network_of(level):
    start, neighbour, _ = level.graph
    return nx.from_dict_of_lists(
        {v: neighbour[start[v] : start[v + 1]].tolist() for v in range(len(level.cost))}
    )


def levels_of(case, seed, parents=()):
    """The graph with random weights and costs, then its coarse levels."""
    graph, _, protected = case
    problem, random = problem_of(graph, 1, protected=protected), np.random.default_rng(seed)
    weight, cost = random.integers(1, 5, (2, len(graph)))
    fine = replace(finest(adjacency_of(problem)), weight=weight, cost=cost)
    return [
        fine,
        *coarsen(Recorder(problem, StoppingCriterion(None, 1)), fine, 0.5, parents, random),
    ]


def assert_agrees_with_a_fresh_count(level, graph, parts):
    label, weight = parts.label.tolist(), level.weight.tolist()
    solution = {v for v in graph if label[v] == 0}
    rest = graph.subgraph(set(graph) - solution)
    members = defaultdict(list)
    for v in rest:
        members[label[v]].append(weight[v])

    assert sorted(parts.solution[: parts.totals["count"]]) == sorted(solution)
    assert all(parts.solution[parts.slot[v]] == v and level.graph.deletable[v] for v in solution)
    assert parts.totals["spent"] == sum(level.cost[v] for v in solution)
    assert all(label[u] == label[v] for u, v in rest.edges)
    for name in range(1, len(graph) + 2):
        assert parts.part[name]["size"] == sum(members[name])
        assert parts.part[name]["members"] == len(members[name])
    pairs = (pair for part in members.values() for pair in itertools.combinations(part, 2))
    assert parts.totals["bound"] == sum(a * b for a, b in pairs)
    for v in graph:
        assert parts.node[v]["links"] == sum(w in rest for w in graph[v])
        leaves = sum(weight[w] for w in rest[v] if rest.degree[w] == 1) if v in rest else 0
        assert parts.node[v]["leaves"] == leaves
    return solution


def check_an_anneal(level, deleted, **plan):
    graph, budget = network_of(level), level.cost[deleted].sum()
    stream = new_stream(np.random.default_rng(len(graph)))
    a = new_anneal_state(level.graph, level.components(deleted), stream)
    for name, value in (plan | {"budget": budget, "length": 15_000, "stiffness": 0.2}).items():
        a.plan[name] = value
    a.now["multiplier"], a.parts.totals["work"] = 20.0, 0
    while a.parts.totals["work"] < a.plan["length"]:
        anneal(a, int(a.parts.totals["work"]) + 1)
        assert_agrees_with_a_fresh_count(level, graph, a.parts)
    relabel(level.graph, a.parts)
    end = assert_agrees_with_a_fresh_count(level, graph, a.parts)
    assert a.parts.totals["bound"] == weighted_f(graph, level.weight, end)
    if a.now["best_bound"] < NOTHING_KEPT:
        kept = a.best_solution[: a.now["best_count"]].tolist()
        assert level.cost[kept].sum() <= budget
        assert weighted_f(graph, level.weight, kept) <= a.now["best_bound"]


@settings(max_examples=100)
@given(graphs_with_solution(largest=40), st.integers(0, 99), temperatures, st.booleans())
def test_counts_survive_random_moves(case, seed, temperature, with_heat_bath):
    fine = levels_of(case, seed)[0]
    deleted = flags(len(fine.cost), list(case[1]))
    share = 0.5 * with_heat_bath
    check_an_anneal(fine, deleted, temperature=temperature, deletions=2, heat_bath_share=share)


@given(graphs_with_solution(largest=40), st.integers(0, 99), temperatures)
def test_counts_survive_shifts_on_coarse_levels(case, seed, temperature):
    for level in levels_of(case, seed)[1:3]:
        deleted = level.graph.deletable & (np.arange(len(level.cost)) % 3 > 0)
        plan = {"deletions": 1, "shifts": 4, "roughness": 3, "heat_bath_share": 0.1}
        check_an_anneal(level, deleted, temperature=temperature, **plan)


@given(graphs_with_solution(largest=40), st.integers(0, 99))
def test_deleting_gates_costs_the_same_on_the_graph_and_separates_as_much(case, seed):
    graph, _, protected = case
    fine, *levels = levels_of(case, seed)
    holder, random = np.arange(len(graph)), np.random.default_rng(seed)
    for level in levels:
        holder = level.holder[holder]
        gates = level.graph.deletable & (random.random(len(level.cost)) < 0.6)
        nodes = set(np.flatnonzero(gates[holder]).tolist())
        assert not nodes & protected and level.weight.sum() == fine.weight.sum()
        assert level.cost[gates].sum() == sum(fine.cost[v] for v in nodes)
        side = level.components(gates).label[holder]
        assert all(side[u] == side[v] for u, v in graph.edges if not {u, v} & nodes)


@given(graphs_with_solution(largest=40), st.integers(0, 99))
def test_levels_made_for_a_solution_keep_its_components_apart(case, seed):
    graph, solution, _ = case
    parent = candidate(graph, solution)
    holder = np.arange(len(graph))
    for level in levels_of(case, seed, [parent])[1:]:
        holder = level.holder[holder]
        gates = flags(len(level.cost), holder[parent.deleted]) & level.graph.deletable
        side = level.components(gates).label[holder]
        survivors = [v for v in graph if v not in solution and side[v]]
        assert len({(side[v], parent.component[v]) for v in survivors}) == len(set(side[survivors]))
