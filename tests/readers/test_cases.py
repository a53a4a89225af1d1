"""Each file in cases/ stands for a kind of input. Most hold the same graph."""

import runpy
from pathlib import Path

import pytest

from cnp_ray import InputError, read_graph, solve
from cnp_ray.graph.residual import connected_pairs

CASES = Path(__file__).with_name("cases")
REFUSED = {
    "10": "LGL",
    "11": "TGF",
    "12": "two-mode",
    "26": "NumPy",
    "27": "'Weight' holds amounts",
}
# The other cases are Python objects and a node list, which have tests of their own below.
GRAPH_FILES = sorted(
    path
    for path in CASES.glob("[0-9]*")
    if path.suffix != ".py" and "protect_list" not in path.name
)
OTHER_COUNTS = {"13": [8, 12, 28]}


def counts(graph):
    return [graph.node_count, graph.edge_count, connected_pairs(graph)]


@pytest.mark.parametrize("path", GRAPH_FILES, ids=lambda path: path.name)
def test_files(path):
    if cause := REFUSED.get(path.name[:2]):
        with pytest.raises(InputError, match=cause):
            read_graph(path)
    else:
        assert counts(read_graph(path)) == OTHER_COUNTS.get(path.name[:2], [8, 8, 16])


@pytest.mark.parametrize("path", sorted(CASES.glob("*.py")), ids=lambda path: path.name)
def test_objects(path):
    graph = runpy.run_path(path)["graph"]
    assert counts(read_graph(graph)) == [4, 3, 6]
    assert solve(graph, 1, max_iterations=1).objective == 1


def test_an_empty_list_of_nodes_is_mentioned(cli):
    empty, graph = CASES / "34_empty_protect_list.txt", CASES / "19_graph.dot"
    result = cli("solve", graph, "--k", 1, "--max-iterations", 1, "--protect", empty)
    assert result.code == 0 and "lists no nodes" in " ".join(result.err.split())
