"""The annealer of partitions keeps its counts and its limits, on every coarse graph."""

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs, problem_of

from cnp_ray.readers.links.counting import links_of
from cnp_ray.readers.reading import read_network
from cnp_ray.search.annealing.levels import finest
from cnp_ray.search.links.annealer import PartitionAnnealer, PartitionCooling
from cnp_ray.search.links.graphs import LinkGraph
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.steps import as_adjacency
from cnp_ray.search.stopping import StoppingCriterion


@given(graphs(40), st.integers(0, 999), st.sampled_from(["cap", "budget"]))
def test_a_cycle_knows_its_cut_and_pairs_and_keeps_its_limit(graph, seed, limit):
    random = np.random.default_rng(seed)
    elements = links_of(read_network(graph))
    subdivision = elements.graph
    is_link = np.arange(subdivision.node_count) >= len(graph)
    weight, cost = random.integers(0, 4, (2, len(is_link))) * [~is_link, is_link]
    links = LinkGraph(finest(as_adjacency(subdivision, is_link), weight, cost))
    annealer = PartitionAnnealer(links.graph, random)
    start = np.arange(len(graph), dtype=np.uint32) * (limit == "cap")
    cooling = PartitionCooling(0.5, 20, random.uniform(0, 0.3), **{limit: 7})
    run = Recorder(problem_of(graph, 1), StoppingCriterion(None, 1))
    parts = annealer.cycle(run, [annealer.cycle(run, [start], 0, cooling).label], 5, cooling)

    deleted = links.deleted(parts.label)
    rest = nx.restricted_view(graph, [], list(map(tuple, elements.edges()[deleted[is_link]])))
    sizes = np.array([weight[list(part)].sum() for part in nx.connected_components(rest)])
    assert (parts.cut, parts.pairs) == (cost @ deleted, sizes @ sizes / 2)
    assert (sizes.max() if limit == "cap" else parts.cut) <= 7
