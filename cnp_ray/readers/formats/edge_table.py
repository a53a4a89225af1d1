"""Edge lists and CSV or TSV edge tables: SNAP, KONECT, Network Repository, Gephi, STRING."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import option
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.cells import as_mask
from cnp_ray.readers.tables.edge_clues import EdgeClues, header_advice
from cnp_ray.readers.tables.edges import Edges, edges_of
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.preamble import TextTable, find_table
from cnp_ray.readers.tables.rows import Rows, split_rows
from cnp_ray.readers.tables.two_mode import is_two_mode_matrix

EXTENSIONS: tuple[str, ...] = ()


def recognises(source: Source) -> bool:
    return False  # it is what remains when no other format fits


def read(source: Source) -> Draft:
    found = find_table(split_rows(source), EdgeClues(source))
    if found is None:
        raise source.error("there are only comments, and no edges.", 1)
    if not len(found.body):
        raise source.error("there is a header, but no edges.", 1)
    konect = re.match(r"%\s*(sym|asym|bip)\b", source.head[0])
    declared_nodes = None if konect else _take_size_line(source, found)
    edges = _edges(source, found, is_konect=bool(konect))
    body = found.body
    if not konect and edges.rows is not None:
        if edges.is_reshaped:
            body = body.where(np.bincount(edges.rows, minlength=len(body)) > 0)
        _check_widths(source, found.names, body)
        lines = found.body.lines[edges.rows] if edges.is_reshaped else body.lines
        _check_no_stray_text(source, lines, edges.tails, edges.heads)
    elif konect and konect[1] == "bip":  # its two sides are numbered apart
        edges.tails = _prefixed("L", edges.tails)
        edges.heads = _prefixed("R", edges.heads)
        edges.nodes = None
        found.notes.append("named the two sides of the bipartite graph L1, L2, ... and R1, R2, ...")
    elif konect:
        sizes = re.fullmatch(rf"%\s*{len(body)}\s+(\d+)\s+\1\s*", "".join(source.head[1:2]))
        if sizes:
            declared_nodes = source.node_count(sizes[1], 2)
    edges.notes = found.notes + edges.notes
    draft = edges.draft()
    draft.weighted = bool(body.widths().max() > 2) or "{'" in "".join(source.head[:50])
    comments = "\n".join(line for line in source.head[:10] if line.startswith(("#", "%")))
    is_said = bool(re.search(r"(?i)\b(asym|directed)\b", comments))
    draft.directed = is_said or "directed" in map(str.lower, body.row(0)[2:])
    if declared_nodes is not None:
        draft.add_numbered_nodes(declared_nodes)
    return draft


def _edges(source: Source, found: TextTable, is_konect: bool) -> Edges:
    table = found.body.as_table(found.names)
    asked = source.options.columns
    if not (asked or is_konect):
        if is_two_mode_matrix(table):
            raise source.error(
                "this looks like a two-mode matrix, as its rows and columns have different labels. "
                "Write it as a table with a row for each edge.",
                found.body.lines[0],
            )
        if not found.names and len(np.unique(found.body.sample().widths())) > 2:
            _check_widths(source, [], found.body.where(found.body.widths() > 1))
    try:
        return edges_of(table, source.options, (0, 1) if is_konect and not asked else None)
    except TableError as error:
        line = None if error.row is None else found.body.lines[error.row]
        raise source.error(str(error), line) from error


def _prefixed(prefix: str, names: Any) -> Any:
    return pc.binary_replace_slice(names, 0, 0, prefix)


def _take_size_line(source: Source, found: TextTable) -> int | None:
    """Drop a first line of `NODES EDGES` or `NODES NODES EDGES`, and return the node count."""
    cells = found.body.row(0)
    rest = found.body.after(1)
    if found.names or source.options.header is False or not len(rest):
        return None
    sizes = re.fullmatch(rf"([0-9]+)( \1)? {len(rest)}", " ".join(cells))
    ends = pa.concat_arrays([rest.column(0), rest.column(1)]) if sizes else None
    if not sizes or not pc.all(pc.match_substring_regex(ends, r"^[0-9]{1,18}$")).as_py():
        return None
    line = found.body.lines[0]
    node_count = source.node_count(sizes[1], line)
    if pc.max(ends.cast(pa.int64())).as_py() > node_count:  # type: ignore[union-attr]
        return None
    if len(rest) <= node_count and len(cells) == len(rest.row(0)):
        raise source.error(
            f"{' '.join(cells)!r} may be an edge or the graph's size. {header_advice()}", line
        )
    found.body = rest
    found.notes.append(f"took line {line} for the graph's size")
    return node_count


def _check_widths(source: Source, names: list[str], body: Rows) -> None:
    """Refuse rows of unequal length: they betray an adjacency list, or names that were split."""
    widths = body.widths()
    asked = source.options.columns
    expected = len(names) or int(widths[0])
    odd = widths > expected if names else widths != expected
    if not odd.any() or (asked and all(column.isdecimal() for column in asked)):
        return
    if (
        widths.max() == 3
        and as_mask(pc.match_substring_regex(body.column(2), r"^-?\d*\.\d+$")).any()
    ):
        return  # optional or unnamed weights
    place = int(odd.argmax())
    raise source.error(
        f"this row has {widths[place]} fields where {expected} were expected. Quote names that "
        "hold the separator. If a row lists a node and its neighbours, pass "
        f"{option('format', 'adjlist')}. If the other fields do not matter, give "
        f"{option('columns')} the numbers of the two that hold nodes.",
        body.lines[place],
    )


def _check_no_stray_text(source: Source, lines: Any, tails: Any, heads: Any) -> None:
    """Refuse a row of words among numbered nodes, as it is a footer or a second header."""
    if len(tails) < 6 or source.options.header is False:
        return
    words = [~as_mask(pc.ascii_is_decimal(names)) for names in (tails, heads)]
    if np.count_nonzero(words[0] | words[1]) != 1 or not words[0].any():
        return
    place = int(words[0].argmax())
    name = tails[place].as_py()
    if words[1][place] or name.lower().strip(":") in ("total", "sum", "count"):
        raise source.error(
            f"{name[:40]!r} stands among numbered nodes. Remove the line if it is no edge.",
            lines[place],
        )
