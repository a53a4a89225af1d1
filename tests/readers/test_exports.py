"""What other programs write by default is read, or refused by name."""

import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

from cnp_ray import InputError, read_graph

GRAPH = nx.karate_club_graph()
GRID = nx.grid_2d_graph(3, 4)
NAMED = nx.relabel_nodes(GRAPH, "member{}".format)
FRAME = nx.to_pandas_edgelist(GRAPH)
UNNAMED = pd.DataFrame(list(NAMED.edges(data="weight")))
MATRIX = nx.to_pandas_adjacency(NAMED)
WEIGHTED = igraph.Graph.TupleList(NAMED.edges(data="weight"), weights=True)


def text(content):
    return lambda path: path.write_text(content)


READ = {
    "index.csv": (GRAPH, FRAME.to_csv),
    "numbered.csv": (NAMED, UNNAMED.to_csv),
    "numbered-no-index.csv": (NAMED, lambda path: UNNAMED.to_csv(path, index=False)),
    "index.xlsx": (GRAPH, FRAME.to_excel),
    "index.parquet": (GRAPH, FRAME.iloc[::-1].set_axis(range(0, 156, 2)).to_parquet),
    "columns.json": (GRAPH, FRAME.to_json),
    "split.json": (GRAPH, lambda path: FRAME.to_json(path, orient="split")),
    "values.json": (GRAPH, lambda path: FRAME.to_json(path, orient="values")),
    "lines.json": (GRAPH, lambda path: FRAME.to_json(path, orient="records", lines=True)),
    "matrix.csv": (NAMED, MATRIX.to_csv),
    "matrix.xlsx": (NAMED, MATRIX.to_excel),
    "r-table.txt": (GRAPH, lambda path: FRAME.to_csv(path, sep="\t", index_label=False)),
    "nx-adjlist.txt": (GRAPH, lambda path: nx.write_adjlist(GRAPH, path)),
    "nx-commas.txt": (NAMED, lambda path: nx.write_edgelist(NAMED, path, delimiter=",")),
    "tuples.txt": (GRID, lambda path: nx.write_edgelist(GRID, path)),
    "tuples.csv": (GRID, lambda path: nx.write_edgelist(GRID, path, delimiter=",")),
    "tuples.tsv": (GRID, lambda path: nx.write_edgelist(GRID, path, delimiter="\t", data=False)),
    "tuples-adjlist.txt": (GRID, lambda path: nx.write_adjlist(GRID, path)),
    "tuples.json": (GRID, text(json.dumps(nx.node_link_data(GRID)))),
    "adjacency.json": (NAMED, text(json.dumps(nx.adjacency_data(NAMED)))),
    "printed.txt": (NAMED, text("\n".join(map(str, NAMED.edges(data=True))))),
    "printed-tuples.txt": (GRID, text("\n".join(map(str, GRID.edges)))),
    "igraph.dot": (NAMED, lambda path: WEIGHTED.write_dot(str(path))),
    "igraph.ncol": (NAMED, lambda path: WEIGHTED.write_ncol(str(path))),
}
REFUSED = {
    "weighted": ("LGL", lambda path: WEIGHTED.write_lgl(str(path))),
    "unweighted": ("LGL", lambda path: WEIGHTED.write_lgl(str(path), weights=None)),
    "leda": ("LEDA", lambda path: WEIGHTED.write_leda(str(path))),
    "multiline": ("multi-line", lambda path: nx.write_multiline_adjlist(GRAPH, path)),
    "graph6": ("graph6", lambda path: nx.write_graph6(GRAPH, path)),
    "a.npz": ("NumPy", lambda path: np.savez(path, a=[1], b=[2])),
    "a.mat": ("MATLAB", lambda path: scipy.io.savemat(path, {"A": np.eye(3)})),
    "pickle": ("pickle", lambda path: path.write_bytes(pickle.dumps(GRAPH))),
    "feather": ("Feather", FRAME.to_feather),
    "gt": ("graph-tool", lambda path: path.write_bytes("⛾ gt\1\0".encode())),
    "vna": ("VNA", text("*Node data\nID\na\n*Tie data\nfrom to\na b\n")),
    "gdf": ("GDF", text("nodedef>name VARCHAR\na\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n")),
    "tgf": ("TGF", text("a First\nb Second\n#\na b likes\n")),
    "geo": ("GeoJSON", text('{"type": "FeatureCollection", "features": []}')),
    "trips": ("trips", text("<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 5\n<END OF METADATA>\n")),
    "counts": ("two-mode", text("who,fair,ball,tea\nann,0,3,2\nbob,4,0,0\ncy,0,1,5\ndi,2,0,0\n")),
    "marks": ("two-mode", text(";fair;ball\nann;x;\nbob;x;x\ncy;;x\n")),
    "bare": ("two-mode", text("0 1 1 0\n1 0 0 1\n1 1 0 0\n")),
    "square": ("two-mode", text(",fair,ball,tea\nann,0,1,1\nbob,1,0,0\ncy,0,1,0\n")),
    "two-mode.dl": ("two-mode", text("dl nr=1, nc=2\ndata:\n0 1\n")),
}


@pytest.mark.parametrize("name", READ)
def test_read(tmp_path, name):
    expected, write = READ[name]
    write(tmp_path / name)
    graph = read_graph(tmp_path / name)
    assert sorted(graph.labels) == sorted(map(str, expected))
    assert {frozenset(graph.labels[v] for v in edge) for edge in graph.edges()} == {
        frozenset(map(str, edge)) for edge in expected.edges
    }


@pytest.mark.parametrize("name", REFUSED)
def test_refused_by_name(tmp_path, name):
    cause, write = REFUSED[name]
    write(path := tmp_path / f"g{name[name.find('.') :] * ('.' in name)}")
    for skip_incomplete in (False, True):
        with pytest.raises(InputError, match=f": .*{cause}"):
            read_graph(path, skip_incomplete=skip_incomplete)
