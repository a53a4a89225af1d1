"""An adjacency matrix as CSV, with labels on top, at the side, on both or on neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray.readers.draft import Draft, numbered
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.cells import NO_EDGE, ONES, ZEROS, as_mask, is_among, is_number
from cnp_ray.readers.tables.headings import Pairing, pairings
from cnp_ray.readers.tables.rows import Rows, split_rows
from cnp_ray.readers.tables.totals import without_totals

EXTENSIONS: tuple[str, ...] = ()

_LARGEST_MATRIX = 100_000  # rows


@dataclass
class _Layout:
    body: Rows
    top: list[str] | None = None
    side: list[str] | None = None
    notes: Sequence[str] = ()


def _layout(source: Source) -> _Layout | None:
    rows = split_rows(source)
    while len(rows) > 1 and (len(rows.row(0)) == 1 or rows.row(0)[0].startswith(("# ", "% "))):
        rows = rows.after(1)  # a title or a comment
    if len(rows) < 2:
        return None
    while rows.widths().min() > 1 and is_among(rows.column(0), [""]).all():  # a sheet's margin
        rows = replace(rows, cells=pc.list_slice(rows.cells, 1))
    rows, notes = without_totals(rows)
    for start in range(min(4, len(rows) - 1)):
        top = rows.row(start)
        body = rows.after(start + 1)
        side = body.column(0).to_pylist()
        if len(top) == len(side):  # no corner cell, so the rows must be longer than the header
            is_header = body.widths().max() > len(top)
        else:
            is_header = len(top) == len(side) + 1 and not is_number(top[0])
        is_below_titles = (rows.widths()[:start] < len(top)).all()
        if is_header and is_below_titles and (columns := _matched(top[-len(side) :], side, body)):
            return _Layout(body, columns, side, notes)
    top = rows.row(0)
    body = rows.after(1)
    widths = rows.widths()
    if (widths == len(rows)).all() and all(map(is_number, top)):
        return _Layout(rows)
    if (widths == len(body)).all() and top[0] and not _names_endpoints(top):
        return _Layout(body, top)
    if (widths == len(rows) + 1).all() and not is_number(top[0]):
        return _Layout(rows, side=rows.column(0).to_pylist())
    return None


def _matched(top: list[str], side: list[str], body: Rows) -> list[str] | None:
    """The row label that belongs to each column, or None if the two sets of labels differ.

    R spells the columns for the rows 1 and `a b` as X1 or V1, and a.b.
    """

    def as_in_r(name: str) -> str:
        return re.sub(r"^[XV](?=\d)", "", re.sub(r"\W", ".", name))

    # R's table of three edges with weights has columns V1 to V3, and rows 1 to 3, too.
    is_hollow = len(side) > 4 or all(
        "".join(body.row(row)[row + 1 : row + 2]) in [*ZEROS, "NA"] for row in range(len(side))
    )
    for key in (str, str.casefold, as_in_r) if is_hollow else (str, str.casefold):
        spelling = {key(name): name for name in side}
        if sorted(columns := [spelling.get(key(name), "") for name in top]) == sorted(side):
            return columns
    return None


def _names_endpoints(top: list[str]) -> bool:
    return any(pairing > Pairing.HINTED for pairing in pairings(top).values())


def recognises(source: Source) -> bool:
    if source.options.columns or source.data.count(b"\n") > _LARGEST_MATRIX:
        return False
    if (layout := _layout(source)) is None:
        return False
    entries = _entries(layout)[0]
    is_binary = is_among(entries, ZEROS + ONES)
    is_absent = is_among(entries, NO_EDGE)
    numeric = is_binary | is_absent | as_mask(pc.match_substring_regex(entries, r"^[+-]?[.,]?\d"))
    if layout.top and layout.side:
        is_numeric = 2 * numeric.sum() >= len(numeric)
        has_corner = not split_rows(source).row(0)[0]
        return bool(is_numeric and (has_corner or len(layout.top) > 2 or is_binary.all()))
    # With few rows, an edge list can be square by chance.
    size = len(layout.body)
    return bool(size > 2 and (is_binary.all() or (size > 4 and numeric.all())))


def _entries(layout: _Layout) -> tuple[pa.Array, np.ndarray, np.ndarray]:
    """The cells that are not labels, with their rows and columns."""
    widths = layout.body.widths()
    rows = np.repeat(np.arange(len(widths)), widths)
    columns = np.arange(len(rows)) - np.repeat(np.cumsum(widths) - widths, widths)
    columns -= layout.side is not None
    cells = layout.body.cells.flatten().filter(columns >= 0)
    return cells, rows[columns >= 0], columns[columns >= 0]


def read(source: Source) -> Draft:
    if (layout := _layout(source)) is None:
        raise source.error(
            "this is not a square matrix with the same labels on rows and columns.", 1
        )
    body = layout.body
    labels = layout.top or layout.side or numbered(len(body), 1)
    index = {label: place for place, label in enumerate(labels)}
    if len(index) < len(labels) or "" in index:
        raise source.error("the matrix's labels are not all present and distinct.", body.lines[0])
    cells, rows, columns = _entries(layout)
    filled = ~is_among(cells, NO_EDGE)
    draft = Draft(labels, lists_both_ways=True, notes=list(layout.notes))
    for cell, row, column in zip(
        cells.filter(filled).to_pylist(), rows[filled], columns[filled], strict=True
    ):
        node = index[layout.side[row]] if layout.side else row
        line = body.lines[row]
        if column >= len(labels):
            raise source.error(f"this row is longer than the {len(labels)} columns.", line)
        if cell not in ONES and not is_number(cell):
            if node == column:  # the diagonal is often marked
                continue
            raise source.error(f"expected a number, or 0 for no edge, found {cell[:40]!r}.", line)
        if cell in ONES or source.number(cell, line):
            draft.add_edge(node, column)
            draft.weighted |= cell not in ONES
    return draft
