"""Files of values: unpacked, decoded and split into cells as edge tables are."""

import copy
import os
import re
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.parquet import parquet_file
from cnp_ray.readers.formats import parquet
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.rows import BLANKS, COMMENT_MARKS, split_rows
from cnp_ray.readers.values.columns import LABEL_HEADINGS, Row, ValueTable
from cnp_ray.readers.values.entries import Entries, Labels
from cnp_ray.readers.values.numbers import is_numeric


class Place(NamedTuple):
    path: Path
    part: str | None = None  # a sheet or a member
    column: str | None = None


def split_spec(spec: str) -> Place | None:
    """The place that FILE, FILE:COLUMN or FILE:PART:COLUMN names. None if there is no such file."""
    for colons in range(3):
        name, *rest = spec.rsplit(":", colons)
        if os.path.exists(path := os.path.expanduser(name)):
            part, column = [None, None, *rest][-2:]
            return Place(Path(path), part or None, column or None)
    return None


_SAMPLE_ROWS = 200


def entries_of_file(place: Place, labels: Labels, role: str, encoding: str | None) -> Entries:
    source, origin = _opened(place, encoding), str(place.path)
    if not source.raw.strip():
        raise source.error("the file is empty.")
    if source.extension == "json":
        return _of_json(source, origin)
    if parquet.recognises(source):
        rows, delimiter = _parquet_rows(source), ""
    elif (listed := _one_a_line(source, labels)) is not None:
        return Entries(origin, None, [cells[0] for _, cells in listed], [n for n, _ in listed])
    else:
        rows, delimiter = _text_rows(source, labels)
    try:
        table = ValueTable(rows, labels, role, place.column, delimiter)
    except TableError as error:
        raise source.error(str(error), error.row) from None
    lines = [line for line, _ in table.body] if delimiter else None
    mark = "," if delimiter == ";" else ("." if source.delimiter else "")
    return Entries(origin, table.labels, table.values, lines, mark)


def _opened(place: Place, encoding: str | None) -> Source:
    try:
        source = Source(place.path, ReadOptions(sheet=place.part, member=place.part))
    except InputError as error:
        text = str(error)
        for name in ("sheet", "member"):  # those options are for the graph's file
            text = text.replace(option(name), f"{place.path}:NAME:COLUMN")
        raise InputError(text.replace("may be the graph", "may hold the values")) from None
    if encoding and not source.delimiter and not _is_unicode(source.raw):
        source.options = ReadOptions(encoding=encoding)
    return source


def _is_unicode(raw: bytes) -> bool:
    return b"\0" in raw or raw.decode(errors="ignore").encode() == raw


def _of_json(source: Source, origin: str) -> Entries:
    content = source.json(object_pairs_hook=tuple, parse_float=Decimal)
    if isinstance(content, tuple):
        return Entries(origin, [key for key, _ in content], [value for _, value in content])
    if not isinstance(content, list):
        raise source.error("expected an object of labels and values, or a list of values.")
    return Entries(origin, None, content)


def _parquet_rows(source: Source) -> list[Row]:
    try:
        file = parquet_file(source.raw)
        parquet.check_size(source, file)
        table = file.read()
        columns = [column.to_pylist() for column in table.columns]
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise source.error(f"the Parquet data is truncated or damaged: {error}") from error
    return list(enumerate([table.column_names, *map(list, zip(*columns, strict=True))]))


def _one_a_line(source: Source, labels: Labels) -> list[Row] | None:
    """The rows of a file with just one value on each line. None for any other file.

    `3,5` is taken for node 3's value, and not for 3.5, if most lines so begin with a node.
    """
    lines = [(number, line.strip('"')) for number, line in source.lines("#%")]
    has_heading = bool(lines) and not re.search(r"^[-+.,]?\d|[,;\t|]", lines[0][1])
    if has_heading and lines[0][1].lower() in LABEL_HEADINGS:
        return None
    body = lines[has_heading:]
    sample = [text for _, text in body[:_SAMPLE_ROWS]]
    if not sample or any(re.search(r"[;\t|]|^\S+ ", text) for text in sample):
        return None
    with_comma = [text for text in sample if "," in text]
    if not all(map(is_numeric, with_comma)):
        return None
    named = {labels.node(text.partition(",")[0]) for text in with_comma} - {None}
    if not has_heading and len(named) >= max(1, len(sample) - max(1, len(sample) // 4)):
        return None
    return [(number, [text]) for number, text in body]


def _text_rows(source: Source, labels: Labels) -> tuple[list[Row], str]:
    """A text table's rows and its delimiter.

    A decimal comma can pass for the delimiter, so the one that reveals most labels is taken.
    """
    best, most = split_rows(source), -1
    for delimiter in dict.fromkeys(
        [best.delimiter, *([] if source.delimiter else [";", "\t", BLANKS])]
    ):
        other = copy.copy(source)
        other.delimiter = delimiter
        try:
            rows = best if most < 0 else split_rows(other)
        except InputError:
            continue
        sample = rows.first(_SAMPLE_ROWS).cells.to_pylist()
        known = sum(labels.node(row[0]) is not None for row in sample if len(row) > 1)
        if known > most:
            best, most = rows, known
        if 2 * most > len(sample):
            break
    numbered = list(zip(best.lines.tolist(), best.cells.to_pylist(), strict=True))
    return _without_comments(numbered, labels), best.delimiter


def _without_comments(rows: list[Row], labels: Labels) -> list[Row]:
    """The rows without comments. The last one above the table stays if it may name the columns."""

    def is_comment(row: Row) -> bool:
        return row[1][0].startswith(COMMENT_MARKS) and labels.node(row[1][0]) is None

    kept = [row for row in rows if not is_comment(row)]
    for line, cells in [row for row in rows[:_SAMPLE_ROWS] if kept and row[0] < kept[0][0]][-1:]:
        names = [cells[0].lstrip("#%/ "), *cells[1:]]
        names = names if names[0] else names[1:]
        is_plain = not any(is_numeric(n) or labels.node(n) is not None for n in names)
        if len(names) == len(kept[0][1]) and is_plain:
            return [(line, names), *kept]
    return kept
