"""NetworkX and brute force, and the small graphs they are tried on."""

import itertools

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from cnp_ray.graph.model import build_graph
from cnp_ray.problems.node_values import NodeSet
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import finest
from cnp_ray.search.pairs.constraints import CardinalityConstraint
from cnp_ray.search.problem_data import problem_for
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import adjacency_of, flags
from cnp_ray.search.stopping import StoppingCriterion


def components(graph, deleted):
    return list(nx.connected_components(graph.subgraph(set(graph) - set(deleted))))


def f(graph, deleted=()):
    return sum(len(part) * (len(part) - 1) // 2 for part in components(graph, deleted))


def weighted_f(graph, weight, deleted):
    return sum(
        weight[u] * weight[v]
        for part in components(graph, deleted)
        for u, v in itertools.combinations(part, 2)
    )


def near_pairs(graph, deleted, hops):
    rest = nx.Graph(graph.subgraph(set(graph) - set(deleted)))
    return sum(len(found) - 1 for _, found in nx.all_pairs_shortest_path_length(rest, hops)) // 2


def optimum(graph, k):
    return min(f(graph, nodes) for nodes in itertools.combinations(graph, k))


def n0_changes(graph, solution, protected=()):
    """The change in f of every plain two-node exchange."""
    before = f(graph, solution)
    return {
        (u, v): f(graph, solution - {u} | {v}) - before
        for u in solution
        for v in set(graph) - solution - set(protected)
    }


def problem_of(graph, k, seed=0, protected=(), start=None):
    edges = np.array(graph.edges, int).reshape(-1, 2)
    spared = NodeSet(np.array(sorted(protected))) if len(protected) else None
    formulation = FewestPairs(k, protected=spared)
    return problem_for(build_graph(range(len(graph)), *edges.T), formulation, seed, start)


def run_variant(configuration, problem, iterations=None, t_max=None):
    recorder = Recorder(problem, StoppingCriterion(t_max, iterations))
    recorder.execute(configuration.factory())
    return recorder


@st.composite
def graphs(draw, largest=18):
    """From forests to dense graphs, often disconnected."""
    n = draw(st.integers(3, largest))
    density = draw(st.sampled_from([0.6, 1.0, 1.3, 1.8, 3.0]))
    return nx.gnm_random_graph(n, int(n * density), seed=draw(st.integers(0, 10**6)))


@st.composite
def graphs_with_solution(draw, largest=18):
    """A graph, a set S that leaves a deletable node outside, and some protected nodes."""
    graph = draw(graphs(largest))
    nodes = draw(st.permutations(range(len(graph))))
    k = draw(st.integers(1, max(1, len(graph) // 2)))
    protected = draw(st.sampled_from([0, 0, (len(graph) - k) // 3]))
    return graph, set(nodes[:k]), set(nodes[k : k + protected])


def constraint_of(problem):
    return CardinalityConstraint(finest(adjacency_of(problem)), problem.k)


def candidate(graph, solution):
    names, sizes = np.zeros((2, len(graph)), np.int64)
    for name, component in enumerate(components(graph, solution), 1):
        names[list(component)], sizes[list(component)] = name, len(component)
    return Candidate(flags(len(graph), list(solution)), f(graph, solution), names, sizes, 1.0)
