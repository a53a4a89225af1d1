import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import candidate, components, constraint_of, f, graphs_with_solution, problem_of

from cnp_ray.search.annealing import cooperation
from cnp_ray.search.annealing.cooperation import CooperativeVns
from cnp_ray.search.annealing.elite import POOL_SIZE, SharedPool, SharedSolution
from cnp_ray.search.annealing.schedule import CROSS
from cnp_ray.search.pairs.improvement import Improver
from cnp_ray.search.pairs.shakes import Shaker
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import StoppingCriterion


def shared(graph, nodes):
    return SharedSolution(f(graph, list(nodes)), np.array(sorted(nodes), np.int32))


def run_with(pool, problem, iterations):
    run = Recorder(problem, StoppingCriterion(None, iterations))
    CooperativeVns(problem, pool).solve(run)
    return run


def test_the_pool_is_small_and_diverse_and_ignores_repeats():
    graph, random = nx.gnm_random_graph(90, 130, seed=0), np.random.default_rng(0)
    offers = [shared(graph, random.choice(26, 20, replace=False)) for _ in range(200)]
    pool = SharedPool(20, offers)
    members = pool.members
    assert len(members) == POOL_SIZE and pool.best.f == min(offer.f for offer in offers)
    assert all(len(set(a.nodes) - set(b.nodes)) > 2 for a in members for b in members if a is not b)
    for member in members:
        pool.offer(SharedSolution(member.f, member.nodes.copy()))
    assert pool.members == members


@given(graphs_with_solution(largest=30), st.integers(0, 99))
def test_a_crossing_keeps_what_its_parents_agree_on(case, seed):
    graph, first, protected = case
    allowed = sorted(set(graph) - protected)
    second = set(np.random.default_rng(seed).choice(allowed, len(first), replace=False).tolist())
    if first == second:
        return
    problem = problem_of(graph, len(first), seed, protected)
    constraint, random = constraint_of(problem), np.random.default_rng(seed)
    start = Shaker(constraint, random).cross(candidate(graph, first), candidate(graph, second))

    def giant(solution):
        largest = max(components(graph, solution), key=len)
        return largest if len(largest) * (len(largest) - 1) > f(graph, solution) else set()

    fixed = (first & second) | (giant(first) & giant(second)) | protected
    assert set(np.flatnonzero(~start.movable)) == fixed
    child = Improver(constraint, random).improve(
        Recorder(problem, StoppingCriterion(None, 1)), start, 20
    )
    nodes = set(np.flatnonzero(child.deleted).tolist())
    assert len(nodes) <= len(first) and not nodes & protected and child.f == f(graph, nodes)


@pytest.mark.slow
def test_a_short_run_builds_on_what_a_long_one_left_in_the_pool():
    graph, pool = nx.gnm_random_graph(900, 1500, seed=0), SharedPool(90)
    run_with(pool, problem_of(graph, 90, seed=1), 120)
    parents = pool.members[:2]
    alone = run_with(SharedPool(90), problem_of(graph, 90), 12).trajectory[-1]
    helped = run_with(SharedPool(90, parents), problem_of(graph, 90), 12).trajectory
    assert helped[-1].objective <= parents[1].f < alone.objective
    assert CROSS in [step.h for step in helped]


def test_a_stuck_run_starts_over_and_its_best_is_kept(monkeypatch):
    graph, pool = nx.gnm_random_graph(200, 330, seed=1), SharedPool(30)
    monkeypatch.setattr(cooperation, "PATIENCE", 1)
    own_best = []

    class Watched(CooperativeVns):
        def iterate(self, run, elite, h, length):
            own_best.append(elite.best.f)
            return super().iterate(run, elite, h, length)

    run = Recorder(problem := problem_of(graph, 30), StoppingCriterion(None, 120))
    Watched(problem, pool).solve(run)
    assert own_best != sorted(own_best, reverse=True)
    assert run.trajectory[-1].objective == pool.best.f <= min(own_best)
    assert len(pool.members) > 1
    assert all(len(m.nodes) == 30 and m.f == f(graph, m.nodes.tolist()) for m in pool.members)
