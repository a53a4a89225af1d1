"""Tables of nodes, further tables of edges, and lists of nodes."""

import csv
import json
import shutil
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cnp_ray
from cnp_ray import InputError, read_graph
from cnp_ray.graph.elements import NodeElements
from cnp_ray.readers.nodes.lists import read_node_list

WORKBOOK = Path(__file__).with_name("input_cases") / "31_nodes_sheet_ignored.xlsx"
TNTP = (
    "<NUMBER OF NODES> 5\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n"
    "1 2 9 ;\n1 5 9 ;\n2 3 9 ;\n4 5 9 ;\n"
)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("edges.csv").write_text("from,to\n1,2\n2,3\n3,4\n4,5\n")

    def written(text, name="nodes.csv"):
        Path(name).write_text(text, "utf-8")
        return name

    return written


def test_a_table_gives_attributes_names_and_isolated_nodes(write):
    table = 'Id,Label,people,zip\n3,Cove,"1,250",007\n1,Alder,800,010\n9,Yard,,020\nTotal,,2050,\n'
    graph = read_graph("edges.csv", nodes=write(table))
    assert list(graph.labels) == ["1", "2", "3", "4", "5", "9"]
    assert graph.attributes["people"] == [800, None, 1250, None, None, None]
    assert graph.attributes["zip"][2] == "007"
    assert "added 1 isolated node" in graph.notice and "no row for 3 nodes" in graph.notice


def test_answers_show_the_names_and_keep_the_labels(write, cli):
    nodes = write("id,name,x,y\n1,Alder,0,0\n2,Brook,1,0\n3,Cove,2,0\n4,Dune,3,1\n5,Dune,4,1\n")
    solve = ["solve", "edges.csv", "--nodes", nodes, "--k", 1, "--max-iterations", 1]
    assert "Cove (3)" in cli(*solve, "-o", "a.csv", "-o", "a.gexf", "-o", "a.graphml").out
    assert Path("a.csv").read_text() == "node,worth,name\n3,8,Cove\n"
    assert nx.read_gexf("a.gexf").nodes["3"]["label"] == "Cove"
    answer = json.loads(cli(*solve, "--json", "--protect", "Cove,2").out)
    assert (answer["nodes"], answer["names"]) == (["4"], {"4": "Dune"})
    for file in ("a.csv", "a.gexf", "a.graphml"):
        assert cli(*solve, "--start", file).code == 0
    assert cli(*solve, "--protect", "Dune").code == 2  # two nodes have that name
    assert "input" in cli(*solve, "-o", nodes).err


@pytest.mark.parametrize(
    "text", ["Node \tX \tY \t;\n1 \t5 \t \t0 \t; \n3 \t7 \t \t1 \t; \n", "1 5 0\n3 7 1\n"]
)
def test_zones_stay_out_though_the_node_file_has_them(write, text):
    assert read_graph(write(TNTP, "net.tntp")).edge_count == 4
    graph = read_graph("net.tntp", nodes=write(text), skip_zones=True)
    assert (list(graph.labels), graph.edge_count) == (["2", "3", "4", "5"], 2)
    assert graph.attributes["X" if "X" in text else "x"][1] == 7


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,x\n01,5\n2,6\n", "'01' is no node, and node '1' has no row"),
        ("id,x\n1,5\n8,6\n8,7\n", "line 4: node '8' is listed twice"),
        ("id,x\na,5\nb,6\n", "such as 'a', is a node"),
        ("id,x\n", "no row"),
    ],
)
def test_a_bad_table_of_nodes_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph("edges.csv", nodes=write(text))


def test_a_workbook_brings_its_sheet_of_nodes(write):
    assert cnp_ray.solve(WORKBOOK, 2, weight="population", max_iterations=20).objective == 401
    shutil.copy(WORKBOOK, "book.xlsx")
    for spec in ("book.xlsx", "book.xlsx:Nodes", "book.xlsx:Nodes:Id"):
        assert "population" in read_graph("edges.csv", nodes=spec).attributes
    with pd.ExcelWriter("odd.xlsx") as book:
        pd.read_csv("edges.csv").to_excel(book, sheet_name="Edges", index=False)
        pd.DataFrame({"id": ["a", "b"]}).to_excel(book, sheet_name="Nodes", index=False)
    assert "passed over the sheet of nodes" in read_graph("odd.xlsx").notice


def test_frames_serve_as_tables_of_nodes_and_edges():
    nodes = pd.DataFrame({"load": [4.5, 1]}, pd.Index([2, 7], name="bus"))
    graph = read_graph([(1, 2)], nodes=nodes, add_edges=pd.DataFrame({"from": [2], "to": [3]}))
    assert (graph.labels, graph.attributes["load"]) == ([1, 2, 3, 7], [None, 4.5, None, 1])
    assert read_graph(graph, add_edges=[[(7, 1)]]).edge_count == 3


def test_further_tables_of_edges_are_joined(write, cli):
    first = write("name,bus0,bus1,s_nom\nT1,5,6,200\n", "transformers.csv")
    second = write("from,to,kind\n6,01,dc\n", "links.csv")
    added = ["--add-edges", first, "--add-edges", second, "--columns", "from,to"]
    result = cli("solve", "edges.csv", *added, "--k", 1, "--max-iterations", 1, "-o", "a.graphml")
    assert "kept '01' apart from '1'" in " ".join(result.err.split())
    network = nx.read_graphml("a.graphml")
    assert network.number_of_edges() == 6 and network.edges["5", "6"]["s_nom"] == 200


def test_a_plan_file_takes_these_options(write, cli):
    Path("plans").mkdir()
    write("id,people\n1,5\n9,2\n", "plans/nodes.csv"), write("from,to\n5,6\n", "plans/more.csv")
    keys = 'nodes = "nodes.csv"\nadd_edges = ["more.csv"]\nweight = "people"\ndefault_weight = 1\n'
    plan = write(f'instances = "../edges.csv"\nk = 1\n{keys}', "plans/plan.toml")
    result = cli("launch", "--plan", plan, "--dry-run")
    assert result.code == 0 and "gave the other 5 the default" in " ".join(result.err.split())


@pytest.mark.parametrize(
    "text",
    [
        "2,4\n",
        "node\n2 4\n",
        "# kept\n2.0\n4.0\n",
        '"x"\n"1" 2\n"2" 4\n',
        ",0\n3,2\n5,4\n",
        "0,2\n1,4\n",
        "No;Site;Reason\n1;2;hospital\n2;4;school\n",
        "node,protected\n1,no\n2,yes\n4,yes\n",
        '[{"id": 2}, {"id": 4}]',
    ],
)
def test_lists_of_nodes(write, text):
    assert read_node_list(write(text)).labels(NodeElements(read_graph("edges.csv")), len) == [
        "2",
        "4",
    ]


@pytest.mark.parametrize("text", ["Adler\nBrook\n", "Alder,Brok,Cove\n", "J7\nCove\n", "Yard\n"])
def test_a_mistyped_node_in_a_list_is_never_dropped(write, cli, text):
    write("from,to\nAlder,Brook\nBrook,Cove\nCove,Dune\n", "edges.csv")
    result = cli("solve", "edges.csv", "--k", 1, "--protect", write(text))
    assert result.code == 2 and "is not a node" in " ".join(result.err.split())


AWKWARD = st.text("ae =+'\",;#\r\n\t\0\xa0é\u0301", min_size=1, max_size=4)


@settings(max_examples=25)
@given(st.lists(AWKWARD, min_size=2, max_size=6, unique=True))
def test_every_label_stays_text_and_comes_back(write, cli, labels):
    links = [{"source": label, "target": f"leaf {at}"} for at, label in enumerate(labels)]
    write(json.dumps({"nodes": labels, "links": links}), "g.json")
    graph = read_graph("g.json")
    for command in (["solve", "g.json", "--k", len(graph.labels)], ["rank", "g.json"]):
        assert cli(*command, "--max-iterations", 1, "-o", "a.csv", "-o", "a.json").code == 0
        for file in ("a.csv", "a.json"):
            assert sorted(read_node_list(file).labels(NodeElements(graph), len)) == sorted(
                graph.labels
            )
        with open("a.csv", newline="", encoding="utf-8") as file:
            cells = [row[0] for row in csv.reader(file)]
        assert len(cells) == len(graph.labels) + 1
        assert not any(cell.lstrip().startswith(("=", "+")) for cell in cells)


@pytest.mark.parametrize("ending", ["graphml", "gexf"])
def test_awkward_labels_come_back_from_a_network_file(write, cli, ending):
    labels = ["a\r=1+1", "a\n=1+1", " b", "b ", "c\x01", "e\u0301"]
    write(json.dumps({"nodes": labels, "links": []}), "g.json")
    assert cli("solve", "g.json", "--k", 6, "-o", f"a.{ending}").code == 0
    assert read_node_list(f"a.{ending}").labels(NodeElements(read_graph("g.json")), len) == labels
