"""The minimum cuts of the search for supply, against NetworkX and brute force."""

import itertools

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs, problem_of

from cnp_ray.search.annealing.levels import finest
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import adjacency_of, flags
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.supply.cuts import Cutter


def setting(graph, seed):
    """Node 0 is the source. Also returns each deletion's cost and supplied nodes."""
    random, problem = np.random.default_rng(seed), problem_of(graph, 1, protected=[0])
    weight, cost = random.integers(0, 5, (2, len(graph)))
    level = finest(adjacency_of(problem), weight, cost)
    outcomes = [
        (
            cost[list(nodes)].sum(),
            nx.node_connected_component(nx.restricted_view(graph, nodes, []), 0),
        )
        for size in range(len(graph))
        for nodes in itertools.combinations(range(1, len(graph)), size)
    ]
    cutter = Cutter(level, flags(len(graph), [0]), random)
    return level, cutter, Recorder(problem, StoppingCriterion(None, 1)), outcomes


@given(graphs(8), st.integers(0, 999), st.integers(0, 9))
def test_a_cut_is_the_cheapest_for_as_many_terminals_as_the_limit_allows(graph, seed, limit):
    level, cutter, run, outcomes = setting(graph, seed)
    terminals = np.random.default_rng(seed).permutation(range(1, len(graph)))
    for count in range(len(terminals) + 1):
        cuts = [(c, len(fed), fed) for c, fed in outcomes if fed.isdisjoint(terminals[:count])]
        if min(cuts)[0] <= limit:
            cost, _, supplied = min(cuts)
    found = cutter.cut(run, terminals, limit)
    assert level.cost @ found.deleted == cost and set(np.flatnonzero(found.in_giant)) == supplied
    assert found.f == cutter.measured(found.deleted).f == level.weight[list(supplied)].sum()


@given(graphs(8), st.integers(0, 999), st.sampled_from([0.3, 1.1, 2.6]))
def test_a_priced_cut_is_the_lagrangian_optimum(graph, seed, multiplier):
    level, cutter, run, outcomes = setting(graph, seed)
    others = np.arange(1, len(graph))
    found = cutter.priced(run, others, np.zeros(len(graph), bool), multiplier, 10**9)
    best = min(level.weight[list(fed)].sum() + multiplier * cost for cost, fed in outcomes)
    assert np.isclose(found.f + multiplier * (level.cost @ found.deleted), best)
