"""A table with a row for each node, and how to find it among the rows of a text."""

import itertools
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow.compute as pc

from cnp_ray._support.errors import InputError
from cnp_ray.readers.nodes.headings import Heading, heading_of, says
from cnp_ray.readers.nodes.labels import Labels, has_digit
from cnp_ray.readers.nodes.numbers import cells_of, is_numeric
from cnp_ray.readers.tables.cells import NO_VALUE, as_mask, is_among
from cnp_ray.readers.tables.delimiters import BLANKS
from cnp_ray.readers.tables.model import Table
from cnp_ray.readers.tables.preamble import LONGEST_PREAMBLE
from cnp_ray.readers.tables.rows import Rows

_ROWS_SEEN = 200


@dataclass(frozen=True)
class NodeTable(Table):
    origin: str  # how messages call it
    lines: Any = None  # of the file, by row
    widths: Any = None  # the cells in each row, if rows can differ
    notes: list[str] = field(default_factory=list)
    worded: Container[int] = ()  # the columns of Python values that hold text

    @classmethod
    def of_columns(cls, origin: str, names: Sequence[Any], columns: Any) -> "NodeTable":
        """The table of these sequences of Python values."""
        cells = [cells_of(list(column)) for column in columns]
        worded = {at for at, own in enumerate(columns) if any(isinstance(v, str) for v in own)}
        return cls(
            list(map(str, names)),
            len(cells),
            lambda place, count: cells[place][:count],
            origin,
            worded=worded,
        )

    def delimiter_at(self, place: int) -> str | None:
        """The delimiter that `read_numbers` needs for a column. Python's text has an empty one."""
        return "" if place in self.worded else self.delimiter

    def error(self, cause: str, row: int | None = None) -> InputError:
        line = f", line {self.lines[row]}" if self.lines is not None and row is not None else ""
        return InputError(f"{self.origin}{line}: {cause}")

    def titles(self, places: Sequence[int]) -> str:
        return ", ".join(map(self.title, places[:12]))

    def check_widths(self, rows: Any) -> None:
        """Refuse one of these rows if its cells cannot be matched to the headings."""
        if self.widths is None or len(self.names) < 2:
            return
        extra = self.widths[rows] - len(self.names)
        if (extra > 0).any():
            hint = " A number with a comma needs quotes." if self.delimiter == "," else ""
            raise self.error(f"the row is longer than the header.{hint}", rows[extra.argmax()])
        if self.delimiter == BLANKS and len(self.names) > 2 and extra.any():
            raise self.error("the row is shorter than the header.", rows[extra.argmin()])


def table_in(rows: Rows, origin: str, known: Labels, wanted: Sequence[str]) -> NodeTable:
    """The table below any comments, title, header and row of units. `wanted` are headings."""
    rows, comment = _without_comments(rows, known)
    if not len(rows):
        raise InputError(f"{origin}: it has no rows, other than blank ones and comments.")
    width = rows.first(_ROWS_SEEN).usual_width()
    top, notes = rows.first(LONGEST_PREAMBLE + 1).cells.to_pylist(), []
    found = iter(known.find(list(itertools.chain(*top))) >= 0)
    is_node = [list(itertools.islice(found, len(cells))) for cells in top]
    if (place := _header_place(top, is_node, width, known, wanted)) is None:
        is_header = len(comment) == width and not any(map(is_numeric, comment))
        names, start = comment * is_header, 0
        while start < len(top) - 1 and len(top[start]) < min(2, width) and not is_node[start][0]:
            start += 1
    else:
        names, start = top[place], place + 1
        if top[start + 1 :] and not any(is_node[start]) and _are_units(*top[start : start + 2]):
            start += 1
            notes.append(f"took line {rows.lines[start - 1]} for units")
    body = rows.after(start)
    if not len(body):
        raise InputError(f"{origin}: there is a header, but no row with a node.")
    if names[1:] and _has_row_names(names, body, known):
        names = ["", *names]
    elif len(names) == 1 < width:
        names = []  # it is a title
    table = body.as_table(names)
    width = len(names) if len(names) > 1 else table.width
    return NodeTable(
        names, width, table.text, origin, body.lines, body.widths(), notes, delimiter=rows.delimiter
    )


def _without_comments(rows: Rows, known: Labels) -> tuple[Rows, list[str]]:
    """The rows that are no comments, and the last comment above them, which may be a header."""
    is_comment = as_mask(pc.match_substring_regex(rows.column(0), "^(#|%|//|~)")).copy()
    is_comment[is_comment] = known.find(rows.column(0).filter(is_comment)) < 0
    if rows.delimiter != BLANKS:  # a cell of just # heads row numbers
        is_comment &= ~(is_among(rows.column(0), ["#"]) & (rows.widths() > 1))
    above = 0 if is_comment.all() else int(is_comment.argmin())
    last = [cell.lstrip("#%/~ ") for cell in rows.row(above - 1)] if above else []
    return rows.where(~is_comment), last[1:] if last[:1] == [""] else last


def _header_place(
    top: list[list[str]],
    is_node: list[list[Any]],
    width: int,
    known: Labels,
    wanted: Sequence[str],
) -> int | None:
    """Of the rows above the first that names a node, the one that looks most like a header."""
    scores: dict[int, tuple[bool, bool, int]] = {}
    for place, (cells, nodes) in enumerate(zip(top, is_node, strict=True)):
        is_wanted = [any(says(cell, word) for word in wanted) for cell in cells]
        is_heading = [heading_of(cell) >= Heading.IDENTIFIER for cell in cells]
        numeric = list(map(is_numeric, cells))
        # A number in a header, such as a year, is a node only by chance.
        named = [node for at, node in enumerate(nodes) if not (at and numeric[at])]
        headings = sum(map(max, is_wanted, is_heading))
        # pandas leaves the corner above its row numbers empty.
        is_first = not any(filled >= len(cells) for *_, filled in scores.values())
        has_corner = not cells[0] and all(cells[1:]) and is_first
        headings += has_corner
        if any(nodes) and headings <= sum(named):
            break
        is_words = not any(numeric) or has_corner or is_heading[0] or any(is_wanted)
        if len(cells) == width == 1 and not headings:  # it may be a mistyped node
            is_words = top[1:] != [] and not has_digit(cells[0]) and not known.meant_by(cells[0])
        if is_words and (len(cells) >= min(2, width) or headings or width == 2):
            filled = sum(map(bool, cells)) + has_corner
            scores[place] = filled >= width - 1 and headings > 0, not any(numeric), filled
    return max(scores, key=lambda place: scores[place], default=None)


def _are_units(cells: list[str], below: list[str]) -> bool:
    has_unit = any(a not in NO_VALUE and is_numeric(b) for a, b in zip(cells, below, strict=False))
    return has_unit and not any(map(is_numeric, cells))


def _has_row_names(names: list[str], body: Rows, known: Labels) -> bool:
    """Whether each row begins with a cell that has no heading, as R's write.table has it."""
    sample = body.first(_ROWS_SEEN)
    if (sample.widths() != len(names) + 1).any():
        return False
    first, second = (np.count_nonzero(known.find(sample.column(at)) >= 0) for at in (0, 1))
    # Numbers with commas but without quotes would look the same.
    return body.delimiter != "," or bool(first < second)
