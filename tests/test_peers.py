import networkx as nx
import pytest
from oracles import f

import cnp_ray


@pytest.mark.parametrize("peer", ["CNDetector", "PyCNP"])
def test_a_peer_runs_as_a_variant(peer):
    pytest.importorskip("peers", reason="needs the `peers` extra", exc_type=ImportError)
    graph = nx.barbell_graph(6, 1)
    result = cnp_ray.solve(graph, 1, t_max=2, variant=f"peers:{peer}")
    assert result.objective == f(graph, result.nodes) == 30
