"""Tells comments from rows whose first node starts with # or %."""

import numpy as np
import pyarrow.compute as pc

from cnp_ray.readers.tables.cells import SPREADSHEET_ERRORS, are_numbers, as_mask, is_among
from cnp_ray.readers.tables.delimiters import COMMENT_MARKS
from cnp_ray.readers.tables.header import recurs
from cnp_ray.readers.tables.rows import Rows

_LEADING_SEEN = 12


def without_comments(rows: Rows) -> tuple[Rows, list[str]]:
    """The rows that are not comments, and the last comment above them: it may be a header."""
    firsts = rows.column(0)
    marked = np.logical_or.reduce([as_mask(pc.starts_with(firsts, m)) for m in COMMENT_MARKS])
    marked[marked] = ~is_among(firsts.filter(marked), SPREADSHEET_ERRORS)
    if not marked.any():
        return rows, []
    leading = _leading(marked)
    plain = rows.after(leading).where(~marked[leading:])
    if not are_numbers(plain.below_any_header().first(1000).column(0)):
        marked &= ~_are_hashtag_edges(rows, plain, marked)
        leading, plain = _leading(marked), rows.where(~marked)
    last = [cell.lstrip("#% ") for cell in rows.row(leading - 1)] if leading else []
    return plain, last[1:] if last[:1] == [""] else last


def _leading(marked: np.ndarray) -> int:
    return len(marked) if marked.all() else int(marked.argmin())


def _are_hashtag_edges(rows: Rows, plain: Rows, marked: np.ndarray) -> np.ndarray:
    """Flags the rows that begin with # but are edges: among words, #word may be a node."""
    widths = np.unique(plain.below_any_header().widths() if len(plain) else [2, 3])
    firsts = rows.column(0)
    likely = marked & np.isin(rows.widths(), widths)
    likely &= as_mask(pc.match_substring_regex(firsts, r"^[#%][^\s#%]"))
    switched_off = pc.is_in(pc.utf8_slice_codeunits(firsts, 1), plain.cells.flatten())
    likely &= ~as_mask(switched_off)
    for place in np.flatnonzero(likely[: min(_leading(marked), _LEADING_SEEN)]).tolist():
        cells = rows.row(place)
        if recurs(cells, rows.after(place + 1)) or all(c.startswith("#") for c in cells[:2]):
            break
        likely[place] = False
    return likely
