"""Which entries are links, what they are called, and files that list or price them."""

import cProfile
import json
import pickle
import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cnp_ray import InputError, read_graph
from cnp_ray.graph.elements import NodeElements
from cnp_ray.graph.model import Network
from cnp_ray.readers.links.counting import links_of
from cnp_ray.readers.nodes.named import listed_in, sources_in
from cnp_ray.readers.nodes.values import read_values
from cnp_ray.readers.reading import read_network

PIPES = "id,from,to,length\nP1,a,b,1.5\nP2,b,a,2\nP3,b,c,3\nP4,c,d,4\nP5,d,e-1,5\n"
ROADS = "link_id,from,to,length\n1,a,b,5\n2,b,a,6\n3,b,c,7\n4,c,b,7\n5,c,d,1\n"
PLAIN = "from,to\na,b\na,b\nb,c\nc,b\nc,c\n"
NUMBERED = "id,from,to\n1,1,2\n2,2,3\n3,1,3\n4,3,4\n"


@pytest.fixture
def links(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, name="net.csv", **options):
        (tmp_path / name).write_text(text)
        return links_of(read_network(name, **options))

    return read


@pytest.mark.parametrize(
    ("text", "labels", "said"),
    [
        (PIPES, ["P1", "P2", "P3", "P4", "P5"], "kept 1 pair of opposite entries apart, as all"),
        (ROADS, ["1", "3", "5"], "found 3 links, none parallel; took 2 pairs of opposite entries"),
        (PLAIN, ["a -- b #1", "a -- b #2", "b -- c"], "1 self-loop; found 3 links, of which 2 are"),
        ("id,from,to\nx,a,b\nx,b,a\ny,b,c\n", ["x", "y"], "took their ids from 'id'"),
        (
            "id,from,to\nx,a,b\nx,b,c\ny,c,d\n",
            ["a -- b", "b -- c", "c -- d"],
            "has gaps or repeats",
        ),
        ("[JUNCTIONS]\na\nb\n[PIPES]\np a b\nq b a\n[END]\n", ["p", "q"], "lists each link once"),
        ("3\n0: 1\n1: 0 2\n2: 1\n", ["0 -- 1", "1 -- 2"], "found 2 links, none parallel"),
    ],
)
def test_the_rule_is_applied_and_told(links, text, labels, said):
    graph = links(text)
    assert graph.links.labels() == labels and said in graph.notice and "merged" not in graph.notice


def test_a_two_way_table_stays_so_beside_added_edges(links, tmp_path):
    (tmp_path / "more.csv").write_text("link_id,from,to\n9,d,e\n10,e,d\n")
    assert links(ROADS, add_edges="more.csv").links.labels() == ["1", "3", "5", "9"]


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("way", ["object", "igraph", "frame", "graphml", "pickled", "read again"])
def test_links_keep_their_attributes_however_they_come(kind, way, tmp_path):
    graph = kind([(0, 1, {"km": 1}), (0, 1, {"km": 2}), (1, 2, {"km": 3})])
    graph.add_edges_from([(2, 1, {"km": 3})] if graph.is_directed() else [])
    nx.write_graphml(graph, tmp_path / "g.graphml")
    frame = nx.to_pandas_edgelist(graph)
    frame.to_csv(tmp_path / "g.csv", index=False)
    network = {
        "object": lambda: read_graph(graph),
        "igraph": lambda: read_graph(igraph.Graph.from_networkx(graph)),
        "frame": lambda: read_graph(frame),
        "graphml": lambda: read_graph(tmp_path / "g.graphml"),
        "pickled": lambda: pickle.loads(pickle.dumps(read_graph(tmp_path / "g.csv"))),
        "read again": lambda: read_graph(read_graph(graph), nodes=pd.DataFrame({"node": [0, 1]})),
    }[way]()
    assert read_values(links_of(Network.of(network)), "km", "cost", print)[0].tolist() == [1, 2, 3]


@given(st.lists(st.text(' -#"\\a1:\n', max_size=6), min_size=2, max_size=4, unique=True))
def test_every_link_is_found_again_by_its_label(names):
    graph = nx.complete_graph(names, nx.MultiGraph)
    graph.add_edge(*names[:2])
    links = links_of(read_network(graph)).links
    assert links.find(links.labels(), False)[1].tolist() == list(range(len(links)))


@pytest.mark.parametrize(
    ("text", "given", "found"),
    [
        (PIPES, "P3,P1", ["P3", "P1"]),
        (PIPES, "c:b,d-e-1", ["P3", "P5"]),
        (PIPES, "c -- d", ["P4"]),
        (PIPES, "c,d", ["P4"]),
        (PIPES, "a:b,a:b", ["P1", "P2"]),
        (PIPES, "a:b,P1", ["P2", "P1"]),
        (PIPES, "P3,a:d", ["P3", "a:d"]),
        (ROADS, "4", ["3"]),
        (NUMBERED, "1,3", ["1", "3"]),
        (PLAIN, "b -- a #2", ["a -- b #2"]),
    ],
)
def test_links_on_the_command_line(links, text, given, found):
    assert listed_in("start", given, links(text), print)[0] == found


def test_a_list_that_lacks_one_end_is_refused(links, tmp_path):
    (tmp_path / "list").write_text("from,to\n,b\n,c\n")
    with pytest.raises(InputError, match="no column has the links' ids"):
        listed_in("protected", "list", links(PIPES), print)


def test_protecting_two_ends_protects_all_links_between_them(links):
    assert listed_in("protected", "b:a", links(PIPES), print, True)[0] == ["P1", "P2"]


@pytest.mark.parametrize(
    ("text", "content", "found"),
    [
        (PIPES, "# ours\nP4\nP3\n", ["P4", "P3"]),
        (PIPES, "P4, P3\nP5\n", ["P4", "P3", "P5"]),
        (PIPES, "P4,P3\nP9,P5\n", ["P4", "P9", "P3", "P5"]),
        (PIPES, "P4,P9\n", ["P4", "P9"]),
        (PIPES, "pipe\nP4\nP3\n", ["P4", "P3"]),
        (PIPES, "link\n", []),
        (PIPES, "d c\nc b\n", ["P4", "P3"]),
        (PIPES, "source,target\nd,c\nc,x\n", ["P4", "c -- x"]),
        (PIPES, "from;to;id;protect\na;b;P2;yes\nb;c;P3;no\n", ["P2"]),
        (PIPES, json.dumps([["d", "c"], "P1"]), ["P4", "P1"]),
        (PIPES, json.dumps({"edges": [["d", "c"]], "edge_ids": ["P3"]}), ["d -- c (P3)"]),
        (NUMBERED, "3,4\n1,3\n", ["4", "3"]),
        (NUMBERED, "from,to\n3,4\n1,4\n", ["4", "1 -- 4"]),
    ],
)
def test_files_that_list_links(links, tmp_path, text, content, found):
    (tmp_path / "list").write_text(content)
    assert listed_in("start", "list", links(text), print)[0] == found


@pytest.mark.parametrize(
    ("text", "content", "costs"),
    [
        (PIPES, "pipe;cost\nP5;5\nP4;4\nP3;3\nP2;2\nP1;1\n", [1, 2, 3, 4, 5]),
        (PIPES, "from,to,price\nb,a,1\nb,c,3\nc,d,4\nd,e-1,5\n", [1, 1, 3, 4, 5]),
        (PIPES, "a b 1\na b 2\nb c 3\nc d 4\nd e-1 5\n", [1, 2, 3, 4, 5]),
        (ROADS, ROADS.replace("length", "cost"), [5, 7, 1]),
        (NUMBERED, "3 4 1\n1 2 2\n2 3 3\n1 3 4\n", [2, 3, 4, 1]),
        (NUMBERED, "4 3\n3 1\n2 3\n1 2\n", [2, 3, 1, 3]),
        (NUMBERED, "id,from,to,cost\n1,3,4,9\n2,1,2,8\n3,2,3,7\n4,1,3,6\n", [8, 7, 6, 9]),
    ],
)
def test_files_that_price_links(links, tmp_path, text, content, costs):
    (tmp_path / "costs.csv").write_text(content)
    assert read_values(links(text), "costs.csv", "cost", print)[0].tolist() == costs


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ({"P1": 1}, "there is no cost for link 'P2', nor for 3 more"),
        ({("b", "c"): 1, "P3": 2}, "link 'P3' is listed twice"),
        ({"P1": -1}, "the cost of link 'P1' is negative"),
        ("lenght", "is no link attribute and no file. Did you mean length"),
    ],
)
def test_bad_costs_are_blamed_on_links(links, spec, cause):
    with pytest.raises(InputError, match=cause):
        read_values(links(PIPES), spec, "cost", print)


def test_a_point_that_may_separate_thousands_is_not_taken_for_a_decimal_one(links):
    with pytest.raises(InputError, match=r"1\.250"):
        read_values(links("from;to;m\na;b;1.250\nb;c;800\n"), "m", "cost", print)
    assert read_values(links("from,to,m\na,b,1.250\nb,c,8\n"), "m", "cost", print)[1] == 2


def test_an_attribute_marks_sources_where_it_is_true_1_or_yes():
    values = [True, 1, "Yes", 1.0, " TRUE", False, 0, "no", None, 2]
    graph, told = nx.path_graph(10), []
    nx.set_node_attributes(graph, dict(enumerate(values)), "well")
    assert sources_in("well", NodeElements(read_graph(graph)), told.append) == [0, 1, 2, 3, 4]
    assert "marks 5 sources" in told[0] and "say, '2'" in told[0]
    nx.set_node_attributes(graph, "tank", "well")
    with pytest.raises(InputError, match="marks no source"):
        sources_in("well", NodeElements(read_graph(graph)), print)


def test_each_column_of_a_frame_decides_whether_its_numbers_are_text():
    graph = NodeElements(read_graph([("a", "b")]))
    frame = pd.DataFrame({"node": ["a", "b"], "cost": [1.125, 2.375], "note": ["x", "y"]})
    assert read_values(graph, frame, "cost", print)[0].tolist() == [1125, 2375]
    with pytest.raises(InputError, match=r"1\.250"):
        read_values(graph, frame.assign(cost=["1.250", "3"], note=[1, 2]), "cost", print)


def test_naming_parallel_links_takes_a_few_steps_for_each():
    def calls_to_name(count):
        links = links_of(read_network([("a", "b")] * count)).links
        profile = cProfile.Profile()
        for references in (links.labels(), [("a", "b")] * count):
            _, found = profile.runcall(links.find, references, True)
            assert found.tolist() == list(range(count))
        tracemalloc.start()
        links.find([("a", "b")] * count, True)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return np.array([sum(entry.callcount for entry in profile.getstats()), peak])

    assert (calls_to_name(1200) < 6 * calls_to_name(300)).all()
