"""Reads a graph from a file of any known format, or from a Python object."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.formats import detect, named_format
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.source import Source


def read_graph(
    path: Any,
    format: str | None = None,
    *,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    skip_incomplete: bool = False,
    sheet: str | None = None,
    member: str | None = None,
    _keeps_edges: bool = False,
) -> Graph:
    """Read a graph from a file or a Python object, and make it simple and undirected.

    The format is detected from the content. Files may be compressed or in an archive.

    Parameters
    ----------
    path : path or graph
        A file, a NetworkX or igraph graph, a square matrix, or a table or list of edges.
    format : str, optional
        The file's format, such as ``"edges"`` or ``"metis"``, if detection fails.
    columns : str or sequence, optional
        The two columns of a table that hold an edge's nodes: names, or numbers from 1.
    header : bool, optional
        Whether a table's first row is a header, if that cannot be told.
    encoding : str, optional
        The text encoding, if it is neither Unicode nor Windows-1252.
    skip_incomplete : bool, default False
        Drop the rows that lack one of their two nodes, rather than refuse them.
    sheet : str, optional
        Which sheet of a workbook to read.
    member : str, optional
        Which file of an archive to read.

    Returns
    -------
    Graph
        The graph. Its `notice` says what was chosen, dropped or merged.

    Raises
    ------
    InputError
        If the input is damaged, ambiguous, too large, or in a format that is not supported.

    Examples
    --------
    >>> import cnp_ray
    >>> cnp_ray.read_graph("examples/pipes.csv", skip_incomplete=True)
    Graph(18 nodes, 21 edges)
    >>> cnp_ray.read_graph([("a", "b"), ("b", "a"), ("b", "c")]).edge_count
    2
    """
    if isinstance(path, Graph):
        return path
    sheet = None if sheet is None else str(sheet)
    options = ReadOptions(
        _two_columns(columns), header, encoding, skip_incomplete, sheet, member, _keeps_edges
    )
    if isinstance(path, str | os.PathLike):
        return _draft_of_file(Path(path), format, options).finish(_keeps_edges)
    from cnp_ray.readers.objects import draft_of_object

    return draft_of_object(path, options).finish()


def _draft_of_file(path: Path, format: str | None, options: ReadOptions) -> Draft:
    chosen = None if format is None else named_format(format)
    source = Source(path, options)
    if not source.raw.strip():
        raise source.error("the file is empty.")
    draft = (chosen or detect(source)).read(source)
    if not len(draft.labels):
        raise source.error("the file has no nodes.")
    draft.notes += source.notes
    return draft


def _two_columns(columns: str | Sequence[str | int] | None) -> tuple[str, str] | None:
    if columns is None:
        return None
    names = [str(c).strip() for c in (columns.split(",") if isinstance(columns, str) else columns)]
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(
            f"columns must name two different columns, as in from,to, not {columns!r}."
        )
    return names[0], names[1]
