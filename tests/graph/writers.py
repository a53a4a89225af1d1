"""Writes a NetworkX graph on nodes 0..n-1 in each format, without using the package."""

import csv
import io

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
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
    "parquet": (_parquet, None, False),
}
