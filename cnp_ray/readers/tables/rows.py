"""Splits delimited text into rows of cells. Cells stay text, so NA and 007 are names."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.model import Table

BLANKS = " "  # as a delimiter: any run of spaces and tabs
COMMENT_MARKS = ("#", "%", "//")

_SAMPLE_LINES = 200
_ATTRIBUTES = r"[ \t]+\{.*\}$"  # what networkx.write_edgelist appends
_DICT = r"[,;|]\{('.*)?\}$"  # the same, where a name in braces may stand there
_INLINE_COMMENT = r"[ \t]+#[ \t].*$"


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

    def below_any_header(self) -> "Rows":
        return self.after(int(len(self) > 1))

    def where(self, keep: NDArray[np.bool_]) -> "Rows":
        if keep.all():
            return self
        return replace(self, cells=self.cells.filter(keep), lines=self.lines[keep])

    def widths(self) -> NDArray[np.int64]:
        return np.diff(self.cells.offsets)

    def column(self, number: int) -> Any:
        """The cells of one column. They are null where a row is too short."""
        places = np.asarray(self.cells.offsets)[:-1] + number
        too_short = self.widths() <= number
        mask = too_short if too_short.any() else None
        return self.cells.values.take(pa.array(places, mask=mask))

    def as_table(self, names: Sequence[str]) -> Table:
        width = max(len(names), int(self.widths().max()))
        return Table(names, width, lambda place, count: self.first(count).column(place))


_already_split: WeakKeyDictionary[Source, Rows] = WeakKeyDictionary()


def split_rows(source: Source) -> Rows:
    """The rows that hold anything, comments included. Several formats may ask for them."""
    if source not in _already_split:
        _already_split[source] = _split(source)
    return _already_split[source]


def _split(source: Source) -> Rows:
    data = source.data
    if not source.delimiter and _most(source.head_content(), r"\([^()]*(\([^()]*\))?,.*\)"):
        lines = enumerate(split_bracketed(data.decode().split("\n")), 1)
        return _rows_of({line: row for line, row in lines if row}, BLANKS)
    delimiter = source.delimiter or delimiter_of(source)
    comments = re.match(rb"(?:[#%][ \t#%][^\n]*\n)*+", data)  # quotes there need no slow path
    if data.find(b'"', comments.end() if comments else 0) >= 0:
        rows = _split_quoted(source, data.decode(), delimiter)
    else:
        rows = _split_plain(data, delimiter)
    return rows.after(1) if re.match(rb'(?i)"?sep=."?\n', data) else rows


def delimiter_of(source: Source) -> str:
    """The delimiter that splits most lines into the same number of cells."""
    if stated := re.fullmatch(r'"?sep=(.)"?', source.head[0].strip("\n "), re.IGNORECASE):
        return stated[1]
    lines = [line for line in source.head if line.strip()]
    plain = [line for line in lines if not line.lstrip().startswith(COMMENT_MARKS)]
    noise = f'{_ATTRIBUTES}|{_DICT}|{_INLINE_COMMENT}|"[^"]*"'
    sample = [
        re.sub(noise, lambda match: "x" if match[0][0] == '"' else "", line[:20_000])
        for line in (plain or lines)[:_SAMPLE_LINES]
    ]
    if _most(sample, r" *\d+( +\d+|\t\d+ +\d+)(\s|$)"):
        return BLANKS

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in sample if delimiter in line)
        return max(counts.values(), default=0) if 2 * counts.total() >= len(sample) else 0

    best = max("\t;,|", key=agreement)
    if best == "\t" and not all("\t" in line for line in sample) and _most(sample, r"\s*\d+\s+\d+"):
        return BLANKS
    return best if agreement(best) else BLANKS


def _most(lines: list[str], pattern: str) -> bool:
    sample = lines[:_SAMPLE_LINES]
    return 2 * sum(bool(re.match(pattern, line[:1000])) for line in sample) > len(sample)


def _split_plain(data: bytes, delimiter: str) -> Rows:
    whole = pa.LargeStringArray.from_buffers(
        1, pa.py_buffer(np.array([0, len(data)], np.int64)), pa.py_buffer(data)
    )
    lines = pc.split_pattern(whole, "\n").values
    if b"{" in data:
        lines = pc.replace_substring_regex(lines, _ATTRIBUTES if delimiter in " \t" else _DICT, "")
    if delimiter in " \t" and b"#" in data and b" # " in data:  # one byte is found much faster
        lines = pc.replace_substring_regex(lines, _INLINE_COMMENT, "")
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


def _split_quoted(source: Source, text: str, delimiter: str) -> Rows:
    def prepared(line: str) -> str:
        if re.match(r"\s*(#|%|//)+\s", line):  # a quote in a comment opens nothing
            line = line.replace('"', "")
        if delimiter == BLANKS:
            return re.sub(_ATTRIBUTES, "", line.strip()).replace("\t", " ") + "\n"
        return re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)

    lines = map(prepared, io.StringIO(text, newline="\n"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, start = {}, 1
    try:
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                rows[start] = [cell.strip() for cell in cells]
            start = reader.line_num + 1
    except csv.Error as error:
        raise source.error(f"the quotes do not pair up ({error}).", start) from error
    return _rows_of(rows, delimiter)


def _rows_of(by_line: dict[int, list[str]], delimiter: str) -> Rows:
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
