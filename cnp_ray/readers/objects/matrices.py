"""Adjacency matrices, and how a square of numbers is told from a table of edges."""

from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.tables.headings import pairings
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.preamble import is_numbering
from cnp_ray.readers.tables.records import Columns

_WIDEST_EDGES = 4  # a larger square is a matrix, whatever it holds


def from_sparse(matrix: Any) -> Draft:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix must be square, not of shape {matrix.shape}.")
    entries = matrix.tocoo()
    return _draft(range(matrix.shape[0]), entries.row, entries.col, entries.data)


def _draft(labels: Sequence[Hashable], rows: Any, columns: Any, values: Any) -> Draft:
    is_edge = values != 0
    weighted = bool((values[is_edge] != 1).any())
    return Draft(labels, rows[is_edge], columns[is_edge], weighted=weighted, lists_both_ways=True)


def _from_dense(labels: Sequence[Hashable], matrix: Any) -> Draft:
    """The graph of a dense matrix. Every finite entry other than 0 is an edge."""
    rows, columns = np.nonzero(np.isfinite(matrix) & (matrix != 0))
    return _draft(labels, rows, columns, matrix[rows, columns])


def from_labelled_frame(frame: Any) -> Draft | None:
    """The graph of a pandas frame with the same labels on both axes. None for any other frame."""
    labels = frame.index
    may_be_edges = len(labels) <= _WIDEST_EDGES and is_numbering([*map(str, frame.columns)])
    if frame.shape[0] != frame.shape[1] or may_be_edges:
        return None
    by_text = {str(label): label for label in frame.columns}
    if not (len(by_text) == len(labels) and by_text.keys() == set(map(str, labels))):
        return None
    try:
        matrix = frame[[by_text[str(label)] for label in labels]].to_numpy(float, na_value=0)
    except (TypeError, ValueError):
        return None
    return _from_dense(labels.tolist(), matrix)


def from_square(columns: Columns) -> Draft | None:
    """The graph of a square matrix. None if the columns are a table of edges, as any 2 x 2 is."""
    size = len(columns.values)
    names = columns.names
    if size < 2 or pairings(names) or not _are_numbers(columns):
        return None
    if len(columns.values[0]) != size:
        if size > 2 and len(columns.values[0]) > 2 and _is_binary(columns.values):
            shape = f"{len(columns.values[0])} x {size}"
            raise TableError(f"a {shape} matrix of 0 and 1 is not square: it may have two modes.")
        return None
    matrix = np.asarray(columns.values).T
    if size == 2 and matrix.dtype != bool:
        return None
    matrix = matrix.astype(float)
    if size > _WIDEST_EDGES or _is_binary(matrix) or not np.nan_to_num(matrix.diagonal()).any():
        return _from_dense(names if len(set(names)) == size else range(size), matrix)
    if not names and isinstance(columns.values, np.ndarray) and (matrix == matrix.T).all():
        return _from_dense(range(size), matrix)
    if not names and isinstance(columns.values, np.ndarray):
        raise TableError(
            f"a {size} x {size} array may be edges or a matrix. Pass its two columns of nodes, "
            "or scipy.sparse.csr_array(matrix)."
        )
    return None


def _are_numbers(columns: Columns) -> bool:
    def is_numeric(column: Any) -> bool:
        if isinstance(column, np.ndarray) and column.dtype != object:
            return column.dtype.kind in "biuf"
        return all(isinstance(value, Real) for value in column)

    return all(map(is_numeric, columns.values))


def _is_binary(columns: Any) -> bool:
    return all(np.isin(column, (0, 1)).all() for column in columns)
