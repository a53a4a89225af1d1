"""Writes a NetworkX graph on nodes 0..n-1 in each format, without using the package."""

import csv
import io
import json

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pydot
import scipy.io


def _lines(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def _csv(rows, **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows(rows)
    return text.getvalue().encode()


def _through_networkx(write):
    def written(graph, names):
        content = io.BytesIO()
        write(nx.relabel_nodes(graph, dict(enumerate(names))), content)
        return content.getvalue()

    return written


def _parquet(graph, names):
    sink = io.BytesIO()
    ends = [[names[edge[side]] for edge in graph.edges] for side in (0, 1)]
    pq.write_table(pa.table([[0.5] * len(ends[0]), *ends], ["weight", "src", "dst"]), sink)
    return sink.getvalue()


def _matrix_market(graph, _):
    sink = io.BytesIO()
    scipy.io.mmwrite(sink, nx.to_scipy_sparse_array(graph))
    return sink.getvalue()


def _pajek(graph, names):
    vertices = ['{} "{}"'.format(v + 1, names[v].replace('"', '\\"')) for v in graph]
    edges = [f"{u + 1} {v + 1}" for u, v in graph.edges]
    return _lines([f"*Vertices {len(graph)}", *vertices, "*Arcs", *edges[:1], "*Edges", *edges[1:]])


def _as_json(data):
    return lambda g, n: json.dumps(data(nx.relabel_nodes(g, dict(enumerate(n))))).encode()


def _dot(graph, names):
    dot = pydot.Dot(graph_type="graph")
    for v in graph:
        dot.add_node(pydot.Node(names[v] if names[v][0].isalpha() else f'"{names[v]}"'))
    for edge in graph.edges:
        dot.add_edge(pydot.Edge(*(dot.get_nodes()[v].get_name() for v in edge)))
    return dot.to_string().encode()


def _ucinet(layout):
    def written(graph, _):
        rows = {
            "edgelist1": [f"{u + 1} {v + 1}" for u, v in graph.edges],
            "nodelist1": [f"{v + 1} {_row(graph, v, 1)}" for v in graph],
            "fullmatrix": [" ".join(str(int(v in graph[u])) for v in graph) for u in graph],
        }
        return _lines([f"DL n={len(graph)}", f"format = {layout}", "data:", *rows[layout]])

    return written


def _tntp(graph, _):
    sizes = [f"<NUMBER OF NODES> {len(graph)}", f"<NUMBER OF LINKS> {graph.size()}"]
    return _lines([*sizes, "~ from to ;", *(f"\t{u + 1}\t{v + 1}\t9\t;" for u, v in graph.edges)])


def _row(graph, v, first):
    return " ".join(str(w + first) for w in graph[v])


# extension: (writer, the first number if the format has no names, keeps isolated nodes)
WRITERS = {
    "adj": (lambda g, _: _lines([len(g), *(f"{v}: {_row(g, v, 0)}" for v in g)]), 0, True),
    "txt": (
        lambda g, _: _lines(["# Graph", *(f"{u + 100}\t{v + 100}" for u, v in g.edges)]),
        100,
        False,
    ),
    "csv": (
        lambda g, n: _csv([["Source", "Target"], *([n[u], n[v]] for u, v in g.edges)]),
        None,
        False,
    ),
    "tsv": (
        lambda g, n: _csv(
            [["w", "from", "to"], *([1, n[u], n[v]] for u, v in g.edges)], delimiter="\t"
        ),
        None,
        False,
    ),
    "matrix.csv": (
        lambda g, n: _csv([["", *n], *([n[u], *(int(v in g[u]) for v in g)] for u in g)]),
        None,
        True,
    ),
    "col": (
        lambda g, _: _lines(
            [f"p edge {len(g)} {g.size()}", *(f"e {u + 1} {v + 1}" for u, v in g.edges)]
        ),
        1,
        True,
    ),
    "graph": (lambda g, _: _lines([f"{len(g)} {g.size()}", *(_row(g, v, 1) for v in g)]), 1, True),
    "mtx": (_matrix_market, 1, True),
    "net": (_pajek, None, True),
    "gml": (_through_networkx(nx.write_gml), None, True),
    "graphml": (_through_networkx(nx.write_graphml_xml), None, True),
    "gexf": (_through_networkx(nx.write_gexf), None, True),
    "sif": (
        lambda g, n: _lines(
            [*(f"{n[u]}\tpp\t{n[v]}" for u, v in g.edges), *(n[v] for v in nx.isolates(g))]
        ),
        None,
        True,
    ),
    "json": (_as_json(nx.node_link_data), None, True),
    "cyjs": (_as_json(nx.cytoscape_data), None, True),
    "dot": (_dot, None, True),
    "edges.dl": (_ucinet("edgelist1"), 1, True),
    "nodes.dl": (_ucinet("nodelist1"), 1, True),
    "matrix.dl": (_ucinet("fullmatrix"), 1, True),
    "tntp": (_tntp, 1, True),
    "adjlist": (lambda g, _: _lines(nx.generate_adjlist(g)), 0, True),
    "parquet": (_parquet, None, False),
}
