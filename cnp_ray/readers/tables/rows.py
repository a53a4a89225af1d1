"""Splits delimited text into rows of cells. Cells stay text, so NA and 007 are names."""

import csv
import io
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.cells import SAMPLE_ROWS
from cnp_ray.readers.tables.delimiters import (
    ATTRIBUTES,
    BLANKS,
    DICT,
    INLINE_COMMENT,
    delimiter_of,
    most_match,
)
from cnp_ray.readers.tables.model import Table

_RULED_HEAD = 14  # the lines among which a rule is sought: a title, a header and a frame
_RULE = r"(?=.*(?:[-=]{3}|[-:] ?\| ?[-:]))[-=+|:,; \t]+|```\w*"


@dataclass(frozen=True)
class Rows:
    cells: Any  # an Arrow array of lists of trimmed strings
    lines: NDArray[np.int64]
    delimiter: str

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, number: int) -> list[str]:
        return self.cells[number].as_py()

    def after(self, count: int) -> "Rows":
        return replace(self, cells=self.cells[count:], lines=self.lines[count:])

    def first(self, count: int | None) -> "Rows":
        return replace(self, cells=self.cells[:count], lines=self.lines[:count])

    def sample(self) -> "Rows":
        return self.first(SAMPLE_ROWS)

    def below_any_header(self) -> "Rows":
        return self.after(int(len(self) > 1))

    def where(self, keep: NDArray[np.bool_]) -> "Rows":
        if keep.all():
            return self
        return replace(self, cells=self.cells.filter(keep), lines=self.lines[keep])

    def widths(self) -> NDArray[np.int64]:
        return np.diff(self.cells.offsets)

    def usual_width(self) -> int:
        """The commonest number of cells in a row. Ties go to lower rows, as titles stand on top."""
        return statistics.mode(self.widths()[::-1].tolist())

    def column(self, number: int) -> Any:
        """The cells of one column. They are null where a row is too short."""
        places = np.asarray(self.cells.offsets)[:-1] + number
        too_short = self.widths() <= number
        mask = too_short if too_short.any() else None
        return self.cells.values.take(pa.array(places, mask=mask))

    def as_table(self, names: Sequence[str]) -> Table:
        width = max(len(names), int(self.widths().max()))
        return Table(
            names,
            width,
            lambda place, count: self.first(count).column(place),
            delimiter=self.delimiter,
        )


_already_split: WeakKeyDictionary[Source, Rows] = WeakKeyDictionary()


def split_rows(source: Source) -> Rows:
    """The rows that hold anything, comments included. Several formats may ask for them."""
    if source not in _already_split:
        _already_split[source] = _split(source)
    return _already_split[source]


def _split(source: Source) -> Rows:
    data = source.data
    if any(re.fullmatch(_RULE, line) for line in source.head[:_RULED_HEAD]):
        source = _without_rules(source)
        data = source.data
    if not source.delimiter and most_match(source.head_content(), r"\([^()]*(\([^()]*\))?,.*\)"):
        lines = enumerate(split_bracketed(data.decode().split("\n")), 1)
        return rows_of({line: row for line, row in lines if row}, BLANKS)
    delimiter = source.delimiter or delimiter_of(source)
    comments = re.match(rb"(?:[#%][ \t#%][^\n]*\n)*+", data)  # quotes there need no slow path
    if data.find(b'"', comments.end() if comments else 0) < 0:
        rows = _split_plain(data, delimiter)
    elif tidy := _split_tidily_quoted(data, delimiter):
        rows = tidy
    else:
        rows = _split_quoted(source, data.decode(), delimiter)
    return rows.after(1) if re.match(rb'(?i)"?sep=."?\n', data) else rows


def _without_rules(source: Source) -> Source:
    """A table from Markdown or a database's shell, without its fence, rules, frame and count."""
    text = re.sub(rf"(?m)^({_RULE}|\(\d+ rows?\)|\d+ rows? in set.*)$", "", source.data.decode())
    return source.with_text(re.sub(r"(?m)^[ \t]*\|", "", text).encode(), source.delimiter)


def _lines_of(data: Any) -> Any:
    offsets = pa.py_buffer(np.array([0, len(data)], np.int64))
    whole = pa.LargeStringArray.from_buffers(1, offsets, pa.py_buffer(data))
    return pc.split_pattern(whole, "\n").values


def _split_plain(data: bytes, delimiter: str) -> Rows:
    lines = _lines_of(data)
    if b"{" in data:
        lines = pc.replace_substring_regex(lines, ATTRIBUTES if delimiter in " \t" else DICT, "")
    if delimiter in " \t" and b"#" in data and b" # " in data:  # one byte is found much faster
        lines = pc.replace_substring_regex(lines, INLINE_COMMENT, "")
    if delimiter == BLANKS:
        lines = pc.ascii_trim_whitespace(lines)
        cells = pc.ascii_split_whitespace(lines)
    else:
        lines = pc.utf8_rtrim(lines, f"{delimiter} \t\xa0")
        cells = pc.split_pattern(lines, delimiter)
        cells = pa.ListArray.from_arrays(cells.offsets, pc.utf8_trim_whitespace(cells.values))
    has_content = np.asarray(pc.binary_length(lines)) > 0
    count = len(has_content) - data.endswith(b"\n")  # spares most files the copy in `where`
    return Rows(cells[:count], np.arange(1, count + 1), delimiter).where(has_content[:count])


def _split_tidily_quoted(data: bytes, delimiter: str) -> Rows | None:
    """The rows of a text whose quotes enclose whole cells within one line. None for any other.

    This gives what `_split_quoted` does, many times faster.
    """
    if delimiter not in ",;\t|":
        return None
    cell = f'(?:"(?:[^"]|"")*"|[^"{delimiter}]*)'
    is_tidy = pc.match_substring_regex(_lines_of(data), f"^{cell}(?:[{delimiter}]{cell})*$")
    if not pc.all(is_tidy).as_py():
        return None
    text = np.frombuffer(data, np.uint8).copy()
    is_quote = text == ord('"')
    is_inside = np.logical_xor.accumulate(is_quote)
    text[(text == ord(delimiter)) & ~is_inside] = 0  # which the text is known to lack
    is_quote[1:] &= ~(is_quote[:-1] & is_inside[1:])  # of a doubled one, the second stays
    lines = pc.utf8_rtrim(_lines_of(text[~is_quote]), "\0 \t\xa0")
    cells = pc.split_pattern(lines, "\0")
    cells = pa.ListArray.from_arrays(cells.offsets, pc.utf8_trim_whitespace(cells.values))
    has_content = np.asarray(pc.binary_length(lines)) > 0
    return Rows(cells, np.arange(1, len(cells) + 1), delimiter).where(has_content)


def _split_quoted(source: Source, text: str, delimiter: str) -> Rows:
    def prepared(line: str) -> str:
        if re.match(r"\s*(#|%|//)+\s", line):  # a quote in a comment opens nothing
            line = line.replace('"', "")
        if delimiter == BLANKS:
            return re.sub(ATTRIBUTES, "", line.strip()).replace("\t", " ") + "\n"
        return re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)

    lines = map(prepared, io.StringIO(text, newline="\n"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows = {}
    start = 1
    try:
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                rows[start] = [cell.strip().replace("\0", "\\") for cell in cells]
            start = reader.line_num + 1
    except csv.Error as error:
        if '\\"' in text:  # R's write.table and MySQL escape a quote with a backslash
            doubled = re.sub(r'\\(["\\])', lambda mark: '""' if mark[1] == '"' else "\0", text)
            return _split_quoted(source, doubled, delimiter)
        raise source.error(f"the quotes do not pair up ({error}).", start) from error
    return rows_of(rows, delimiter)


def rows_of(by_line: dict[int, list[str]], delimiter: str) -> Rows:
    cells = pa.array(list(by_line.values()), pa.list_(pa.large_string()))
    return Rows(cells, np.array(list(by_line), np.int64), delimiter)


_QUOTED = r"""'[^']*'|"[^"]*\""""
_GROUP = r"\((?:[^()]|\([^()]*+\))*+\)"
_CELL = re.compile(rf"{_QUOTED}|\{{.*|(?:{_GROUP}|[^\s,;])++")


def split_bracketed(lines: list[str]) -> list[list[str]]:
    """Split lines that are printed Python tuples or lists. Attribute dicts are dropped."""
    rows = [[] if line.lstrip().startswith("#") else _cells(line) for line in lines]
    if all(len(row) == 1 and row[0][0] + row[0][-1] == "()" for row in rows if row):
        return [_cells(row[0][1:-1]) if row else [] for row in rows]
    return rows


def _cells(line: str) -> list[str]:
    cells = [cell for cell in _CELL.findall(line) if cell[0] != "{"]
    return [cell[1:-1] if re.fullmatch(_QUOTED, cell) else cell for cell in cells]
