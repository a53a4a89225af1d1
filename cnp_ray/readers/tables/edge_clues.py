"""How the rows of a table of edges are told from its comments, title and header."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import option
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.cells import Mask, are_numbers, as_mask, is_number
from cnp_ray.readers.tables.delimiters import COMMENT_MARKS
from cnp_ray.readers.tables.endpoints import choose_endpoints
from cnp_ray.readers.tables.header import is_header, names_endpoints, recurs
from cnp_ray.readers.tables.headings import pairings
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.preamble import (
    LONGEST_PREAMBLE,
    Top,
    has_row_names,
    is_numbering,
    leading_count,
)
from cnp_ray.readers.tables.rows import Rows


def header_advice() -> str:
    """How the user can settle whether a first row is a header."""
    if_header = option("header", True)
    if_edge = option("header", False)
    return f"Pass {if_header} if it is no edge, or {if_edge} if it is one."


class EdgeClues:
    """The `Clues` of a file of edges. Its nodes are unknown, but their names recur."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._options = source.options
        # Most large files have no comments, and one byte is found much faster than a row.
        self.comment_marks = tuple(
            mark for mark in COMMENT_MARKS if mark[0].encode() in source.data
        )

    def are_data(self, rows: Rows, is_marked: Mask) -> Mask:
        """Flags the rows that begin with # but are edges: among words, #word may be a node."""
        plain = rows.where(~is_marked)
        if are_numbers(plain.below_any_header().sample().column(0)):
            return np.zeros_like(is_marked)
        widths = np.unique(plain.below_any_header().widths() if len(plain) else [2, 3])
        firsts = rows.column(0)
        is_edge = is_marked & np.isin(rows.widths(), widths)
        is_edge &= as_mask(pc.match_substring_regex(firsts, r"^[#%][^\s#%]"))
        is_commented_out = pc.is_in(pc.utf8_slice_codeunits(firsts, 1), plain.cells.flatten())
        is_edge &= ~as_mask(is_commented_out)
        above = min(leading_count(is_marked), LONGEST_PREAMBLE)
        for place in np.flatnonzero(is_edge[:above]).tolist():
            cells = rows.row(place)
            if recurs(cells, rows.after(place + 1)) or all(c.startswith("#") for c in cells[:2]):
                break
            is_edge[place] = False
        return is_edge

    def top(self, rows: Rows, comment: list[str]) -> Top:
        width = rows.sample().usual_width()
        if len(comment) != width or not (pairings(comment) or self._is_asked_for(comment)):
            comment = []
        if self._options.header is False:
            return Top(0, comment)
        if comment and not self._options.header and not self._starts_with_names(rows):
            return Top(0, comment)
        start, has_header = self._first_table_row(rows, width)
        notes = [f"skipped the title above line {rows.lines[start]}"] if start else []
        if not has_header:
            return Top(start, [], notes=tuple(notes))
        names = rows.row(start)
        if not (self._options.header or pairings(names)):
            notes.append(f"took line {rows.lines[start]} for a header")
        is_wanted = self._options.header or "0" in (self._options.columns or ())
        if is_numbering(names) and not is_wanted:
            names = []  # they would only get in the way of --columns 1,2
        return Top(start + 1, names, start, tuple(notes))

    def has_row_names(self, names: list[str], sample: Rows) -> bool:
        firsts = sample.column(0)
        if any(map(is_number, names)) or len(firsts.unique()) < len(firsts):
            return False
        if not pc.all(pc.ascii_is_decimal(firsts)).as_py():
            return False
        first_line = "".join(self._source.head[sample.lines[0] - 1 :][:1])
        if first_line.startswith('"') and "." not in sample.row(0)[2]:
            return True
        try:  # it may as well be a header that leaves the weights unnamed
            return 0 not in choose_endpoints(sample.as_table([]), None)
        except TableError:
            return False

    def _starts_with_names(self, rows: Rows) -> bool:
        cells = rows.row(0)
        return self._is_asked_for(cells) or names_endpoints(cells, rows.after(1))

    def _is_asked_for(self, cells: list[str]) -> bool:
        """Whether a row has the headings that the user gave as `columns`."""
        asked = {name.lstrip("#% ").lower() for name in self._options.columns or ()}
        return not all(map(str.isdecimal, asked)) and asked <= {cell.lower() for cell in cells}

    def _first_table_row(self, rows: Rows, width: int) -> tuple[int, bool]:
        """The place of the first row below any title, and whether that row is a header."""
        places = range(min(len(rows), LONGEST_PREAMBLE))
        for place in places:
            if self._starts_with_names(rows.after(place)):
                return place, True
            cells = rows.row(place)
            if len(cells) > 1 and _is_plainly_an_edge(cells, rows.after(place + 1)):
                break
        for place in places:
            cells = rows.row(place)
            later = rows.after(place + 1)
            if has_row_names(cells, later, self):
                return place, True
            if len(later) and _is_title(cells, later, width):
                continue
            verdict = self._options.header or is_header(cells, later)
            if verdict is None:
                shown = ", ".join(repr(cell[:40]) for cell in cells[:5])
                cause = f"cannot tell whether {shown} is a header. {header_advice()}"
                raise self._source.error(cause, rows.lines[place])
            return place, verdict
        raise self._source.error("no table of edges starts in the first lines.", rows.lines[0])


def _is_plainly_an_edge(cells: list[str], later: Rows) -> bool:
    return all(map(is_number, cells[:2])) or recurs(cells, later)


def _is_title(cells: list[str], later: Rows, width: int) -> bool:
    if sum(map(bool, cells)) == 1:
        is_count = len(cells) == 1 and cells[0].isdecimal() and cells[0] in _sizes(later)
        return width > 1 and (is_count or not recurs(cells[:1], later))
    if _is_plainly_an_edge(cells, later):
        return False
    if len(cells) != width and len(cells) not in later.widths()[LONGEST_PREAMBLE:]:
        return not is_number(cells[-1]) or are_numbers(later.below_any_header().column(0))
    next_is_header = len(later) > 1 and not any(map(is_number, later.row(0)))
    return next_is_header and all(are_numbers(later.after(1).column(place)) for place in (0, 1))


def _sizes(rows: Rows) -> tuple[str, str]:
    """The numbers of edges and of nodes."""
    nodes = pc.count_distinct(pa.concat_arrays([rows.column(0), rows.column(1)]))
    return str(len(rows)), str(nodes)
