"""Makes a Graph of whatever a Python user has."""

import os
import sys
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from cnp_ray._errors import InputError
from cnp_ray.graph.draft import Draft
from cnp_ray.graph.model import Graph


def as_graph(network: Any) -> Graph:
    if isinstance(network, Graph):
        return network
    if isinstance(network, str | os.PathLike):
        from cnp_ray.graph.reading import read_graph

        return read_graph(network)
    # Whoever holds such an object has imported its library.
    if "networkx" in sys.modules and isinstance(network, sys.modules["networkx"].Graph):
        draft = _from_pairs(network.edges(), nodes=network)
        draft.directed = network.is_directed()
        draft.weighted = any("weight" in data for *_, data in network.edges(data=True))
    elif "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(network):
        draft = _from_sparse(network)
    elif hasattr(network, "__array__"):
        draft = _from_array(np.asarray(network))
    elif isinstance(network, Iterable) and not isinstance(network, dict | bytes):
        draft = _from_pairs(network)
    else:
        raise InputError(
            "The graph must be a NetworkX graph, a SciPy sparse matrix, an array or list of edges, "
            f"or a path, not {type(network).__name__}."
        )
    return draft.finish()


def _from_pairs(edges: Iterable[Any], nodes: Iterable[Hashable] = ()) -> Draft:
    draft, index = Draft(), {node: i for i, node in enumerate(nodes)}
    for edge in edges:
        try:
            tail, head = () if isinstance(edge, str) else edge  # type: ignore[misc]
            if tail is None or head is None or tail != tail or head != head:
                raise ValueError
            draft.add_edge(index.setdefault(tail, len(index)), index.setdefault(head, len(index)))
        except (TypeError, ValueError):
            raise InputError(f"An edge must be a pair of hashable nodes, not {edge!r}.") from None
    draft.labels = list(index)
    return draft


def _from_sparse(matrix: Any) -> Draft:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix must be square, not of shape {matrix.shape}.")
    entries = matrix.tocoo()
    is_edge = entries.data != 0
    return Draft(
        range(matrix.shape[0]),
        entries.row[is_edge],
        entries.col[is_edge],
        weighted=bool((entries.data[is_edge] != 1).any()),
        lists_both_ways=True,
    )


def _from_array(edges: np.ndarray) -> Draft:
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise InputError(
            f"An edge array must have shape (edges, 2), not {edges.shape}. "
            "Pass an adjacency matrix as scipy.sparse.csr_array(matrix)."
        )
    if edges.dtype.kind not in "iu":
        return _from_pairs(edges.tolist())
    labels, ends = np.unique(edges.ravel(), return_inverse=True)
    return Draft(labels.tolist(), ends[::2], ends[1::2])
