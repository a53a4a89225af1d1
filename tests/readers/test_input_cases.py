"""Each file in input_cases/ stands for a kind of input, and expected.csv has its outcome."""

import csv
import json
import shlex
from pathlib import Path

import pytest

from cnp_ray import InputError, read_graph
from cnp_ray.graph.residual import connected_pairs

CASES = Path(__file__).with_name("input_cases")
with (CASES / "expected.csv").open(newline="") as file:
    EXPECTED = {row["file"]: row for row in csv.DictReader(file)}
REFUSED = {
    "06": "--default-weight",
    "07": "'4101' is no node, and node '04101'",
    "17": "PSS/E",
    "19": "stops in the order",
    "20": "SNDlib",
}
ANSWERS = [name for name, row in EXPECTED.items() if row["args"].startswith("solve")]


@pytest.fixture(autouse=True)
def among_the_cases(monkeypatch):
    monkeypatch.chdir(CASES)


@pytest.mark.parametrize("name", ANSWERS)
def test_answers(name, cli, tmp_path):
    words = shlex.split(EXPECTED[name]["args"])
    result = cli(*(tmp_path / word if word == "OUT.csv" else word for word in words))
    if name[:2] in REFUSED:
        assert result.code == 2 and REFUSED[name[:2]] in " ".join(result.err.split())
    else:
        assert json.loads(result.out)["objective"] == int(EXPECTED[name]["objective"])


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - ANSWERS))
def test_graphs(name):
    if name[:2] in REFUSED:
        with pytest.raises(InputError, match=REFUSED[name[:2]]):
            read_graph(name)
        return
    graph, row = read_graph(name), EXPECTED[name]
    assert ("may be misread" in graph.notice) == (not row["nodes"])
    if row["nodes"]:
        counts = [graph.node_count, graph.edge_count, connected_pairs(graph)]
        assert counts == [int(row[key]) for key in ("nodes", "edges", "pairs")]


def edges(graph):
    return {tuple(sorted(graph.labels[v] for v in edge)) for edge in graph.edges().tolist()}


PATH = {("a", "b"), ("b", "c"), ("b", "d"), ("d", "e")}


@pytest.mark.parametrize(
    "text",
    [
        "to,from\nb,a\nc|d|a,b\ne,d\n",
        "from,to\na,b\nb,\"['a', 'c', 'd']\"\nd,\"['b', 'e']\"\n",
        "from\tto\nb\ta\n\tc\n\td\nd\te\n\tb\n",
        "from~to\na~b\nb~c\nb~d\nd~e\n",
        " from | to\n------+----\n a | b\n b | c\n b | d\n d | e\n(4 rows)\n",
        "+------+----+\n| from | to |\n+------+----+\n| a | b |\n| b | c |\n| b | d |\n| d | e |\n",
        "a: b\nb: c d\nd: e\ne:\n",
        "who,friend 1,friend 2\na,b,\nb,c,d\nc,NA,NA\nd,e,b\ne,,\n",
        "name,weight\na (pp) b,1\nb (pd) c,2\nb (pp) d,1\nd (pp) e,7\n",
        '{"a": {"b": {}}, "b": {"c": {"weight": 2}, "d": {}}, "d": {"e": 1, "a": 0}}',
        '{"pipes": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}, {"from": "b", "to": "d"}, '
        '{"from": "d", "to": "e"}], "version": 2}',
        ",a,b,c,d,e,Sum\na,0,1,0,0,0,1\nb,0,0,1,2,0,3\nc,0,0,0,0,0,0\nd,0,0,0,0,1,1\ne,0,0,0,0,0,0\n",
        ",a,b,c,d,e\na,0,1,0,0,0\nb,0,0,1,1,0\nc,0,0,0,0,0\nd,0,0,0,0,1\ne,0,0,0,0,0\nAll,0,1,1,1,1\n",
        ",a,b,c,d,e\na,0,1,Inf,Inf,Inf\nb,1,0,4,2,Inf\nc,Inf,4,0,Inf,Inf\nd,Inf,2,Inf,0,1\n"
        "e,Inf,Inf,Inf,1,0\n",
        "u,v,n\na,b,2\na,c,0\na,d,0\na,e,0\nb,c,1\nb,d,3\nb,e,0\nc,d,0\nc,e,0\nd,e,1\n",
    ],
)
def test_other_files_of_these_kinds(text, tmp_path):
    (path := tmp_path / "graph.txt").write_text(text)
    assert edges(read_graph(path)) == PATH


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ('from,to\n"Paris, Texas",Paris\nParis,"Lyon, Rhône"\nParis,Nice\n', (4, 3)),
        ("from,to,weight\na,b,0\nb,c,1\nc,d,2\nd,e,0\n", (5, 4)),
        (",a,b,c,Total\na,0,1,0,1\nb,1,0,1,1\nc,0,1,0,0\nTotal,1,1,0,0\n", (4, 4)),
        ("name,bus0,bus1\n1,1,2\n2,2,3_220kV\n3,3,1\n4,4,1\n", (5, 4)),
        ("from,to\na:1,b:2\nb:2,c:3\n", (3, 2)),
    ],
)
def test_files_that_only_resemble_them(text, counts, tmp_path):
    (path := tmp_path / "graph.txt").write_text(text, "utf-8")
    graph = read_graph(path)
    assert (graph.node_count, graph.edge_count) == counts


@pytest.mark.parametrize(
    ("rows", "sign"),
    [
        ([(f"s{v}", f"zone {v % 3}") for v in range(12)], "star"),
        ([(f"s{v}", f"s{v}") for v in range(12)], "hardly any node"),
        ([(f"s{v}", f"s{w}") for v in range(12) for w in range(v)], "every pair"),
    ],
)
def test_a_graph_that_looks_misread_gets_a_warning(rows, sign, tmp_path):
    (path := tmp_path / "graph.csv").write_text("from,to\n" + "\n".join(map(",".join, rows)))
    assert sign in read_graph(path).notice.partition("may be misread")[2]
