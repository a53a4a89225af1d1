import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import candidate, constraint_of, f, graphs_with_solution, problem_of, run_variant

from cnp_ray.search.annealing.elite import SIZE, Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.schedule import COARSE, SHAKES, TWO_SIDED, ShakeSchedule
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.kernels.regions import knapsack
from cnp_ray.search.pairs.exchanges import exchanged
from cnp_ray.search.pairs.recombination import recombine
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import adjacency_of, flags
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import BuiltIn


def test_the_suite_checks_array_bounds():
    import numba

    assert numba.config.BOUNDSCHECK


@given(graphs_with_solution(largest=30))
def test_renumbering_keeps_the_graph(case):
    graph, _, protected = case
    numbering = Numbering(adjacency_of(problem_of(graph, 1, protected=protected)))
    start, neighbour, deletable = numbering.graph
    for v in graph:
        own = numbering.new_number[v]
        assert set(numbering.given_number[neighbour[start[own] : start[own + 1]]]) == set(graph[v])
        assert deletable[own] == (v not in protected)


def test_the_shake_that_gains_gets_most_of_the_work_and_the_others_keep_some():
    schedule, spent, best = (
        ShakeSchedule(1000, needing_giant=TWO_SIDED),
        dict.fromkeys(SHAKES, 0),
        10**12,
    )
    for _ in range(300):
        h, length = schedule.next(has_giant=False)
        after = best * 99 // 100 if h == COARSE else best
        schedule.learn(h, length, best, after, after)
        spent[h], best = spent[h] + length, after
    others = [spent[h] for h in SHAKES if h not in (COARSE, *TWO_SIDED)]
    assert not any(spent[h] for h in TWO_SIDED)
    assert 3 * max(others) < spent[COARSE] < 10 * min(others)


@given(graphs_with_solution(largest=25))
def test_exchanges_keep_a_solution_feasible_and_no_worse(case):
    graph, start, protected = case
    problem = problem_of(graph, len(start), protected=protected)
    run = Recorder(problem, StoppingCriterion(None, 1))
    stream = new_stream(np.random.default_rng(0))
    deleted = exchanged(run, constraint_of(problem), flags(len(graph), list(start)), stream, np.inf)
    end = set(np.flatnonzero(deleted).tolist())
    assert len(end) <= len(start) and not end & protected and f(graph, end) <= f(graph, start)


def test_exchanges_carry_nodes_to_the_component_that_needs_them():
    graph = nx.disjoint_union_all([nx.complete_graph(6), nx.path_graph(3001)])
    run = run_variant(BuiltIn("VNS-A"), problem_of(graph, 1), 0)
    assert run.result()[1].tolist() == [6 + 1500]


def test_recombination_takes_the_better_half_of_each_parent():
    graph = nx.disjoint_union_all([nx.path_graph(9)] * 4)
    first, second = candidate(graph, {4, 13, 19, 28}), candidate(graph, {1, 10, 22, 31})
    child = recombine(constraint_of(problem_of(graph, 4)), first, second)
    assert np.flatnonzero(child).tolist() == [4, 13, 22, 31]


def test_recombination_trades_regions_around_a_giant_component():
    graph = nx.complete_graph(30)
    for hub, leaves in enumerate([5, 4, 1, 2]):
        graph.add_edges_from((hub, len(graph) + leaf) for leaf in [0] * leaves)
    first, second = candidate(graph, {0, 2}), candidate(graph, {1, 3})
    child = recombine(constraint_of(problem_of(graph, 2)), first, second)
    assert np.flatnonzero(child).tolist() == [0, 1]


@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(-20, 20)), min_size=1, max_size=9))
def test_the_knapsack_matches_brute_force(items):
    extra, change = np.array(items).T.copy()
    subsets = (np.arange(2 ** len(items))[:, None] >> np.arange(len(items))) & 1
    chosen = knapsack(extra, change.astype(float), 1.0, 0, 1.0)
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
        [step[2:] for step in run_variant(BuiltIn("VNS-A"), problem, count).trajectory]
        for count in (5, 25)
    )
    assert long[: len(short)] == short and len(long) > len(short)


def test_it_finds_cuts_that_no_single_exchange_leads_to():
    # A ring where each node reaches two steps: only two adjacent nodes cut it.
    ring = nx.circulant_graph(120, [1, 2])
    run = run_variant(BuiltIn("VNS-A"), problem_of(ring, 8), 40)
    assert run.trajectory[-1].objective == 4 * (28 * 27 // 2)


def test_it_cuts_a_large_grid_within_a_few_shakes():
    side = 120
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    diagonal = [row * side + row for row in range(side)]
    run = run_variant(BuiltIn("VNS-A"), problem_of(grid, side + 20), 10)
    assert run.trajectory[-1].objective < f(grid, diagonal)
