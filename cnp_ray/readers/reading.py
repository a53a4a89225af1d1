"""Reads a graph from a file of any known format, or from a Python object."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph, Network
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.formats import detect, named_format
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.places import Place
from cnp_ray.readers.source import Source


def read_graph(
    path: Any,
    format: str | None = None,
    *,
    nodes: Any = None,
    add_edges: Any = None,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    skip_incomplete: bool = False,
    skip_zones: bool = False,
    sheet: str | None = None,
    member: str | None = None,
) -> Graph:
    """Read a graph from a file or a Python object, and make it simple and undirected.

    The format is detected from the content. Files may be compressed or in an archive.

    Parameters
    ----------
    path : path or graph
        A file, a NetworkX or igraph graph, a square matrix, or a table or list of edges.
    format : str, optional
        The file's format, such as ``"edges"`` or ``"metis"``, if detection fails.
    nodes : path or data frame, optional
        A table with a row for each node: its attributes, position and name to show. Nodes that only
        this table lists become isolated nodes.
    add_edges : path, data frame or list of these, optional
        Further tables of edges between the same nodes.
    columns : str or sequence, optional
        The two columns of a table that hold an edge's nodes: names, or numbers from 1.
    header : bool, optional
        Whether a table's first row is a header, if that cannot be told.
    encoding : str, optional
        The text encoding, if it is neither Unicode nor Windows-1252.
    skip_incomplete : bool, default False
        Drop the rows that lack one of their two nodes, rather than refuse them.
    skip_zones : bool, default False
        Leave out the zones of a TNTP road network, through which no traffic may pass.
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
    if isinstance(path, Graph) and nodes is None and add_edges is None:
        return path
    network = read_network(
        path,
        format=format,
        nodes=nodes,
        add_edges=add_edges,
        columns=columns,
        header=header,
        encoding=encoding,
        skip_incomplete=skip_incomplete,
        skip_zones=skip_zones,
        sheet=sheet,
        member=member,
    )
    return network.public()


def read_network(
    given: Any,
    *,
    format: str | None = None,
    nodes: Any = None,
    add_edges: Any = None,
    columns: str | Sequence[str | int] | None = None,
    sheet: str | None = None,
    keeps_edges: bool = True,
    **others: Any,
) -> Network:
    """`read_graph` for the package, with the same keywords.

    Without `keeps_edges` it saves the time and memory that only links and network files need.
    """
    additions = [] if add_edges is None else add_edges
    if not isinstance(additions, list | tuple):
        additions = [additions]
    if isinstance(given, Graph) and nodes is None and not additions:
        return Network.of(given)
    options = ReadOptions(
        columns=_two_columns(columns),
        sheet=None if sheet is None else str(sheet),
        keeps_edges=keeps_edges,
        **others,
    )
    draft, sheet_of_nodes = _draft(given, format, options)
    if additions or nodes is not None or sheet_of_nodes:
        from cnp_ray.readers.additions import add_edges_of  # slow to import, for Arrow
        from cnp_ray.readers.nodes.joining import add_node_table

        for addition in additions:
            add_edges_of(draft, addition, options, _draft)
        if nodes is not None:
            add_node_table(draft, nodes, options.encoding)
        elif sheet_of_nodes:
            try:
                add_node_table(draft, sheet_of_nodes, None)
            except InputError as error:  # the user has not asked for it
                draft.notes.append(f"passed over the sheet of nodes ({str(error).rstrip('.')})")
    return draft.finish(keeps_edges)


def _draft(given: Any, format: str | None, options: ReadOptions) -> tuple[Draft, Place | None]:
    """The draft of a file or an object, and the sheet of nodes if it is a workbook with one."""
    if not isinstance(given, str | os.PathLike):
        from cnp_ray.readers.objects import draft_of_object

        return draft_of_object(given, options), None
    chosen = None if format is None else named_format(format)
    source = Source(Path(given), options)
    if not source.raw.strip():
        raise source.error("the file is empty.")
    draft = (chosen or detect(source)).read(source)
    if not len(draft.labels):
        raise source.error("the file has no nodes.")
    draft.notes += source.notes
    if options.skip_zones and not draft.left_out:
        draft.notes.append("found no zones to leave out")
    sheet = source.sheet_of_nodes
    return draft, Place(Path(given), sheet) if sheet else None


def _two_columns(columns: str | Sequence[str | int] | None) -> tuple[str, str] | None:
    if columns is None:
        return None
    names = [str(c).strip() for c in (columns.split(",") if isinstance(columns, str) else columns)]
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(
            f"columns must name two different columns, as in from,to, not {columns!r}."
        )
    return names[0], names[1]
