"""The level on which twins are merged, against NetworkX."""

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import f, problem_of

import cnp_ray
from cnp_ray.search.annealing.levels import finest
from cnp_ray.search.annealing.twins import merged_twins
from cnp_ray.search.steps import adjacency_of


@given(st.integers(0, 10**6))
def test_just_the_nodes_that_agree_in_neighbours_weight_and_protection_are_merged(seed):
    random = np.random.default_rng(seed)
    graph = nx.empty_graph(30)
    for _ in range(6):
        graph.add_edges_from(nx.complete_graph(random.choice(30, 6, replace=False).tolist()).edges)
    graph.add_edges_from(nx.complete_graph(range(30, 40)).edges)
    weight, deletable = random.integers(1, 3, 40), random.random(40) < 0.9
    fine = finest(adjacency_of(problem_of(graph, 1))._replace(deletable=deletable), weight)
    twins = merged_twins(fine)
    kinds = [(frozenset([v, *graph[v]]), weight[v], deletable[v]) for v in graph]
    assert len(set(kinds)) == len(set(zip(kinds, twins.holder, strict=True))) == len(twins.weight)
    assert (twins.weight == np.bincount(twins.holder, weight)).all()
    assert (twins.graph.deletable[twins.holder] == deletable).all()
    tails = np.repeat(np.arange(len(twins.weight)), np.diff(twins.graph.start))
    merged = nx.relabel_nodes(graph, dict(enumerate(twins.holder.tolist())))
    expected = {frozenset(edge) for edge in merged.edges if edge[0] != edge[1]}
    assert set(map(frozenset, zip(tails, twins.graph.neighbour, strict=True))) == expected


def test_a_graph_without_twins_gets_no_such_level():
    assert merged_twins(finest(adjacency_of(problem_of(nx.cycle_graph(50), 1)))) is None


def test_the_best_solution_may_delete_only_some_of_a_set_of_twins():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in (70, 60, 50)])
    result = cnp_ray.solve(graph, k=60, max_iterations=30)
    assert result.component_sizes == [40, 40, 40] and result.objective == f(graph, result.nodes)
