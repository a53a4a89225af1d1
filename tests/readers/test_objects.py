"""Graphs that Python users hold."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from cnp_ray import InputError, read_graph

KARATE = nx.karate_club_graph()
FRAME = nx.to_pandas_edgelist(KARATE).reset_index()[["index", "weight", "source", "target"]]
FORMS = {
    "pandas": FRAME,
    "pandas without names": FRAME.set_axis(range(4), axis=1),
    "pandas with nullable types": FRAME.convert_dtypes(),
    "pandas indexed by its edges": FRAME.set_index(["source", "target"]),
    "pandas matrix": nx.to_pandas_adjacency(KARATE),
    "pandas matrix in another order": nx.to_pandas_adjacency(KARATE).iloc[::-1],
    "Polars": pl.DataFrame(FRAME.to_dict("list")),
    "Arrow": pa.table(FRAME),
    "Arrow batch": pa.record_batch(FRAME),
    "records": FRAME.to_dict("records"),
    "named tuples": list(FRAME.itertuples()),
    "structured array": FRAME.to_records(index=False),
    "edges with data": KARATE.edges(data=True),
    "edges with weights": list(KARATE.edges(data="weight")),
    "edges with keys": list(nx.MultiGraph(KARATE).edges),
    "array with weights": np.array([(u, v, 0.5) for u, v in KARATE.edges]),
    "series of pairs": pd.Series(list(KARATE.edges)),
    "sets": [set(edge) for edge in KARATE.edges],
    "dense": nx.to_numpy_array(KARATE),
    "dense lists": nx.to_numpy_array(KARATE).tolist(),
    "sparse": nx.to_scipy_sparse_array(KARATE),
    "igraph": igraph.Graph.from_networkx(KARATE),
}


def edges_of(graph):
    return {frozenset(graph.labels[v] for v in edge) for edge in graph.edges()}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_graph(form):
    graph = read_graph(FORMS[form])
    assert edges_of(graph) == set(map(frozenset, KARATE.edges))
    assert {type(label) for label in graph.labels} == {int}


def test_small_squares():
    assert edges_of(read_graph(np.array([[0, 1], [2, 3]]))) == {
        frozenset({0, 1}),
        frozenset({2, 3}),
    }
    assert read_graph(np.zeros((2, 2), bool)).labels == range(2)
    assert read_graph(np.array([[0, 5, 0], [5, 0, 0], [0, 0, 0]])).edge_count == 1
    edges = [(0, 1, 5), (1, 2, 7), (2, 3, 5)]
    assert read_graph(edges).edge_count == 3
    with pytest.raises(InputError, match="may be edges or a matrix"):
        read_graph(np.array(edges))


def test_options_apply_to_tables():
    frame = pd.DataFrame({"from": [1, 2, None], "to": [2, 3, 4], "via": [7, 8, 9]})
    with pytest.raises(InputError, match=r"Row 3: .*'from' is empty.*skip_incomplete=True"):
        read_graph(frame)
    for table in (frame, frame.convert_dtypes(), pa.table(frame)):
        graph = read_graph(table, skip_incomplete=True)
        assert graph.labels == [1, 2, 3] and "skipped 1 incomplete row" in graph.notice
    assert read_graph(frame, columns=("to", "via")).node_count == 6


def test_labels_keep_their_values():
    assert read_graph([((0, 1), "a", {}), ("a", 2.5, {})]).labels == [(0, 1), "a", 2.5]
    assert read_graph(igraph.Graph.TupleList([("x", "y")])).labels == ["x", "y"]
    assert read_graph(nx.Graph([(2, "2")])).node_count == 2
    assert "2 and '2'" in read_graph([(1, 2), ("2", 3)]).notice


@pytest.mark.parametrize(
    ("network", "cause"),
    [
        (np.eye(4)[:3], "not square"),
        (np.zeros((2, 2, 2)), "two axes"),
        ([[1, 2, 3, 4], [2, 3], [3, 4]], "4 fields"),
        ([([1], 2)], "hashable"),
        (["ab", "cd"], "pair"),
        (pd.DataFrame({"Source": ["a", "b"], "Weight": [1, 2]}), "amounts"),
        (pd.DataFrame({"only": [1, 2]}), "two columns"),
        (pl.LazyFrame({"from": [1], "to": [2]}), "polars.*LazyFrame"),
    ],
)
def test_refused(network, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(network)
