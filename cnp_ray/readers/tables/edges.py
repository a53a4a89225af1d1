"""Takes a table's edges from its endpoint columns, and deals with rows that lack a node."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import option
from cnp_ray._support.text import counted
from cnp_ray.graph.attributes import LazyValues
from cnp_ray.readers.draft import Draft, typed
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.tables.cells import PLACEHOLDERS, SPREADSHEET_ERRORS, Mask, as_mask, is_among
from cnp_ray.readers.tables.endpoints import Places, choose_endpoints
from cnp_ray.readers.tables.model import Table, TableError
from cnp_ray.readers.tables.names import draft_from_names
from cnp_ray.readers.tables.shapes import of_other_shape
from cnp_ray.readers.tables.shorthand import absent_pairs, are_repeats, filled_down, split_lists

_LEAST_NUMBERED_ROWS = 3  # with fewer, NA may as well be a node among others
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_MAY_BE_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


@dataclass
class Edges:
    tails: Any
    heads: Any
    rows: Any  # the table's row of each edge
    notes: list[str]
    attributes: dict[str, Any]
    nodes: Any = None  # names that are nodes even without an edge
    is_reshaped: bool = True  # False if the edges are just the rows

    def draft(self) -> Draft:
        if self.nodes is None:
            draft = draft_from_names(self.tails, self.heads)
        else:  # a self-loop brings each node in, and is cut off again below
            tails = pa.concat_arrays([self.tails, self.nodes])
            heads = pa.concat_arrays([self.heads, self.nodes])
            draft = draft_from_names(tails, heads)
        draft.tails = draft.tails[: len(self.tails)]
        draft.heads = draft.heads[: len(self.tails)]
        draft.notes = self.notes + draft.notes
        draft.edge_attributes = self.attributes
        draft.is_guessed = True
        return draft


def draft_of(table: Table, options: ReadOptions) -> Draft:
    draft = edges_of(table, options).draft()
    draft.weighted = table.width > 2
    return draft


def edges_of(table: Table, options: ReadOptions, places: Places | None = None) -> Edges:
    """The edges of a table. `places` are the columns of their ends, if these are known."""
    if not (places or options.columns) and (other := of_other_shape(table)):
        return Edges(other.tails, other.heads, None, [other.note], {}, other.nodes)
    places = places or choose_endpoints(table, options.columns)
    ends = [table.text(place, None) for place in places]
    missing = _missing(ends)
    blanks_note = _fill_blanks(table, places, ends, missing, options)
    kept, notes = complete_rows(table, places, missing, options)
    is_absent, absence_note = absent_pairs(table, places, ends)
    nodes = None
    if is_absent is not None:
        nodes = pa.concat_arrays([end.filter(kept) for end in ends]).unique()
        kept = kept & ~is_absent
    is_whole = bool(kept.all())
    if is_whole:
        rows: Any = np.arange(len(kept), dtype=np.uint32)
    else:
        rows = np.flatnonzero(kept)
        ends = [end.take(rows) for end in ends]
    ends, split, split_note = split_lists(ends)
    if split is not None:
        rows = rows[split]
    return Edges(
        tails=ends[0],
        heads=ends[1],
        rows=rows,
        notes=[*notes, *filter(None, [blanks_note, absence_note, split_note])],
        attributes=_attributes(table, places, rows) if options.keeps_edges else {},
        nodes=nodes,
        is_reshaped=not is_whole or split is not None,
    )


def _fill_blanks(
    table: Table, places: Places, ends: list[Any], missing: list[Mask], options: ReadOptions
) -> str:
    """Fill those blanks of the left column that stand for the name above, and return a note.

    This changes `ends` and `missing`.
    """
    left = int(places[1] < places[0])
    is_blank = missing[left]
    if missing[1 - left].all() or not is_blank.any() or not are_repeats(ends[left], is_blank):
        return ""
    blanks = f"the blanks in column {table.title(places[left])}"
    if options.skip_incomplete:
        return f"this may be misread: {blanks} seem to repeat the name above"
    if not is_among(ends[left].filter(is_blank).fill_null(""), [""]).all():
        return ""
    ends[left] = filled_down(ends[left], is_blank)
    missing[left] = np.zeros_like(is_blank)
    return f"took {blanks} for the name above"


def _attributes(table: Table, places: Places, rows: Any) -> dict[str, Any]:
    """The other columns of these rows, by name."""
    attributes: dict[str, Any] = {}
    for place in range(table.width):
        if place in places:
            continue
        name = table.name(place)
        if not name or name in attributes:
            name = f"column {place + 1}"
        cells = table.text(place, None).take(rows)
        attributes[name] = LazyValues(partial(_values, cells, table.delimiter))
    return attributes


def _values(cells: Any, delimiter: str | None) -> dict[int, Any]:
    """A column's filled cells by row: as numbers if all plainly are, and otherwise as text."""
    filled = {row: cell for row, cell in enumerate(cells.to_pylist()) if cell}
    are_numbers = all(map(_PLAIN_NUMBER.fullmatch, filled.values()))
    if delimiter == ";":  # there, a point before three digits may separate thousands
        dotted = [cell for cell in filled.values() if "." in cell]
        are_numbers &= not dotted or not all(map(_MAY_BE_GROUPED.fullmatch, dotted))
    return {row: typed(cell) for row, cell in filled.items()} if are_numbers else filled


def complete_rows(
    table: Table, places: Places, missing: list[Mask], options: ReadOptions
) -> tuple[Mask, list[str]]:
    """The rows that have both nodes, and what to tell the user of the table."""
    lacking = missing[0] | missing[1]
    notes = []
    if table.width > 2:
        notes.append(f"took the edges from columns {' and '.join(map(table.title, places))}")
    if not lacking.any():
        return ~lacking, notes
    rows = counted(int(lacking.sum()), "incomplete row")
    if options.skip_incomplete and not lacking.all():
        return ~lacking, [*notes, f"skipped {rows}"]
    row = int(lacking.argmax())
    place = places[not missing[0][row]]
    cell = table.text(place, row + 1)[row].as_py()
    if not cell:
        cause = f"an edge needs two nodes, but column {table.title(place)} is empty."
    elif cell in SPREADSHEET_ERRORS:
        cause = f"{cell} is a spreadsheet error, not a node."
    else:
        cause = f"{cell} among numbered nodes stands for none."
    if lacking.all():
        raise TableError(f"{cause} No row has both.", row)
    raise TableError(f"{cause} {option('skip_incomplete', True)} drops the {rows}.", row)


def _missing(ends: list[Any]) -> list[Mask]:
    """For both endpoint columns, the rows that lack a node. NA does so only among numbers."""
    numbered = [as_mask(pc.ascii_is_decimal(end)) for end in ends]
    missing = [np.zeros(len(end), bool) for end in ends]
    others = []
    for end, is_numbered, is_missing in zip(ends, numbered, missing, strict=True):
        if not is_numbered.all():
            odd = end.filter(~is_numbered).fill_null("")
            is_missing[~is_numbered] = is_blank = is_among(odd, ["", *SPREADSHEET_ERRORS])
            others.append(odd.filter(~is_blank))
    has_numbered_rows = np.count_nonzero(numbered[0] & numbered[1]) >= _LEAST_NUMBERED_ROWS
    if has_numbered_rows and all(is_among(odd, PLACEHOLDERS).all() for odd in others):
        return [~is_numbered for is_numbered in numbered]
    return missing
