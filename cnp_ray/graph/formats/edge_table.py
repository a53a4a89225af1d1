"""Edge lists and CSV or TSV edge tables: SNAP, KONECT, Network Repository, Gephi, STRING."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray.graph.draft import Draft
from cnp_ray.graph.formats._columns import (
    are_numbers,
    asked_columns,
    likely_columns,
    usual_columns,
)
from cnp_ray.graph.formats._names import draft_from_names
from cnp_ray.graph.formats._preamble import ASK_HEADER, SPREADSHEET_ERRORS, Table, find_table
from cnp_ray.graph.formats._rows import as_mask, split_rows
from cnp_ray.graph.source import Source

EXTENSIONS: tuple[str, ...] = ()

_WIDEST_UNNAMED_TABLE = 5


def recognises(source: Source) -> bool:
    return False  # it is what remains when no other format fits


def read(source: Source) -> Draft:
    table = find_table(source, split_rows(source))
    if not len(table.body):
        raise source.error("there is a header, but no edges.", 1)
    konect = re.match(r"%\s*(sym|asym|bip)\b", source.head[0])
    declared_nodes = None if konect else _take_size_line(source, table)
    places = _endpoint_columns(source, table)
    tails, heads = (_endpoints(source, table, place) for place in places)
    if not konect:
        _check_widths(source, table)
        _check_no_stray_text(source, table, tails, heads)
    elif konect[1] == "bip":  # its two sides are numbered apart
        tails, heads = _prefixed("L", tails), _prefixed("R", heads)
        table.notes.append("named the two sides of the bipartite graph L1, L2, ... and R1, R2, ...")
    elif sizes := re.fullmatch(rf"%\s*{len(tails)}\s+(\d+)\s+\1\s*", "".join(source.head[1:2])):
        declared_nodes = source.node_count(sizes[1], 2)
    draft = draft_from_names(tails, heads)
    draft.notes += table.notes
    draft.weighted = bool(table.body.widths().max() > 2) or "{'" in "".join(source.head[:50])
    comments = "\n".join(line for line in source.head[:10] if line.startswith(("#", "%")))
    first_row = [cell.lower() for cell in table.body.row(0)[2:]]
    draft.directed = (
        bool(re.search(r"(?i)\b(asym|directed)\b", comments)) or "directed" in first_row
    )
    if declared_nodes is not None:
        _add_isolated_nodes(draft, declared_nodes)
    return draft


def _prefixed(prefix: str, names: Any) -> Any:
    return pc.binary_replace_slice(names, 0, 0, prefix)


def _take_size_line(source: Source, table: Table) -> int | None:
    """Drop a first line of `NODES EDGES` or `NODES NODES EDGES`, and return the node count."""
    cells, rest = table.body.row(0), table.body.after(1)
    if table.names or source.options.header is False or not len(rest):
        return None
    sizes = re.fullmatch(rf"([0-9]+)( \1)? {len(rest)}", " ".join(cells))
    ends = pa.concat_arrays([rest.column(0), rest.column(1)]) if sizes else None
    if not sizes or not pc.all(pc.match_substring_regex(ends, r"^[0-9]{1,18}$")).as_py():
        return None
    line = table.body.lines[0]
    node_count = source.node_count(sizes[1], line)
    if pc.max(ends.cast(pa.int64())).as_py() > node_count:  # type: ignore[union-attr]
        return None
    if len(rest) <= node_count and len(cells) == len(rest.row(0)):
        raise source.error(
            f"{' '.join(cells)!r} may be an edge or the graph's size. {ASK_HEADER}", line
        )
    table.body = rest
    table.notes.append(f"took line {line} for the graph's size")
    return node_count


def _add_isolated_nodes(draft: Draft, node_count: int) -> None:
    present, first = set(draft.labels), int("0" not in draft.labels[:1])
    if len(present) < node_count:
        absent = [name for i in range(node_count) if (name := str(first + i)) not in present]
        if len(present) + len(absent) == node_count:
            draft.labels = [*draft.labels, *absent]


def _endpoint_columns(source: Source, table: Table) -> tuple[int, int]:
    width, line = max(len(table.names), int(table.body.widths().max())), table.body.lines[0]
    if source.options.columns:
        return asked_columns(source, table.names, width, line)
    if usual := usual_columns(table.names):
        return usual
    if [name.lower() for name in table.names[:2]] in (["id", "label"], ["id", "name"]):
        raise source.error("this is a table of nodes. Give the table of edges, or --columns.", line)
    if width <= 2:
        return 0, 1
    columns = [table.body.column(place) for place in range(min(width, _WIDEST_UNNAMED_TABLE + 1))]
    if width > _WIDEST_UNNAMED_TABLE and all(map(are_numbers, columns[1:])):
        raise source.error(
            f"these rows of up to {width} numbers are neither a square matrix nor plainly edges. "
            "Pass --format, or --columns 1,2 for an edge table.",
            line,
        )
    places = likely_columns(source, table.names, columns, line)
    if table.names:
        table.notes.append(f"took the edges from columns {places[0] + 1} and {places[1] + 1}")
    return places


def _endpoints(source: Source, table: Table, place: int) -> Any:
    names = table.body.column(place)
    missing = ~as_mask(pc.not_equal(names, ""))
    if missing.any():
        line = table.body.lines[missing.argmax()]
        raise source.error(f"an edge needs two nodes, but column {place + 1} is empty.", line)
    hashed = np.flatnonzero(as_mask(pc.starts_with(names, "#")))
    for row in hashed[as_mask(pc.is_in(names.take(hashed), pa.array(SPREADSHEET_ERRORS)))][
        :1
    ].tolist():
        raise source.error(
            f"{names[row]} is a spreadsheet error, not a node.", table.body.lines[row]
        )
    return names


def _check_widths(source: Source, table: Table) -> None:
    """Rows of unequal length betray an adjacency list, or names split at a space or comma."""
    body, widths = table.body, table.body.widths()
    if table.names:
        odd, expected = widths > len(table.names), len(table.names)
    else:
        odd, expected = widths != widths[0], int(widths[0])
    asked = source.options.columns
    if not odd.any() or (asked and all(column.isdecimal() for column in asked)):
        return
    if (
        widths.max() == 3
        and pc.any(pc.match_substring_regex(body.column(2), r"^-?\d*\.\d+$")).as_py()
    ):
        return  # optional or unnamed weights
    place = int(odd.argmax())
    raise source.error(
        f"this row has {widths[place]} fields where {expected} were expected. Quote names that "
        "hold the separator, or pass --columns 1,2 if the other fields do not matter.",
        body.lines[place],
    )


def _check_no_stray_text(source: Source, table: Table, tails: Any, heads: Any) -> None:
    """One row of words among numbered nodes is a footer or a second header."""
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
            table.body.lines[place],
        )
