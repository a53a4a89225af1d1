"""Takes the row and the column of totals off a labelled matrix."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from cnp_ray.readers.tables.cells import TOTALS, is_number
from cnp_ray.readers.tables.rows import Rows

_LARGEST = 3000  # rows. The sums are checked in Python, which a larger matrix would wait for
_MOST_TITLES = 3


def without_totals(rows: Rows) -> tuple[Rows, list[str]]:
    """The rows without a last row and a last column that hold the others' sums, and a note.

    A node may be called Total, so the sums must be right. Under any other name, both must be there.
    """
    width = int(rows.widths().max())
    if not (3 < width <= _LARGEST and -2 <= len(rows) - width <= _MOST_TITLES + 1):
        return rows, []
    top = int(np.argmax(rows.widths() >= width - 1))
    last_row = rows.row(len(rows) - 1)
    last_column = rows.after(top + 1).column(width - 1)
    is_named = [name.lower() in TOTALS for name in (last_row[0], rows.row(top)[-1])]
    corner = _values([last_row], width)[0]
    if not len(last_column) or not (any(is_named) or (corner[-1] > 0 and _is_sum(corner))):
        return rows, []
    cells = rows.cells.to_pylist()
    values = _values(cells[top + 1 :], width)
    has_row = _is_sum(values.T)
    has_column = _is_sum(values)
    if not (has_row and has_column and corner[-1] > 0):
        has_row = has_row and is_named[0]
        has_column = has_column and is_named[1]
    if has_column:
        cells[top:] = [cells[top][:-1], *(row[: width - 1] for row in cells[top + 1 :])]
    kept = replace(rows, cells=pa.array(cells, rows.cells.type)).first(len(rows) - has_row)
    return kept, ["left out the matrix's totals"] if has_row or has_column else []


def _values(rows: list[list[str]], width: int) -> Any:
    """The numbers after each row's label. Any other cell counts as 0."""
    values = np.zeros((len(rows), width - 1))
    for row, cells in zip(values, rows, strict=True):
        row[: len(cells) - 1] = [
            float(c.replace(",", ".")) if is_number(c) else 0 for c in cells[1:]
        ]
    return values


def _is_sum(values: Any) -> bool:
    """Whether the last value along the last axis is the sum of the others, but for rounding.

    The corner, where the row and the column of totals meet, may be empty.
    """
    with np.errstate(all="ignore"):
        fits = np.isclose(values[..., :-1].sum(-1), values[..., -1], rtol=0.01)
    return bool(fits[:-1].all() and (fits[-1] or not values[-1, -1]) if fits.ndim else fits)
