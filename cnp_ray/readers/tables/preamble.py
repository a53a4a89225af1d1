"""Finds the table in a text, below its comments, title and header.

Tables of edges and tables of nodes are found in the same steps. They differ in the `Clues` that
tell their rows from the text above them.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
import pyarrow.compute as pc

from cnp_ray.readers.tables.cells import SPREADSHEET_ERRORS, Mask, as_mask, is_among
from cnp_ray.readers.tables.rows import Rows

# In rows. A longer one would let a header be sought among the data.
LONGEST_PREAMBLE = 12


@dataclass
class TextTable:
    """The rows of data in a text, their headings, and what to tell the user about the rest."""

    body: Rows
    names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Top(NamedTuple):
    """Where a table begins."""

    body: int  # the place of the first row of data
    names: list[str]
    header: int | None = None  # the place of the header, unless there is none or it is a comment
    notes: tuple[str, ...] = ()


class Clues(Protocol):
    """How the rows of one kind of table are told from the text around them."""

    @property
    def comment_marks(self) -> tuple[str, ...]: ...

    def are_data(self, rows: Rows, is_marked: Mask) -> Mask:
        """Flags the rows that begin with a comment mark, but are data or a header."""

    def top(self, rows: Rows, comment: list[str]) -> Top:
        """Where the table begins. `comment` has the cells of the last comment above the rows."""

    def has_row_names(self, names: list[str], sample: Rows) -> bool:
        """Whether the first column is the unnamed one, in rows that have a cell too many."""


def find_table(rows: Rows, clues: Clues) -> TextTable | None:
    """The table among these rows. None if they are all comments."""
    rows, comment = without_comments(rows, clues)
    if not len(rows):
        return None
    top = clues.top(rows, comment)
    body = rows.after(top.body)
    names = top.names
    if top.header is not None and names:
        body = _without_copies(body, names)
    if top.header is not None and has_row_names(names, body, clues):
        names = ["", *names]
    return TextTable(body, names, list(top.notes))


def without_comments(rows: Rows, clues: Clues) -> tuple[Rows, list[str]]:
    """The rows that are not comments, and the cells of the last comment above them."""
    if not clues.comment_marks:
        return rows, []
    firsts = rows.column(0)
    starts = [as_mask(pc.starts_with(firsts, mark)) for mark in clues.comment_marks]
    is_comment = np.logical_or.reduce(starts)
    is_comment[is_comment] = ~is_among(firsts.filter(is_comment), SPREADSHEET_ERRORS)
    if not is_comment.any():
        return rows, []
    is_comment &= ~clues.are_data(rows, is_comment)
    above = leading_count(is_comment)
    cells = [cell.lstrip("#%/~ ") for cell in rows.row(above - 1)] if above else []
    if cells[:1] == [""]:  # the mark stood alone
        cells = cells[1:]
    return rows.where(~is_comment), cells


def leading_count(flags: Mask) -> int:
    """How many flags are set before the first that is not."""
    return len(flags) if flags.all() else int(flags.argmin())


def has_row_names(names: list[str], body: Rows, clues: Clues) -> bool:
    """Whether each row begins with a cell that has no heading, as R's write.table has it."""
    sample = body.sample()
    if len(names) < 2 or not len(sample) or (sample.widths() != len(names) + 1).any():
        return False
    return clues.has_row_names(names, sample)


def is_copy_of(cells: list[str], rows: Rows) -> Mask:
    """Flags the rows that begin with the same three cells."""
    same = [as_mask(pc.equal(rows.column(place), cell)) for place, cell in enumerate(cells[:3])]
    return np.logical_and.reduce(same)


def _without_copies(body: Rows, header: list[str]) -> Rows:
    """The body without the copies of its header that come from joining files end to end."""
    if is_numbering(header):  # 0,1 may also be a row of data
        return body
    return body.where(~is_copy_of(header, body))


def is_numbering(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2 ..., which is what pandas calls columns without names."""
    return len(cells) > 1 and cells == list(map(str, range(len(cells))))
