"""Makes a draft of whatever a Python user has. None of their libraries is imported here."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph, Network
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.objects import frames, matrices
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.records import Columns, columns_of


def draft_of_object(network: Any, options: ReadOptions) -> Draft:
    if isinstance(network, Graph):
        return _from_network(Network.of(network))
    if _is(network, "networkx", "Graph"):
        return from_networkx(network, options.keeps_edges)
    if _is(network, "igraph", "Graph"):
        return from_igraph(network)
    if _is(network, "scipy.sparse", "sparray") or _is(network, "scipy.sparse", "spmatrix"):
        return matrices.from_sparse(network)
    try:
        return _from_table(network, options)
    except TableError as error:
        cause = error.with_row
        raise InputError(f"{cause[0].upper()}{cause[1:]}") from error


def _is(value: Any, module: str, name: str) -> bool:
    """`isinstance` without an import: whoever holds such an object has imported its library."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_table(network: Any, options: ReadOptions) -> Draft:
    if _is(network, "pandas", "DataFrame"):
        if not options.columns and (draft := matrices.from_labelled_frame(network)):
            return draft
        columns = frames.of_pandas(network)
    elif frames.is_arrow_table(network):
        columns = frames.of_arrow(network)
    elif hasattr(network, "__array__") and (array := np.asarray(network)).ndim != 1:
        if array.ndim != 2:
            raise InputError(f"An array must have two axes, not the shape {array.shape}.")
        columns = Columns([], array.T)
    elif isinstance(network, np.ndarray) and network.dtype.names:
        columns = Columns(list(network.dtype.names), [network[n] for n in network.dtype.names])
    elif isinstance(network, Iterable) and not isinstance(network, dict | bytes):
        if not (rows := list(network)):
            return Draft()
        columns = columns_of(rows)
    else:
        kind = f"{type(network).__module__}.{type(network).__name__}".removeprefix("builtins.")
        raise InputError(
            "The graph must be a NetworkX or igraph graph, a square matrix, a table, array or list "
            f"of edges, or a path, not {kind}."
        )
    draft = None if options.columns else matrices.from_square(columns)
    return draft or frames.from_columns(columns, options)


def _from_network(network: Network) -> Draft:
    given = network.given_edges
    return Draft(
        network.labels,
        given.tails,
        given.heads,
        given.directed,
        undirected_edges=given.undirected,
        lists_both_ways=given.lists_both_ways,
        lists_once=given.lists_once,
        attributes=_by_place(network.attributes),
        edge_attributes=_by_place(given.attributes),
        edge_ids=dict(given.ids),
        names=network.names,
    )


def _by_place(attributes: Mapping[str, list[Any]]) -> dict[str, dict[int, Any]]:
    return {name: dict(enumerate(values)) for name, values in attributes.items()}


def from_networkx(network: Any, keeps_edges: bool) -> Draft:
    index = {node: place for place, node in enumerate(network)}
    draft = Draft(list(index), directed=network.is_directed())
    draft.lists_once = not draft.directed
    for tail, head, values in network.edges(data=True):
        draft.add_edge(index[tail], index[head])
        draft.weighted |= "weight" in values
        if keeps_edges:
            draft.describe_last_edge({str(name): value for name, value in values.items()})
    for node, values in network.nodes(data=True):
        draft.describe(index[node], values)
    return draft


def from_igraph(network: Any) -> Draft:
    """An igraph graph. Nodes go by their `name` if these are distinct, and else by their index."""
    ends = np.array(network.get_edgelist(), np.int64).reshape(-1, 2)
    draft = Draft(range(network.vcount()), ends[:, 0], ends[:, 1], network.is_directed())
    draft.weighted = network.is_weighted()
    draft.lists_once = not draft.directed
    for name in network.es.attribute_names():
        draft.edge_attributes[name] = dict(enumerate(network.es[name]))
    for name in network.vs.attribute_names():
        draft.attributes[name] = dict(enumerate(network.vs[name]))
    if names := list(draft.attributes.get("name", {}).values()):
        if len(set(names) - {None}) == len(names):
            draft.labels = names
        else:
            draft.notes.append("named nodes by their indices, as their names repeat or are missing")
    return draft
