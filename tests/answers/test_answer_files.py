"""Pages, pictures and network files, read back by other tools."""

import itertools
import json
import re
from html.parser import HTMLParser

import networkx as nx
import numpy as np
import pytest
from matplotlib.text import Text
from oracles import components

import cnp_ray
from cnp_ray.graph.model import indices_of
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs.picture import before_and_after
from cnp_ray.readers.nodes.lists import read_node_list

AWKWARD = ["<script>alert(1)</script>", '=1+"2",3', "a & b", "]]>", "$x^2$", "#7", "node", "é\tö"]
READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def hubs_with_leaves():
    graph = nx.path_graph(AWKWARD)
    graph.add_edges_from((hub, f"{i}-{j}") for i, hub in enumerate(AWKWARD) for j in range(3 + i))
    nx.write_graphml(graph, "g.graphml")
    return graph


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.addresses = set(), [], []
        with open(path, encoding="utf-8") as file:
            self.feed(file.read())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize(
    ("command", "finding"),
    [
        (["solve", "--k", 8], "Deleting 8 of the 60 nodes leaves 0.00% of the connected pairs"),
        (["solve", "--max-component", 1, "--cost", "degree"], "pieces of at most 1 node,"),
        (["rank"], "brings the connected pairs down to 50%"),
        (["rank", "--measure", "largest", "--cost", "degree", "--weight", "degree"], "(cost "),
    ],
)
def test_a_page_stands_alone_and_labels_stay_text(cli, command, finding):
    hubs_with_leaves()
    assert cli(*command, "g.graphml", "--max-iterations", 2, "-o", "a page.html").code == 0
    page = Page("a page.html")
    assert any(finding in text for text in page.texts) and not page.tags & {"script", "link"}
    assert [address[:19] for address in page.addresses] == ["data:image/svg+xml;"]
    assert any(re.fullmatch(r"cnp-ray .* -o 'a page.html'", text) for text in page.texts)
    assert "--max-component" in command or set(AWKWARD[:-1]) <= set(page.texts)
    assert "for people to read" in cli("verify", "a page.html", "--graph", "g.graphml").err


@pytest.mark.parametrize("extension", ["csv", "json", "graphml", "gexf"])
def test_an_answer_reads_back_whatever_its_labels(cli, extension):
    hubs_with_leaves()
    command, name = ["solve", "g.graphml", "--k", 8, "--max-iterations", 0], f"a.{extension}"
    cli(*command, "-o", name)
    assert "8 nodes of g.graphml leaves 0 pairs" in cli("verify", name, "--graph", "g.graphml").out
    assert json.loads(cli(*command, "--start", name, "--json").out)["nodes"] == AWKWARD
    assert "has marked its answer" in cli(*command, "--start", "g.graphml").err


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


def picture(graph, nodes):
    own = cnp_ray.read_graph(graph)
    return before_and_after(
        ResidualGraph(own, indices_of(own, nodes, "Nodes")), ["before", "after"]
    )


@pytest.mark.parametrize("k", [5, 8, 10])
def test_labels_do_not_overlap(k):
    graph = nx.les_miserables_graph()
    nodes = sorted(graph, key=graph.degree)[-k:]
    figure, _ = picture(graph, nodes)
    figure.draw_without_rendering()
    labels = figure.axes[0].texts
    assert [label.get_text() for label in labels] == nodes
    boxes = [Text.get_window_extent(label) for label in labels]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("axes", [("x", "y"), ("Longitude", "Latitude")])
def test_a_large_graph_is_drawn_at_its_positions_with_components_in_colour(axes):
    graph = nx.grid_2d_graph(60, 61)
    for node in list(graph)[1:]:
        graph.nodes[node].update(zip(axes, (node[0], node[1] - 30), strict=True))
    figure, caption = picture(graph, [(20, y) for y in range(61)])
    dots = figure.axes[1].collections[1]
    places, colours = np.asarray(dots.get_offsets()), dots.get_facecolors()
    assert places.tolist() == [[x, y - 30] for x, y in list(graph)[1:] if x != 20]
    sides = {(x < 20, *colour) for (x, _), colour in zip(places, colours, strict=True)}
    assert len(sides) == len({side[1:] for side in sides}) == 2
    assert "for lack of one: 1 node" in caption


def test_a_large_graph_without_positions_gets_its_component_sizes():
    figure, _ = picture(nx.path_graph(3000), [1000])
    assert figure.axes[1].collections[0].get_offsets().tolist() == [[1000, 1], [1999, 1]]


def test_a_ranking_that_went_through_a_spreadsheet(tmp_path):
    text = 'My order\r\n\r\n"Largest"; Rank ;"Node"\r\n1;2;"a;b"\r\n;;\r\n0;10; 3\r\n5;1;c \r\n'
    (path := tmp_path / "r.csv").write_text(text, encoding="utf-16")
    listed = read_node_list(path)
    assert listed.labels(cnp_ray.read_graph([("a;b", "3"), ("c", "1")]), len) == ["c", "a;b", "3"]
    assert listed.is_ranking and listed.options == {"measure": "largest"}
