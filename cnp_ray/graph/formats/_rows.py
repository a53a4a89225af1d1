"""Splits delimited text into rows of cells. Cells stay text, so NA and 007 are names."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cnp_ray.graph.source import Source

BLANKS = " "  # as a delimiter: any run of spaces and tabs
COMMENT_MARKS = ("#", "%", "//")

_SAMPLE_LINES = 200
_ATTRIBUTES = r"[ \t]+\{.*\}$"  # what networkx.write_edgelist appends
_INLINE_COMMENT = r"[ \t]+#[ \t].*$"


@dataclass(frozen=True)
class Rows:
    cells: Any  # an Arrow array of lists of trimmed strings
    lines: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, number: int) -> list[str]:
        return self.cells[number].as_py()

    def after(self, count: int) -> "Rows":
        return Rows(self.cells[count:], self.lines[count:])

    def first(self, count: int) -> "Rows":
        return Rows(self.cells[:count], self.lines[:count])

    def where(self, keep: NDArray[np.bool_]) -> "Rows":
        return self if keep.all() else Rows(self.cells.filter(keep), self.lines[keep])

    def widths(self) -> NDArray[np.int64]:
        return np.diff(self.cells.offsets)

    def column(self, number: int) -> Any:
        """Null where a row is too short."""
        places = np.asarray(self.cells.offsets)[:-1] + number
        too_short = self.widths() <= number
        mask = too_short if too_short.any() else None
        return self.cells.values.take(pa.array(places, mask=mask))


def as_mask(flags: Any) -> NDArray[np.bool_]:
    return np.asarray(pc.fill_null(flags, False))


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", cell))


def delimiter_of(source: Source) -> str:
    """The delimiter that splits most lines into the same number of cells."""
    if stated := re.fullmatch(r'"?sep=(.)"?', source.head[0].strip("\n "), re.IGNORECASE):
        return stated[1]
    lines = [line for line in source.head if line.strip()]
    plain = [line for line in lines if not line.lstrip().startswith(COMMENT_MARKS)]
    noise = f'{_ATTRIBUTES}|{_INLINE_COMMENT}|"[^"]*"'
    sample = [
        re.sub(noise, lambda match: "x" * (match[0][0] == '"'), line[:20_000])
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
    return 2 * sum(bool(re.match(pattern, line)) for line in lines) > len(lines)


def split_rows(source: Source) -> Rows:
    """The rows that hold anything, comments included."""
    data, delimiter = source.data, delimiter_of(source)
    comments = re.match(rb"(?:[#%][ \t#%][^\n]*\n)*+", data)  # quotes there need no slow path
    if data.find(b'"', comments.end() if comments else 0) >= 0:
        rows = _split_quoted(source, data.decode(), delimiter)
    else:
        rows = _split_plain(data, delimiter)
    return rows.after(1) if re.match(rb'(?i)"?sep=."?\n', data) else rows


def _split_plain(data: bytes, delimiter: str) -> Rows:
    whole = pa.LargeStringArray.from_buffers(
        1, pa.py_buffer(np.array([0, len(data)], np.int64)), pa.py_buffer(data)
    )
    lines = pc.split_pattern(whole, "\n").values
    if delimiter in " \t":
        for mark, pattern in [(b"{", _ATTRIBUTES), (b" # ", _INLINE_COMMENT)]:
            if mark.strip() in data and mark in data:  # one byte is found much faster than three
                lines = pc.replace_substring_regex(lines, pattern, "")
    if delimiter == BLANKS:
        lines = pc.ascii_trim_whitespace(lines)
        cells = pc.ascii_split_whitespace(lines)
    else:
        lines = pc.utf8_rtrim(lines, f"{delimiter} \t\xa0")
        cells = pc.split_pattern(lines, delimiter)
        cells = pa.ListArray.from_arrays(cells.offsets, pc.utf8_trim_whitespace(cells.values))
    has_content = np.asarray(pc.binary_length(lines)) > 0
    count = len(has_content) - data.endswith(b"\n")  # spares most files the copy in `where`
    return Rows(cells[:count], np.arange(1, count + 1)).where(has_content[:count])


def _split_quoted(source: Source, text: str, delimiter: str) -> Rows:
    def prepared(line: str) -> str:
        if re.match(r"\s*(#|%|//)+\s", line):  # a quote in a comment opens nothing
            line = line.replace('"', "")
        if delimiter == BLANKS:
            return re.sub(_ATTRIBUTES, "", line.strip()).replace("\t", " ") + "\n"
        return re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)

    lines = map(prepared, io.StringIO(text, newline="\n"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, numbers, start = [], [], 1
    try:
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                rows.append([cell.strip() for cell in cells])
                numbers.append(start)
            start = reader.line_num + 1
    except csv.Error as error:
        raise source.error(f"the quotes do not pair up ({error}).", start) from error
    return Rows(pa.array(rows, pa.list_(pa.large_string())), np.array(numbers, np.int64))
