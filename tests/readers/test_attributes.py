import json

import igraph
import networkx as nx
import pytest

from cnp_ray import read_graph

NODES = {"a": {"cost": 2, "x": 0.5, "y": 1.5, "Kind": "007"}, "b": {"x": 2.5, "y": 0.25}}
WRITERS = {
    "graphml": nx.write_graphml_xml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
    "cyjs": lambda graph, path: path.write_text(json.dumps(nx.cytoscape_data(graph))),
}
POSITIONS = {
    "a.net": '*Vertices 1\n1 "a" 0.5 2 0.0 ellipse\n',
    "a.gml": "graph [ node [ id 1 graphics [ x 0.5 y 2 w 9 ] ] ]",
    "a.gexf": '<gexf><graph><node id="a"><viz:position x="0.5" y="2"/></node></graph></gexf>',
    "a.graphml": '<graphml><graph><node id="a"><data key="d"><y:ShapeNode>'
    '<y:Geometry x="0.5" y="2"/></y:ShapeNode></data></node></graph></graphml>',
    "a.dot": 'graph { a [pos="0.5,2!"] }',
    "a.json": '{"elements": [{"data": {"id": "a"}, "position": {"x": 0.5, "y": 2}}]}',
}


def network():
    graph = nx.Graph([("a", "b")])
    graph.add_nodes_from(NODES.items())
    return graph


def assert_kept(graph):
    for name in NODES["a"]:
        assert repr(graph.attributes[name]) == repr([node.get(name) for node in NODES.values()])
    assert "weight" not in graph.attributes


@pytest.mark.parametrize("extension", WRITERS)
def test_files_keep_values_and_types(tmp_path, extension):
    WRITERS[extension](network(), path := tmp_path / f"g.{extension}")
    assert_kept(read_graph(path))


def test_objects_keep_them():
    assert_kept(read_graph(network()))
    assert_kept(read_graph(igraph.Graph.from_networkx(network())))


@pytest.mark.parametrize("extension", ["graphml", "gexf"])
def test_defaults(tmp_path, extension):
    (graph := network()).graph["node_default"] = {"cost": 9}
    WRITERS[extension](graph, path := tmp_path / f"g.{extension}")
    assert read_graph(path).attributes["cost"] == [2, 9]


@pytest.mark.parametrize("name", POSITIONS)
def test_positions_become_x_and_y(tmp_path, name):
    (tmp_path / name).write_text(POSITIONS[name])
    attributes = read_graph(tmp_path / name).attributes
    assert (attributes["x"], attributes["y"]) == ([0.5], [2])
