"""Makes a draft of whatever a Python user has. None of their libraries is imported here."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from cnp_ray._errors import InputError
from cnp_ray.graph.draft import Draft
from cnp_ray.graph.objects import frames, libraries, matrices
from cnp_ray.graph.options import ReadOptions
from cnp_ray.graph.tables.model import TableError
from cnp_ray.graph.tables.records import Columns, columns_of


def draft_of_object(network: Any, options: ReadOptions) -> Draft:
    if _is(network, "networkx", "Graph"):
        return libraries.from_networkx(network)
    if _is(network, "igraph", "Graph"):
        return libraries.from_igraph(network)
    if _is(network, "scipy.sparse", "sparray") or _is(network, "scipy.sparse", "spmatrix"):
        return matrices.from_sparse(network)
    try:
        return _from_table(network, options)
    except TableError as error:
        cause = error.with_row
        hint = " In Python, these are keywords of cnp_ray.read_graph." * (" --" in cause)
        raise InputError(f"{cause[0].upper()}{cause[1:]}{hint}") from None


def _is(value: Any, module: str, name: str) -> bool:
    """Whoever holds such an object has imported its library."""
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
