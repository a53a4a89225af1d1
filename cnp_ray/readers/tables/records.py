"""Tables of Python values: rows, records and data frames."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cnp_ray.readers.tables.endpoints import Places, choose_endpoints
from cnp_ray.readers.tables.headings import WIDEST_HEADER, Pairing, pairings
from cnp_ray.readers.tables.model import Table, TableError, text_of


@dataclass(frozen=True)
class Columns:
    names: list[str]
    values: Any  # a list or array a column

    def as_table(self) -> Table:
        if len(self.values) < 2 or not len(self.values[0]):
            raise TableError("a table of edges needs two columns and at least one row.")
        names = self.names[: len(self.values)]
        values = self.values
        return Table(names, len(values), lambda place, count: text_of(values[place][:count]))

    def ends_of_links(self, asked: Sequence[str] | None) -> Places:
        """The endpoint columns of rows that are known to be edges.

        Their order or names settle it.
        """
        table = self.as_table()
        plain = [places for places, how in pairings(self.names).items() if how == Pairing.BARE]
        if not asked and (len(plain) == 1 or not self.names):
            return plain[0] if plain else (0, 1)
        return choose_endpoints(table, asked)


def columns_of(rows: Sequence[Any]) -> Columns:
    """The columns of rows that are mappings, named tuples, or sequences.

    Sequences must be equally long, apart from an optional weight.
    """
    if rows and all(isinstance(row, Mapping) for row in rows):
        keys = list(dict.fromkeys(itertools.chain.from_iterable(rows)))[:WIDEST_HEADER]
        return Columns(list(map(str, keys)), [[row.get(key) for row in rows] for key in keys])
    fields = [_fields(row, place) for place, row in enumerate(rows)]
    shortest = min(map(len, fields), default=0)
    for place, row in enumerate(fields):
        if not all(isinstance(extra, float | Mapping | None) for extra in row[shortest:]):
            raise TableError(f"it has {len(row)} fields, where another has {shortest}.", place)
    names = list(getattr(rows[0], "_fields", [])) if rows else []
    return Columns(names, list(itertools.islice(zip(*fields, strict=False), WIDEST_HEADER)))


def _fields(row: Any, place: int) -> tuple[Any, ...]:
    is_row = isinstance(row, Iterable) and not isinstance(row, str | Mapping)
    if len(fields := tuple(row) if is_row else ()) < 2:
        raise TableError(f"an edge must be a pair of hashable nodes, not {row!r:.80}.", place)
    return fields
