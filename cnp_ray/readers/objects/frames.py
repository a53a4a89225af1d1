"""Edges from pandas, Polars and Arrow tables, arrays and lists. Nodes keep their Python values."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from cnp_ray.graph.attributes import LazyValues
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.look_alikes import merge_same_print
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.tables.edges import complete_rows
from cnp_ray.readers.tables.endpoints import choose_endpoints
from cnp_ray.readers.tables.model import TableError, is_missing
from cnp_ray.readers.tables.preamble import is_numbering
from cnp_ray.readers.tables.records import Columns


def of_pandas(frame: Any) -> Columns:
    """A data frame's columns, followed by those levels of its index that have names."""
    levels = [name for name in frame.index.names if name is not None]
    names = [str(name) for name in [*frame.columns, *levels]]
    series = [column for _, column in frame.items()] + [*map(frame.index.get_level_values, levels)]
    values = [s.to_numpy(None if isinstance(s.dtype, np.dtype) else object) for s in series]
    return Columns([] if is_numbering(names) else names, values)


def is_arrow_table(value: Any) -> bool:
    return hasattr(value, "__arrow_c_stream__") and hasattr(value, "columns")


def of_arrow(stream: Any) -> Columns:
    def values(column: Any) -> Any:
        is_plain = pa.types.is_integer(column.type) and not column.null_count
        return column.to_numpy() if is_plain else column.to_pylist()

    table = pa.table(stream)
    return Columns(table.column_names, [values(column) for column in table.columns])


def from_columns(columns: Columns, options: ReadOptions) -> Draft:
    if len(columns.values) == 2 and not len(columns.values[0]):
        return Draft()
    table = columns.as_table()
    places = (0, 1)
    if table.names or table.width > 2 or options.columns:
        places = choose_endpoints(table, options.columns)
    if table.width == 2:
        places = (0, 1)
    ends = [columns.values[place] for place in places]
    are_integers = all(isinstance(end, np.ndarray) and end.dtype.kind in "iu" for end in ends)
    if are_integers and np.result_type(*ends).kind != "f":
        notes = complete_rows(table, places, [np.zeros(1, bool)] * 2, options)[1]
        labels, nodes = np.unique(np.concatenate(ends), return_inverse=True)
        draft = Draft(labels.tolist(), nodes[: len(ends[0])], nodes[len(ends[0]) :])
        kept = np.ones(len(ends[0]), bool)
    else:
        ends = [end.tolist() if isinstance(end, np.ndarray) else end for end in ends]
        missing = [np.fromiter(map(is_missing, end), bool, len(end)) for end in ends]
        kept, notes = complete_rows(table, places, missing, options)
        draft = _from_values(ends, np.flatnonzero(kept).tolist())
        if table.width > 2 or not kept.all():  # weights and gaps turn whole numbers into floats
            draft.labels = [_whole(label) for label in draft.labels]
        merge_same_print(draft)
    others = [place for place in range(table.width) if place not in places]
    for place in others if options.keeps_edges else []:
        values: Any = LazyValues(partial(_by_edge, _copy(columns.values[place]), kept))
        draft.edge_attributes.setdefault(table.name(place) or f"column {place + 1}", values)
    draft.is_guessed = bool(table.names) or table.width > 2
    draft.weighted = table.width > 2
    draft.notes = notes + draft.notes
    return draft


def _copy(column: Any) -> Any:
    """A column as an array that the caller cannot change later."""
    return column.copy() if isinstance(column, np.ndarray) else np.fromiter(column, object)


def _by_edge(values: Any, kept: Any) -> dict[int, Any]:
    return {edge: v for edge, v in enumerate(values[kept].tolist()) if not is_missing(v)}


def _from_values(ends: list[Any], rows: list[int]) -> Draft:
    draft = Draft()
    index = dict[Hashable, int]()
    for row in rows:
        tail = ends[0][row]
        head = ends[1][row]
        try:
            draft.add_edge(index.setdefault(tail, len(index)), index.setdefault(head, len(index)))
        except TypeError:
            cause = f"an edge must be a pair of hashable nodes, not {(tail, head)!r:.80}."
            raise TableError(cause, row) from None
    draft.labels = list(index)
    return draft


def _whole(label: Hashable) -> Hashable:
    return int(label) if isinstance(label, float) and label.is_integer() else label
