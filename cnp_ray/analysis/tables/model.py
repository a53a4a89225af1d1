"""A table in a form that every output format can render."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

MARK = "*"  # of a value below the best known one
PARTIAL = "\u2020"
FAILED = "\u2021"
CAUTIONS = {
    PARTIAL: "rests on fewer runs than were planned, or than another variant has",
    FAILED: "includes runs that failed",
}


@dataclass(frozen=True)
class Cell:
    value: Any
    style: str = ""  # a format specification
    is_lowest: bool = False
    mark: str = ""  # signs after the value, which the table's note explains

    @property
    def bare_text(self) -> str:
        return "-" if self.value is None else format(self.value, self.style)

    @property
    def text(self) -> str:
        return self.bare_text + self.mark


@dataclass(frozen=True)
class Table:
    title: str
    headers: list[str]
    rows: list[list[Cell]]
    note: str = ""
    groups: Mapping[int, str] = field(default_factory=dict)  # a header above each of these columns
    footer: Sequence[list[Cell]] = ()  # rows of totals
    keys: Sequence[int] = (0,)  # the columns that tell rows apart, for every part of a split table
    scope: str = ""  # the runs and the time limit behind its values

    @property
    def caption(self) -> str:
        """All that a reader must be told beside the table."""
        marks = "".join(cell.mark for row in (*self.rows, *self.footer) for cell in row)
        cautions = [
            f"{mark} marks what {text}." for mark, text in CAUTIONS.items() if mark in marks
        ]
        return " ".join(filter(None, [self.scope, self.note, *cautions]))

    def is_text(self, column: int) -> bool:
        values = [row[column].value for row in self.rows if row[column].value is not None]
        return bool(values) and all(isinstance(value, str) for value in values)

    def spans(self, columns: Iterable[int]) -> list[tuple[str, list[int]]]:
        """These columns, gathered under their group's header. Any other stands alone under ""."""
        runs = itertools.groupby(columns, lambda column: self.groups.get(column, column))
        return [(name if isinstance(name, str) else "", list(members)) for name, members in runs]

    @property
    def flat_headers(self) -> list[str]:
        """The headers, for a format that has only one row of them."""
        return [f"{self.groups.get(c, '')} {name}".lstrip() for c, name in enumerate(self.headers)]
