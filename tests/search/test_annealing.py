from collections import Counter

import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import candidate, f, graphs_with_solution, problem_of, run_variant

from cnp_ray.search.annealing.elite import SIZE, Elite
from cnp_ray.search.annealing.recombination import _knapsack, recombine
from cnp_ray.search.kernels.anneal import NOTHING_KEPT, anneal, begin_anneal, new_annealer
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.kernels.parts import relabel
from cnp_ray.search.steps import adjacency_of, flags
from cnp_ray.search.variants import Configuration


def assert_agrees_with_a_fresh_count(graph, parts, protected):
    label = parts.label[: len(graph)].tolist()
    solution = {v for v in graph if label[v] == 0}
    rest = graph.subgraph(set(graph) - solution)
    sizes = Counter(label[v] for v in rest)
    free = parts.free_labels[: parts.totals["free"]].tolist()

    assert sorted(parts.solution[: parts.totals["count"]]) == sorted(solution)
    assert all(parts.solution[parts.slot[v]] == v for v in solution)
    assert not solution & protected
    assert all(label[u] == label[v] for u, v in rest.edges)
    assert all(parts.size[name] == sizes[name] for name in range(len(graph) + 2))
    assert sorted([*free, *sizes]) == list(range(1, len(graph) + 2))
    assert parts.totals["bound"] == sum(s * (s - 1) // 2 for s in sizes.values())
    assert parts.totals["bound"] >= f(graph, solution)
    for v in graph:
        assert parts.links[v] == sum(w in rest for w in graph[v])
        leaves = sum(rest.degree[w] == 1 for w in rest[v]) if v in rest else 0
        assert parts.leaves[v] == leaves
    return solution


def test_the_suite_checks_array_bounds():
    import numba

    assert numba.config.BOUNDSCHECK


@settings(max_examples=120)
@given(graphs_with_solution(largest=40), st.sampled_from([0.05, 0.5, 5.0]), st.booleans())
def test_labels_sizes_and_bound_survive_random_moves(case, temperature, use_heat_bath):
    graph, solution, protected = case
    adjacency = adjacency_of(problem_of(graph, len(solution), protected=protected))
    a = new_annealer(adjacency, new_stream(np.random.default_rng(len(graph))))
    plan = {"k": len(solution), "length": 15_000, "temperature": temperature, "stiffness": 0.2}
    for name, value in (plan | {"relabel_every": 6000, "use_heat_bath": use_heat_bath}).items():
        a.plan[name] = value
    begin_anneal(a, flags(len(graph), list(solution)), 5.0)
    while not anneal(a, 1):
        assert_agrees_with_a_fresh_count(graph, a.parts, protected)
    relabel(adjacency, a.parts)
    end = assert_agrees_with_a_fresh_count(graph, a.parts, protected)
    assert a.parts.totals["bound"] == f(graph, end)
    if a.now["best_bound"] < NOTHING_KEPT:
        kept = a.best_solution[: a.now["best_count"]].tolist()
        assert len(kept) <= len(solution) and f(graph, kept) <= a.now["best_bound"]


def test_recombination_takes_the_better_half_of_each_parent():
    graph = nx.disjoint_union_all([nx.path_graph(9)] * 4)
    first, second = candidate(graph, {4, 13, 19, 28}), candidate(graph, {1, 10, 22, 31})
    child = recombine(adjacency_of(problem_of(graph, 4)), first, second)
    assert np.flatnonzero(child).tolist() == [4, 13, 22, 31]


def test_recombination_trades_regions_around_a_giant_component():
    graph = nx.complete_graph(30)
    for hub, leaves in enumerate([5, 4, 1, 2]):
        graph.add_edges_from((hub, len(graph) + leaf) for leaf in [0] * leaves)
    first, second = candidate(graph, {0, 2}), candidate(graph, {1, 3})
    child = recombine(adjacency_of(problem_of(graph, 2)), first, second)
    assert np.flatnonzero(child).tolist() == [0, 1]


@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(-20, 20)), min_size=1, max_size=9))
def test_the_knapsack_matches_brute_force(items):
    extra, change = np.array(items).T.copy()
    subsets = (np.arange(2 ** len(items))[:, None] >> np.arange(len(items))) & 1
    chosen = _knapsack(extra, change.astype(float))
    assert extra[chosen].sum() <= 0
    assert change[chosen].sum() == (subsets @ change)[subsets @ extra <= 0].min()


def test_the_elite_keeps_the_best_and_only_distant_members():
    graph, random = nx.gnm_random_graph(60, 90, seed=0), np.random.default_rng(0)
    offers = [candidate(graph, set(random.choice(25, 20, replace=False))) for _ in range(60)]
    elite = Elite(20)
    for offer in offers:
        elite.offer(offer)
    assert elite.best.f == min(offer.f for offer in offers) and len(elite.members) == SIZE
    assert all(a.distance(b) > 2 for a in elite.members for b in elite.members if a is not b)


def test_a_short_run_is_the_start_of_a_longer_one():
    problem = problem_of(nx.watts_strogatz_graph(300, 6, 0.1, seed=0), 60)
    short, long = (
        [step[2:] for step in run_variant(Configuration("VNS-A"), problem, count).trajectory]
        for count in (5, 25)
    )
    assert long[: len(short)] == short and len(long) > len(short)


def test_it_finds_cuts_that_no_single_exchange_leads_to():
    # A ring where each node reaches two steps: only two adjacent nodes cut it.
    ring = nx.circulant_graph(120, [1, 2])
    run = run_variant(Configuration("VNS-A"), problem_of(ring, 8), 40)
    assert run.trajectory[-1].objective == 4 * (28 * 27 // 2)
