"""An experiment's own copies of its graphs."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.store import layout
from cnp_ray.store.files import read_table, write_table


def write_graph(path: Path, graph: Graph, formulation: Formulation | None) -> None:
    labels = pa.array(map(str, graph.labels), pa.string(), size=graph.node_count)
    neighbours = pa.ListArray.from_arrays(graph.indptr, graph.indices)
    table = pa.table([labels, neighbours], schema=layout.GRAPH_SCHEMA)
    for name, texts in formulation.columns(graph).items() if formulation else ():
        table = table.append_column(name, pa.array(texts, pa.string()))
    write_table(path, table)


def read_node_values(path: Path, name: str) -> list[str]:
    return read_table(path, pa.schema([(name, pa.string())]))[name].to_pylist()


def read_stored_graph(path: Path, fingerprint: str) -> Graph:
    table = read_table(path, layout.GRAPH_SCHEMA)
    neighbours = table["neighbours"].combine_chunks()
    graph = Graph(
        np.array(neighbours.offsets, np.int32),
        np.array(neighbours.values, np.int32),
        table["label"].to_pylist(),
    )
    if graph.fingerprint != fingerprint:
        raise InputError(f"{path} is not the graph that the experiment was run on.")
    return graph
