import csv
import gzip
import random

import networkx as nx
import pytest
from capped import messages_under_a_memory_cap, needs_a_memory_cap
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs
from writers import WRITERS

from cnp_ray import InputError, read_graph
from cnp_ray.graph.residual import connected_pairs

NAMES = [
    "NA",
    "007",
    "7",
    "Zoë",
    "New York",
    "a,b",
    'say "x" now',
    "<b>&",
    "1e3",
    "null",
    "x;y",
    "O'Neil",
]
GRAPH = nx.gnm_random_graph(len(NAMES), 20, seed=2)
TEXT_FORMATS = [extension for extension in WRITERS if extension != "parquet"]


def assert_reads_as(path, graph, names, extension):
    _, first, keeps_isolated = WRITERS[extension]
    labels = names if first is None else [str(v + first) for v in graph]
    read = read_graph(path)
    assert sorted(read.labels) == sorted(labels[v] for v in graph if keeps_isolated or graph[v])
    assert {frozenset(read.labels[v] for v in edge) for edge in read.edges()} == {
        frozenset(labels[v] for v in edge) for edge in graph.edges
    }


@pytest.mark.parametrize("extension", WRITERS)
@settings(max_examples=25)
@given(graphs(largest=len(NAMES)), st.permutations(NAMES), st.booleans())
def test_round_trip(tmp_path, extension, graph, names, is_packed):
    names = names[: len(graph)]
    content = WRITERS[extension][0](graph, names)
    path = tmp_path / f"g.{extension}{'.gz' * is_packed}"
    path.write_bytes(gzip.compress(content) if is_packed else content)
    assert_reads_as(path, graph, names, extension)


@pytest.mark.parametrize("extension", WRITERS)
def test_content_alone_tells_the_format(tmp_path, extension):
    names = [f"node{v}x" for v in GRAPH]
    (tmp_path / "data").write_bytes(WRITERS[extension][0](GRAPH, names))
    assert_reads_as(tmp_path / "data", GRAPH, names, extension)


@pytest.mark.parametrize("extension", TEXT_FORMATS)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_as_people_save_it(tmp_path, extension, line_end, encoding):
    text = WRITERS[extension][0](GRAPH, NAMES).decode().replace("\r\n", "\n")
    (path := tmp_path / f"g.{extension}").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert_reads_as(path, GRAPH, NAMES, extension)


@pytest.mark.parametrize("extension", WRITERS)
@pytest.mark.slow
def test_damage_gives_a_graph_or_a_clean_error(tmp_path, extension):
    draw, path = random.Random(extension), tmp_path / f"g.{extension}"
    whole, messages = WRITERS[extension][0](GRAPH, NAMES), []
    junk = [
        b"",
        b'"',
        b"\n",
        b"\n\n",
        b",",
        b" ",
        b"-1",
        b"9" * 30,
        b"[",
        b"]",
        b"<",
        b"*",
        b"#",
        b"%",
        b"\xff",
        b"\0",
        b"\t",
        b":",
    ]
    for _ in range(150):
        content = gzip.compress(whole, mtime=0) if draw.random() < 0.05 else whole
        for _ in range(draw.randint(1, 3)):
            start = int(draw.random() ** 2 * len(content))
            end = start + draw.choice([0, 1, 1, 5, 40, len(content)])
            content = content[:start] + draw.choice(junk) + content[end:]
        path.write_bytes(content)
        try:
            graph = read_graph(path)
            assert len(set(graph.labels)) == graph.node_count
        except InputError as error:
            messages.append(str(error))
    assert messages and all(message.startswith(str(path)) for message in messages)


ENTITIES = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
OVERSIZED = {
    "a.col": f"p edge {10**12} 1\ne 1 2\n",
    "b.net": f"*Vertices {10**12}\n",
    "c.mtx": f"%%MatrixMarket matrix coordinate pattern general\n{10**12} {10**12} 1\n1 2\n",
    "d.graph": f"{10**12} 1\n2\n1\n",
    "e.txt": f"{10**12}\n0: 1\n1: 0\n",
    "f.net": f"*Vertices {9 * 10**7}\n",
    "g.graphml": f'<!DOCTYPE g [<!ENTITY e0 "x">{ENTITIES}]>'
    '<graphml><graph><node id="&e12;"/></graph></graphml>',
    "h.gml": "graph [ " + "a [ " * 100_000,
    "i.gexf": "<gexf>" + "<a>" * 100_000,
    "k.dot": "graph " + "{" * 100_000,
    "l.dot": "graph {{ {{{0}}} -- {{{0}}} }}".format(" ".join(map(str, range(20_000)))),
    "m.json": "[" * 100_000,
    "n.dl": f"dl n={10**12}\ndata:\n",
    "o.tntp": f"<NUMBER OF NODES> {10**12}\n1 2 ;\n",
}


@needs_a_memory_cap
@pytest.mark.slow
def test_files_past_the_limits_are_refused_under_a_memory_cap(tmp_path):
    for name, text in OVERSIZED.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "j.txt.gz").write_bytes(gzip.compress(b"1 2\n" * 2**20) * 1000)
    messages = messages_under_a_memory_cap(tmp_path)
    assert len(messages) == len(OVERSIZED) + 1 and all("limit" in line for line in messages)


def test_files_that_users_really_have(real_graphs):
    folder = real_graphs.parent / "graph-files"
    if not folder.is_dir():
        pytest.skip("the sample of users' files is not beside the standard graphs")
    with (folder / "expected.csv").open() as file:
        for row in csv.DictReader(file):
            graph = read_graph(folder / row["file"])
            counts = [graph.node_count, graph.edge_count, connected_pairs(graph)]
            assert counts == [int(row[key]) for key in ("nodes", "edges", "pairs")], row["file"]
