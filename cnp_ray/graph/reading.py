"""Reads a graph file of any known format."""

import os
from collections.abc import Sequence
from pathlib import Path

from cnp_ray._errors import InputError, suggestion
from cnp_ray.graph.formats import ALIASES, FORMATS, detect
from cnp_ray.graph.model import Graph
from cnp_ray.graph.source import ReadOptions, Source


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Graph:
    """The simple undirected graph in a file; its `notice` says what was dropped or merged.

    `format` overrides detection. For edge tables, `columns` gives the two endpoint columns by
    name or by number from 1, and `header` says whether the first row is one.
    """
    name = None if format is None else ALIASES.get(format.lower(), format.lower())
    if name is not None and name not in FORMATS:
        raise InputError(
            f"Unknown graph format {format!r}.{suggestion(name, FORMATS)} "
            f"Choose from {', '.join(FORMATS)}."
        )
    source = Source(Path(path), ReadOptions(_two_columns(columns), header, encoding))
    if not source.raw.strip():
        raise source.error("the file is empty.")
    draft = FORMATS[name or detect(source)].read(source)
    if not len(draft.labels):
        raise source.error("the file has no nodes.")
    draft.notes += source.notes
    del source  # the text may be larger than the graph
    return draft.finish()


def _two_columns(columns: str | Sequence[str | int] | None) -> tuple[str, str] | None:
    if columns is None:
        return None
    names = [str(c).strip() for c in (columns.split(",") if isinstance(columns, str) else columns)]
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(
            f"columns must name two different columns, as in from,to, not {columns!r}."
        )
    return names[0], names[1]
