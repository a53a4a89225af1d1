"""Finds a text's table below its comments, title and header."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import option
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.cells import are_numbers, as_mask, is_number
from cnp_ray.readers.tables.comments import without_comments
from cnp_ray.readers.tables.delimiters import COMMENT_MARKS
from cnp_ray.readers.tables.endpoints import choose_endpoints
from cnp_ray.readers.tables.header import is_header, is_numbering, names_endpoints, recurs
from cnp_ray.readers.tables.headings import pairings
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.rows import Rows, split_rows

LONGEST_PREAMBLE = 12


def header_advice() -> str:
    """How the user can settle whether a first row is a header."""
    is_header, is_edge = option("header", True), option("header", False)
    return f"Pass {is_header} if it is no edge, or {is_edge} if it is one."


@dataclass
class Found:
    body: Rows
    names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def find_table(source: Source) -> Found:
    rows, comment = split_rows(source), list[str]()
    if any(mark[0].encode() in source.data for mark in COMMENT_MARKS):
        rows, comment = without_comments(rows)
    if not len(rows):
        raise source.error("there are only comments, and no edges.", 1)
    width = rows.first(1000).usual_width()
    is_telling = len(comment) == width and (pairings(comment) or _is_asked_for(source, comment))
    if source.options.header is False:
        return Found(rows, comment if is_telling else [])
    if is_telling and not source.options.header and not _starts_with_names(source, rows):
        return Found(rows, comment)
    start, has_header = _first_table_row(source, rows, width)
    found = Found(rows.after(start + has_header))
    if start:
        found.notes.append(f"skipped the title above line {rows.lines[start]}")
    if has_header:
        _take_header(source, found, rows.row(start), rows.lines[start])
    return found


def _starts_with_names(source: Source, rows: Rows) -> bool:
    cells, later = rows.row(0), rows.after(1)
    return _is_asked_for(source, cells) or names_endpoints(cells, later)


def _is_asked_for(source: Source, cells: list[str]) -> bool:
    asked = {name.lstrip("#% ").lower() for name in source.options.columns or ()}
    return not all(map(str.isdecimal, asked)) and asked <= {cell.lower() for cell in cells}


def _take_header(source: Source, found: Found, cells: list[str], line: int) -> None:
    if not (source.options.header or pairings(cells)):
        found.notes.append(f"took line {line} for a header")
    repeats = np.ones(len(found.body), bool)  # files joined end to end repeat it
    for place, name in enumerate(cells[:3]):
        repeats &= as_mask(pc.equal(found.body.column(place), name))
    if not is_numbering(cells):
        found.body = found.body.where(~repeats)
    elif not source.options.header and "0" not in (source.options.columns or ()):
        return  # as names, these would only get in the way of --columns 1,2
    found.names = [""] * _has_row_names(source, cells, found.body) + cells


def _first_table_row(source: Source, rows: Rows, width: int) -> tuple[int, bool]:
    """The place of the first row below any title, and whether that row is a header."""
    top = [rows.after(place) for place in range(min(len(rows), LONGEST_PREAMBLE))]
    for place, rest in enumerate(top):
        cells, later = rest.row(0), rest.after(1)
        if _starts_with_names(source, rest):
            return place, True
        if len(cells) > 1 and (all(map(is_number, cells[:2])) or recurs(cells, later)):
            break
    for place, rest in enumerate(top):
        cells, later = rest.row(0), rest.after(1)
        if _has_row_names(source, cells, later):
            return place, True
        if len(later) and _is_title(cells, later, width):
            continue
        if (verdict := source.options.header or is_header(cells, later)) is None:
            shown = ", ".join(repr(cell[:40]) for cell in cells[:5])
            cause = f"cannot tell whether {shown} is a header. {header_advice()}"
            raise source.error(cause, rows.lines[place])
        return place, verdict
    raise source.error("no table of edges starts in the first lines.", rows.lines[0])


def _has_row_names(source: Source, cells: list[str], later: Rows) -> bool:
    """Whether each row but the header begins with its number, as R's write.table has it."""
    if len(cells) < 2 or not len(later) or any(map(is_number, cells)):
        return False
    sample = later.first(1000)
    firsts = sample.column(0)
    if (sample.widths() != len(cells) + 1).any() or len(firsts.unique()) < len(firsts):
        return False
    if not pc.all(pc.ascii_is_decimal(firsts)).as_py():
        return False
    line = "".join(source.head[later.lines[0] - 1 :][:1])
    if line.startswith('"') and not any("." in cell for cell in sample.row(0)[2:3]):
        return True
    try:  # it may as well be a header that leaves the weights unnamed
        return 0 not in choose_endpoints(later.as_table([]), None)
    except TableError:
        return False


def _is_title(cells: list[str], later: Rows, width: int) -> bool:
    if sum(map(bool, cells)) == 1:
        is_count = len(cells) == 1 and cells[0].isdecimal() and cells[0] in _sizes(later)
        return width > 1 and (is_count or not recurs(cells[:1], later))
    if all(map(is_number, cells[:2])) or recurs(cells, later):
        return False
    if len(cells) != width and len(cells) not in later.widths()[LONGEST_PREAMBLE:]:
        return not is_number(cells[-1]) or are_numbers(later.below_any_header().column(0))
    next_is_header = len(later) > 1 and not any(map(is_number, later.row(0)))
    return next_is_header and all(are_numbers(later.after(1).column(place)) for place in (0, 1))


def _sizes(rows: Rows) -> tuple[str, str]:
    """The numbers of edges and of nodes."""
    nodes = pc.count_distinct(pa.concat_arrays([rows.column(0), rows.column(1)]))
    return str(len(rows)), str(nodes)
