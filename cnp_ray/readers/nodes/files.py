"""Opens a node table in a text file, a workbook, Parquet or JSON, or in a data frame."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError
from cnp_ray.readers.containers.names import Preference, likely_node_tables
from cnp_ray.readers.formats import json_graph, parquet
from cnp_ray.readers.formats._features import points
from cnp_ray.readers.nodes.headings import Heading, heading_of
from cnp_ray.readers.nodes.labels import Labels, has_digit
from cnp_ray.readers.nodes.numbers import is_numeric
from cnp_ray.readers.nodes.table import NodeTable, table_in
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.places import Place
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.delimiters import BLANKS, delimiter_of
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.preamble import LONGEST_PREAMBLE
from cnp_ray.readers.tables.records import columns_of
from cnp_ray.readers.tables.rows import Rows, split_rows

# Each delimiter is tried on this much of a file. More would rarely change the choice.
_LINES_SEEN = 200
_COLUMNS_SEEN = 20


def opened(
    place: Place, encoding: str | None = None, prefers: Preference = likely_node_tables
) -> tuple[Source, str | None]:
    """The file, and the column that is asked for. FILE:NAME may also name a sheet or a member.

    `encoding` is that of the graph's file, and applies unless this one is Unicode.
    """
    column = place.column

    def likely_parts(names: Sequence[str]) -> list[str]:
        nonlocal column
        if column not in names or len(names) == 1:
            return prefers(names)
        part = str(column)
        column = None  # it was the name of a sheet or a member
        return [part]

    options = ReadOptions(
        sheet=place.part,
        member=place.part,
        prefers=likely_parts,
        part_syntax=f"{place.path}:NAME:COLUMN",
    )
    source = Source(place.path, options)
    if encoding and not source.delimiter and not _is_unicode(source.raw):
        source.options = ReadOptions(encoding=encoding)
    return source, column


def _is_unicode(raw: bytes) -> bool:
    return b"\0" in raw or raw.decode(errors="ignore").encode() == raw


def is_json(source: Source) -> bool:
    return source.extension == "json" or json_graph.recognises(source)


def table_of(source: Source, known: Labels, wanted: Sequence[str] = ()) -> NodeTable:
    """The table in a file. `wanted` are headings that it is likely to have."""
    if not source.raw.strip():
        raise source.error("the file is empty.")
    if parquet.recognises(source):
        table = parquet.table_of(source)
        return NodeTable(table.names, table.width, table.text, source.place)
    if is_json(source):
        try:
            return _of_json(source, known)
        except TableError as error:
            raise source.error(error.with_row) from None
    table = table_in(_rows(source, known), source.place, known, wanted)
    return replace(table, delimiter=None) if source.delimiter else table


def table_of_frame(frame: Any, origin: str) -> NodeTable:
    """The table in a pandas, Polars or Arrow table. pandas' index becomes the first column."""
    from cnp_ray.readers.objects import frames

    if not hasattr(frame, "index"):
        columns = frames.of_arrow(frame)
        return NodeTable.of_columns(origin, columns.names, columns.values)
    values = [frame.index, *(column for _, column in frame.items())]
    return NodeTable.of_columns(origin, [frame.index.name or "", *frame.columns], values)


def _of_json(source: Source, known: Labels) -> NodeTable:
    """The table in a list of values, rows or records, or in an object with labels as its keys."""

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content = {}
        for key, value in pairs:
            if key in content:
                raise TableError(f"{key[:80]!r} is listed twice.")
            content[key] = value
        return content

    def names_nodes(keys: Any) -> bool:
        return bool((known.find(list(keys)[:1000]) >= 0).any())

    content = json_graph.parsed(source, object_pairs_hook=once_each, parse_float=Decimal)
    origin = source.place
    if isinstance(content, dict) and "features" in content:
        content = points(content)
    elif isinstance(content, dict) and isinstance(content.get("nodes"), list | dict):
        content = content["nodes"]
    if isinstance(content, dict) and content:
        values = list(content.values())
        if all(isinstance(value, list) and len(value) == len(values[0]) for value in values):
            return NodeTable.of_columns(origin, list(content), values)
        if not all(isinstance(value, dict) for value in values):
            return NodeTable.of_columns(origin, ["node", ""], [list(content), values])
        if not names_nodes(content):  # pandas writes a column at a time
            content = {key: {n: c.get(key) for n, c in content.items()} for key in values[0]}
        content = [{"": key} | record for key, record in content.items()]
    if not isinstance(content, list) or not content:
        raise TableError("expected an object of labels and values, or a list.")
    if not any(isinstance(row, dict | list) for row in content):
        return NodeTable.of_columns(origin, [], [content])
    if not (columns := columns_of(content)).values:
        raise TableError("its records are empty.")
    return NodeTable.of_columns(origin, columns.names, columns.values)


def _rows(source: Source, known: Labels) -> Rows:
    """A text's rows, split by the delimiter that reveals its labels.

    A decimal comma can pass for the delimiter, and so can a blank in a name.
    """
    if source.delimiter:
        return split_rows(source)
    data = source.data
    if re.search(rb"[ \t];[ \t]*\n|\d;\n", data[:10_000]):  # TNTP ends each row so
        data = re.sub(rb"(?m);[ \t]*$", b"", data)
    head = b"\n".join(data.split(b"\n", _LINES_SEEN)[:_LINES_SEEN])

    def split(text: bytes, delimiter: str) -> Rows:
        return split_rows(source.with_text(text, delimiter))

    def merit(delimiter: str) -> tuple[bool, bool, int]:
        """Whether it reveals nodes, whether any header fits its rows, and the number of nodes."""
        try:
            rows = split(head, delimiter)
        except InputError:  # a quoted cell may go on below the head
            return delimiter == likely, True, _LINES_SEEN
        if not len(rows):
            return False, False, 0
        width = rows.usual_width()
        found = [known.find(rows.column(at)) for at in range(min(width, _COLUMNS_SEEN))]
        count = max(len(np.unique(nodes[nodes >= 0])) for nodes in found)
        top = rows.first(LONGEST_PREAMBLE).cells.to_pylist()
        above = [len(cells) for cells in top if not has_digit("".join(cells))]
        if not count:  # the first rows may all be for other nodes
            return False, delimiter == likely, 0
        return True, max(above, default=width) >= width or '"' in source.head[0], count

    if _is_one_column(head.decode().split("\n"), known):
        return split(data, "\t")
    likely = delimiter_of(source.with_text(head))
    marks = [",", ";", "\t", BLANKS]
    if likely != BLANKS:
        marks.insert(0, likely)  # so that it wins a tie
    present = [mark for mark in dict.fromkeys(marks) if mark.encode() in head] or ["\t"]
    return split(data, max(present, key=merit) if len(present) > 1 else present[0])


def _is_one_column(lines: list[str], known: Labels) -> bool:
    """Whether each line has just one number, which may have a comma in it.

    `3,5` is taken for node 3's value, and not for 3.5, if most lines so begin with a node.
    """
    lines = [line.strip().strip('"') for line in lines if not re.match(r"\s*$|[#%][^,]", line)]
    has_heading = bool(lines) and not re.search(r"^[-+.,]?\d|[,;\t|]", lines[0])
    cells = lines[has_heading:]
    if not all(is_numeric(cell) and " " not in cell for cell in cells):
        return False
    nodes = known.find([cell.partition(",")[0] for cell in cells if "," in cell])
    are_rows = len(set(nodes) - {-1}) >= max(1, len(cells) - max(1, len(cells) // 4))
    return heading_of(lines[0]) < Heading.IDENTIFIER if has_heading else not are_rows
