import networkx as nx
import pytest
from oracles import components, f

import cnp_ray


@pytest.mark.parametrize("peer", ["CNDetector", "PyCNP"])
def test_a_peer_runs_as_a_variant(peer):
    pytest.importorskip(peer.lower(), reason="needs the `peers` extra", exc_type=ImportError)
    graph = nx.barbell_graph(6, 1)
    result = cnp_ray.solve(graph, 1, t_max=2, variant=peer)
    assert result.objective == f(graph, result.nodes) == 30


@pytest.mark.parametrize("partitioner", ["Metis", "Kahip"])
def test_a_partitioner_runs_as_a_variant(partitioner):
    module = "scripts.baselines.partitioners"
    pytest.importorskip(module, reason="needs the `peers` extra", exc_type=ImportError)
    graph = nx.barbell_graph(20, 0)
    result = cnp_ray.solve(graph, 2, max_iterations=9, variant=f"{module}:{partitioner}")
    assert result.objective == f(graph, result.nodes) <= 361


@pytest.mark.parametrize("baseline", ["AdaptiveDegree", "CoreHD"])
def test_a_dismantling_baseline_needs_each_of_its_nodes(baseline):
    graph, variant = (
        nx.gnm_random_graph(80, 150, seed=0),
        f"scripts.baselines.dismantlers:{baseline}",
    )
    nodes = set(cnp_ray.solve(graph, max_component=6, t_max=9, variant=variant).nodes)
    assert max(map(len, components(graph, nodes))) <= 6
    assert all(max(map(len, components(graph, nodes - {v}))) > 6 for v in nodes)
