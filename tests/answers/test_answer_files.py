"""Every kind of file holds its labels as text, and reads back."""

import json
import re
from html.parser import HTMLParser

import networkx as nx
import pytest

import cnp_ray
from cnp_ray.graph.elements import NodeElements
from cnp_ray.readers.nodes.lists import read_node_list

AWKWARD = ["<script>alert(1)</script>", '=1+"2",3', "a & b", "]]>", "$x^2$", "#7", "node", "é\tö"]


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
        self.tags, self.texts, self.addresses = [], [], []
        with open(path, encoding="utf-8") as file:
            self.feed(file.read())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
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
@pytest.mark.slow
def test_a_page_stands_alone_and_labels_stay_text(cli, command, finding):
    hubs_with_leaves()
    assert cli(*command, "g.graphml", "--max-iterations", 2, "-o", "a page.html").code == 0
    page = Page("a page.html")
    assert any(finding in text for text in page.texts) and "link" not in page.tags
    assert page.tags.count("script") == 2  # the map's data and its code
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


def test_a_ranking_that_went_through_a_spreadsheet(tmp_path):
    text = 'My order\r\n\r\n"Largest"; Rank ;"Node"\r\n1;2;"a;b"\r\n;;\r\n0;10; 3\r\n5;1;c \r\n'
    (path := tmp_path / "r.csv").write_text(text, encoding="utf-16")
    listed = read_node_list(path)
    assert listed.labels(NodeElements(cnp_ray.read_graph([("a;b", "3"), ("c", "1")])), len) == [
        "c",
        "a;b",
        "3",
    ]
    assert listed.is_ranking and listed.options == {"measure": "largest"}
