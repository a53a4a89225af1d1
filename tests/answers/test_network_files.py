"""GraphML and GEXF answers, as NetworkX reads them and as Gephi's importer would."""

import json
import math
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from oracles import components

import cnp_ray

READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}
ORANGE = (242, 107, 15)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_json(graph, path):
    with open(path, "w") as file:
        json.dump(nx.node_link_data(graph, edges="links"), file)


@pytest.mark.parametrize("output", READERS)
@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, write_json])
def test_a_network_file_keeps_attributes_and_gains_roles(cli, write, output):
    graph = nx.DiGraph(nx.relabel_nodes(nx.barbell_graph(4, 2), str).edges)
    for i, node in enumerate(graph):
        graph.add_node(node, role="pump", size=i, share=i / 4, **{"note": "<b>"} if i else {})
    for i, edge in enumerate(graph.edges):
        graph.add_edge(*edge, weight=i + 0.5, kind=f"pipe {i}")
    write(graph, "g.data")
    options = ["--k", 1, "--protect", "4", "--max-iterations", 2, "-o", f"a.{output}"]
    assert cli("solve", "g.data", *options).code == 0
    marked = READERS[output](f"a.{output}")
    assert marked.is_directed() and set(marked.edges) == set(graph.edges)
    assert all(marked.nodes[v].items() >= graph.nodes[v].items() for v in graph)
    assert all(marked.edges[e].items() >= graph.edges[e].items() for e in graph.edges)
    roles = dict.fromkeys(graph, "remaining") | {"5": "critical", "4": "protected"}
    assert dict(marked.nodes("role_2")) == roles and marked.nodes["5"]["worth"] == 29
    parts = [{"5"}, *sorted(components(graph.to_undirected(), ["5"]), key=len, reverse=True)]
    assert dict(marked.nodes("component")) == {v: i for i, own in enumerate(parts) for v in own}
    assert "leaves 16" in cli("verify", f"a.{output}", "--graph", "g.data").out


def test_a_tables_other_columns_become_edge_attributes(cli, tmp_path):
    (tmp_path / "g.csv").write_text("code,from,to,km\n007,a,b,1.5\n8,x,,2\n9,b,c\x01,\n1,b,a,4\n")
    cli("solve", "g.csv", "--k", 1, "--skip-incomplete", "-o", "a.graphml")
    assert sorted(nx.read_graphml("a.graphml").edges(data=True), key=str) == [
        ("a", "b", {"code": "007", "km": 1.5}),
        ("a", "b", {"code": "1", "km": 4.0}),
        ("b", "c\\x01", {"code": "9"}),
    ]


def as_gephi_reads(path):
    """The nodes by id and the edges, each as the properties that Gephi takes from the file.

    In GraphML it knows a key by its id or else its name, in exact case, and the last value counts.
    """
    root = ElementTree.parse(path).getroot()
    graph = root.find("{*}graph")
    known = {"x", "y", "size", "r", "g", "b", "color", "label", "edgelabel", "weight"}
    keys = {
        key.get("id"): key.get("id") if key.get("id") in known else key.get("attr.name")
        for key in root.findall("{*}key")
    }

    def properties(element):
        found = dict(element.attrib)
        for child in element:
            if (tag := child.tag.partition("}")[2]) == "data" and keys[child.get("key")] in known:
                found[keys[child.get("key")].removeprefix("edge")] = child.text
            elif tag in ("color", "position", "size"):
                found |= {tag if k == "value" else k: v for k, v in child.attrib.items()}
        if "r" in found:
            found["color"] = tuple(int(found[name]) for name in "rgb")
        elif "color" in found:
            found["color"] = tuple(bytes.fromhex(found["color"][1:]))
        default = graph.get("edgedefault") or graph.get("defaultedgetype")
        found["directed"] = found.get("type", default) == "directed" and "directed" not in found
        return found

    nodes = {own.get("id"): properties(own) for own in root.findall(".//{*}node")}
    return nodes, [properties(own) for own in root.findall(".//{*}edge")]


@pytest.mark.parametrize("output", READERS)
@pytest.mark.parametrize("axes", [(), ("x", "y"), ("lon", "lat")])
def test_gephi_shows_the_answer(output, axes):
    graph = nx.grid_2d_graph(7, 3)
    for x, y in graph:  # a village, a few hundred metres wide
        graph.add_node(
            (x, y), size=-1, **dict(zip(axes, (8 + x / 1e3, 60 + y / 1e3), strict=False))
        )
    cut = [(3, y) for y in range(3)]
    cnp_ray.evaluate(graph, cut).save(f"a.{output}")
    nodes, _ = as_gephi_reads(f"a.{output}")
    critical = [nodes.pop(str(node)) for node in cut]
    assert {(own["color"], float(own["size"])) for own in critical} == {(ORANGE, 100)}
    sizes = [float(own["size"]) for own in nodes.values()]
    assert min(sizes) == 4 and max(sizes) <= 40  # with 4 and 100, Gephi does not rescale
    sides = {(name < "(3", own["color"]) for name, own in nodes.items()}
    assert len(sides) == len({colour for _, colour in sides} - {ORANGE}) == 2
    width, height = np.ptp([[float(own[a]) for a in "xy"] for own in nodes.values()], axis=0)
    assert 1000 < width <= 10_000
    if axes:  # at 60 degrees north, a degree of longitude is half as long
        assert width / height == pytest.approx(1.5 if axes[0] == "lon" else 3, rel=0.01)
    assert dict(READERS[output](f"a.{output}").nodes("size")) == dict.fromkeys(map(str, graph), -1)


@pytest.mark.parametrize("output", READERS)
def test_gephi_shows_critical_links_and_rankings(output):
    cnp_ray.evaluate(nx.path_graph(6), [(2, 3)], delete="edges").save(f"a.{output}")
    nodes, edges = as_gephi_reads(f"a.{output}")
    assert [own["color"] == ORANGE for own in edges] == [False, False, True, False, False]
    assert [name for name, own in nodes.items() if float(own["size"]) == 100] == ["2", "3"]
    cnp_ray.rank(nx.star_graph(5), max_iterations=1).save(f"a.{output}")
    nodes, _ = as_gephi_reads(f"a.{output}")
    assert [name for name, own in nodes.items() if own["color"] == ORANGE] == ["0"]


MIXED = {
    "g.graphml": """<graphml><graph edgedefault="undirected"><node id="a"/><node id="b"/>
        <node id="c"/><node id="d"/><edge id="2" source="a" target="b" directed="true"/>
        <edge id="p" source="b" target="c"/><edge source="d" target="c" directed="true"/>
        </graph></graphml>""",
    "g.gexf": """<gexf><graph defaultedgetype="directed"><nodes><node id="a"/><node id="b"/>
        <node id="c"/><node id="d"/></nodes><edges><edge id="2" source="a" target="b"/>
        <edge id="p" source="b" target="c" type="undirected"/><edge source="d" target="c"/>
        </edges></graph></gexf>""",
    "g.csv": "Source,Target,Type,Id\na,b,Directed,2\nb,c,Undirected,p\nd,c,Directed,q\n",
    "g.net": '*Vertices 4\n1 "a"\n2 "b"\n3 "c"\n4 "d"\n*Arcs\n1 2\n*Edges\n2 3\n*Arcs\n4 3\n',
}


@pytest.mark.parametrize("output", READERS)
@pytest.mark.parametrize("name", MIXED)
def test_edges_keep_their_ids_and_their_mix_of_directions(cli, name, output):
    Path(name).write_text(MIXED[name])
    assert cli("evaluate", name, "--remove", "b", "-o", f"a.{output}").code == 0
    _, edges = as_gephi_reads(f"a.{output}")
    found = [(own["source"] + own["target"], own["directed"]) for own in edges]
    assert found == [("ab", True), ("bc", False), ("dc", True)]
    if name != "g.net":
        ids = [own["id"] for own in edges]
        assert ids[:2] == ["2", "p"] and len(set(ids)) == 3


def test_added_edges_keep_their_own_direction():
    graph = cnp_ray.read_graph(nx.DiGraph([("a", "b")]), add_edges=nx.Graph([("b", "c")]))
    cnp_ray.evaluate(graph, ["b"]).save("a.gexf")
    assert [own["directed"] for own in as_gephi_reads("a.gexf")[1]] == [True, False]


@pytest.mark.parametrize("output", READERS)
def test_weights_and_labels_in_any_case_and_numbers_as_java_reads_them(output):
    graph = nx.path_graph(3)
    for node, load in zip(graph, [math.nan, math.inf, np.float32("-inf")], strict=True):
        graph.add_node(node, LABEL=f"n{node}", load=load)
    graph.add_edges_from([(0, 1, {"Weight": 2.5, "Label": 7}), (1, 2, {"Weight": 3, "Label": 8})])
    cnp_ray.evaluate(graph, [1]).save(f"a.{output}")
    nodes, edges = as_gephi_reads(f"a.{output}")
    assert [own["label"] for own in nodes.values()] == ["n0", "n1", "n2"]
    assert [(own["weight"], own["label"]) for own in edges] == [("2.5", "7"), ("3", "8")]
    words = set(Path(f"a.{output}").read_text().translate(str.maketrans('<>"', "   ")).split())
    assert words >= {"NaN", "Infinity", "-Infinity"} and not words & {"nan", "inf", "-inf"}


@pytest.mark.parametrize("output", READERS)
def test_weights_from_a_spreadsheet(output):
    Path("g.csv").write_text("Source;Target;Weight\na;b;1,5\nb;c;NA\nc;d;2\n")
    cnp_ray.evaluate("g.csv", ["b"]).save(f"a.{output}")
    assert [own.get("weight") for own in as_gephi_reads(f"a.{output}")[1]] == ["1.5", None, "2.0"]


def test_no_edge_or_node_is_lost_to_a_weight_of_zero_or_a_repeated_id():
    graph = nx.MultiGraph([(1, "1", {"weight": 0}), ("1", 2, {"weight": 1})])
    cnp_ray.evaluate(graph, [2]).save("a.gexf")
    nodes, edges = as_gephi_reads("a.gexf")
    assert len(nodes) == 3 and not any("weight" in own for own in edges)
    nx.write_graphml(nx.MultiGraph([("a", "b"), ("b", "c")]), "g.graphml")  # both ids are 0
    cnp_ray.evaluate("g.graphml", ["b"]).save("a.gexf")
    assert [own["id"] for own in as_gephi_reads("a.gexf")[1]] == ["0", "1"]
