"""What the rules for tables need of one, wherever it came from."""

import contextlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from cnp_ray._support.errors import InputError


class TableError(InputError):
    """A fault in a table. Whoever made the table catches it, and adds the file and the line."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.row = row

    @property
    def with_row(self) -> str:
        return str(self) if self.row is None else f"row {self.row + 1}: {self}"


class UnknownColumn(TableError):
    """A table lacks a column that the user named."""


@dataclass(frozen=True)
class Table:
    names: Sequence[str]  # none without a header
    width: int
    text: Callable[[int, int | None], Any]  # a column, or so many rows of it, as Arrow strings
    # Of its file. None if a program wrote its numbers, with a decimal point.
    delimiter: str | None = field(default=None, kw_only=True)

    def name(self, place: int) -> str:
        return self.names[place] if place < len(self.names) else ""

    def title(self, place: int) -> str:
        """How messages call a column."""
        return repr(self.name(place)[:60]) if self.name(place) else str(place + 1)


def text_of(values: Sequence[Any], keeps_missing: bool = False) -> Any:
    """Python values as Arrow strings, with null for what cannot name a node.

    With `keeps_missing`, even None and NaN are names.
    """

    def text(value: Any) -> str | None:
        if not keeps_missing and (not isinstance(value, Hashable) or is_missing(value)):
            return None
        return str(value).encode(errors="replace").decode()

    if isinstance(values, list) and set(map(type, values)) == {str}:
        with contextlib.suppress(UnicodeError):  # the usual case, and much faster
            return pa.array(values, pa.large_string())
    return pa.array(map(text, values), pa.large_string(), size=len(values))


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN or pandas' NA, which cannot even be compared with itself."""
    try:
        return value is None or bool(value != value)
    except (TypeError, ValueError):
        return True
