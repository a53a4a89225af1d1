"""A table with a row for each node."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.readers.nodes.clues import NodeClues
from cnp_ray.readers.nodes.labels import Labels
from cnp_ray.readers.nodes.numbers import cells_of
from cnp_ray.readers.tables.delimiters import BLANKS
from cnp_ray.readers.tables.model import Table
from cnp_ray.readers.tables.preamble import find_table
from cnp_ray.readers.tables.rows import Rows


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
        worded = {
            place
            for place, column in enumerate(columns)
            if any(isinstance(value, str) for value in column)
        }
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
    found = find_table(rows, NodeClues(known, wanted))
    if found is None:
        raise InputError(f"{origin}: it has no rows, other than blank ones and comments.")
    body = found.body
    if not len(body):
        raise InputError(f"{origin}: there is a header, but no row with a node.")
    table = body.as_table(found.names)
    return NodeTable(
        names=found.names,
        width=len(found.names) if len(found.names) > 1 else table.width,
        text=table.text,
        origin=origin,
        lines=body.lines,
        widths=body.widths(),
        notes=found.notes,
        delimiter=rows.delimiter,
    )
