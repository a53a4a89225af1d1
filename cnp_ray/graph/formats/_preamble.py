"""Tells a table's edges from the comments, titles and header above and among them.

A header taken for an edge would go unnoticed, so where the evidence is silent this asks.
"""

import re
import statistics
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray.graph.formats._columns import are_numbers, usual_columns
from cnp_ray.graph.formats._rows import COMMENT_MARKS, Rows, as_mask, is_number
from cnp_ray.graph.source import Source

LONGEST_PREAMBLE = 12
SPREADSHEET_ERRORS = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"]
ASK_HEADER = "Pass --header if it is no edge, or --no-header if it is one."


@dataclass
class Table:
    body: Rows
    names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def find_table(source: Source, rows: Rows) -> Table:
    has_marks = any(mark[0].encode() in source.data for mark in COMMENT_MARKS)
    rows, last_comment = _without_comments(rows) if has_marks else (rows, [])
    if not len(rows):
        raise source.error("there are only comments, and no edges.", 1)
    width = statistics.mode(
        rows.first(1000).widths()[::-1].tolist()
    )  # among equals, the lowest row's
    commented = last_comment if len(last_comment) == width else []
    if source.options.header is False:
        return Table(rows, commented if _names_columns(source, commented) else [])
    if _names_columns(source, commented) and not _names_columns(source, rows.row(0)):
        return Table(rows, commented)
    start, has_header = _first_table_row(source, rows, width)
    table = Table(rows.after(start + has_header), rows.row(start) if has_header else [])
    if start:
        table.notes.append(f"skipped the title above line {rows.lines[start]}")
    if has_header and not usual_columns(table.names) and not source.options.header:
        table.notes.append(f"took line {rows.lines[start]} for a header")
    if has_header and len(table.body):  # files joined end to end repeat it
        repeats = np.ones(len(table.body), bool)
        for place, name in enumerate(table.names[:3]):
            repeats &= as_mask(pc.equal(table.body.column(place), name))
        table.body = table.body.where(~repeats)
    return table


def _without_comments(rows: Rows) -> tuple[Rows, list[str]]:
    """The other rows, and the last comment above them, which may name the columns."""
    firsts = rows.column(0)
    marked = np.logical_or.reduce([as_mask(pc.starts_with(firsts, m)) for m in COMMENT_MARKS])
    marked[marked] = ~as_mask(pc.is_in(firsts.filter(marked), pa.array(SPREADSHEET_ERRORS)))
    if not marked.any():
        return rows, []
    leading = len(rows) if marked.all() else int(marked.argmin())
    plain = rows.after(leading).where(~marked[leading:])
    if not (len(plain) and are_numbers(plain.after(int(len(plain) > 1)).first(1000).column(0))):
        marked &= ~_are_hashtag_edges(rows, plain, marked, leading)
        leading = len(rows) if marked.all() else int(marked.argmin())
        plain = rows.where(~marked)
    last = [cell.lstrip("#% ") for cell in rows.row(leading - 1)] if leading else []
    return plain, last[1:] if last[:1] == [""] else last


def _are_hashtag_edges(rows: Rows, plain: Rows, marked: np.ndarray, leading: int) -> np.ndarray:
    """Among names that are not numbers, #word may be a node rather than a comment."""
    widths = np.unique(plain.after(int(len(plain) > 1)).widths() if len(plain) else [2, 3])
    firsts = rows.column(0)
    likely = marked & np.isin(rows.widths(), widths)
    likely &= as_mask(pc.match_substring_regex(firsts, r"^[#%][^\s#%]"))
    switched_off = pc.is_in(pc.utf8_slice_codeunits(firsts, 1), plain.cells.flatten())
    likely &= ~as_mask(switched_off)
    for place in np.flatnonzero(likely[: min(leading, LONGEST_PREAMBLE)]).tolist():
        cells = rows.row(place)
        if _recurs(cells, rows.after(place + 1)) or all(c.startswith("#") for c in cells[:2]):
            break
        likely[place] = False
    return likely


def _names_columns(source: Source, cells: list[str]) -> bool:
    asked = {name.lstrip("#% ").lower() for name in source.options.columns or ()}
    by_name = asked and not all(name.isdecimal() for name in asked)
    return bool(usual_columns(cells) or (by_name and asked <= {cell.lower() for cell in cells}))


def _recurs(cells: list[str], later: Rows, places: tuple[int, int] = (0, 1)) -> bool:
    """Whether either endpoint of this row is an endpoint in a later, different row."""
    ends = [cells[place] for place in places if place < len(cells)]
    if not len(later):
        return False
    columns = [later.column(place) for place in places]
    found = [as_mask(pc.is_in(column, pa.array(ends, column.type))) for column in columns]
    same = [as_mask(pc.equal(column, end)) for column, end in zip(columns, ends, strict=False)]
    return bool(((found[0] | found[1]) & ~(same[0] & same[-1] & (len(ends) == 2))).any())


def _first_table_row(source: Source, rows: Rows, width: int) -> tuple[int, bool]:
    """Its place, and whether it is a header."""
    top = [rows.row(place) for place in range(min(len(rows), LONGEST_PREAMBLE))]
    for place, cells in enumerate(top):
        later = rows.after(place + 1)
        if _names_columns(source, cells):
            places = usual_columns(cells) or (0, 1)
            may_be_nodes = cells[places[0]][-1:] in ("1", "a", "A")  # node1 and node2, say
            if source.options.header or not (may_be_nodes and _recurs(cells, later, places)):
                return place, True
            break
        if len(cells) > 1 and (all(map(is_number, cells[:2])) or _recurs(cells, later)):
            break
    for place, cells in enumerate(top):
        later = rows.after(place + 1)
        if len(later) and _is_title(cells, later, width):
            continue
        return place, bool(source.options.header) or _is_header(
            source, cells, later, rows.lines[place]
        )
    raise source.error("no table of edges starts in the first lines.", rows.lines[0])


def _is_title(cells: list[str], later: Rows, width: int) -> bool:
    if sum(map(bool, cells)) == 1:
        is_count = len(cells) == 1 and cells[0].isdecimal() and cells[0] in _sizes(later)
        return width > 1 and (is_count or not _recurs(cells[:1], later))
    if all(map(is_number, cells[:2])) or _recurs(cells, later):
        return False
    if len(cells) != width and len(cells) not in later.widths()[LONGEST_PREAMBLE:]:
        return not is_number(cells[-1]) or are_numbers(later.after(int(len(later) > 1)).column(0))
    next_is_header = len(later) > 1 and not any(map(is_number, later.row(0)))
    return next_is_header and all(are_numbers(later.after(1).column(place)) for place in (0, 1))


def _sizes(rows: Rows) -> tuple[str, str]:
    """The numbers of edges and of nodes."""
    nodes = pc.count_distinct(pa.concat_arrays([rows.column(0), rows.column(1)]))
    return str(len(rows)), str(nodes)


def _is_header(source: Source, cells: list[str], later: Rows, line: int) -> bool:
    ends = cells[:2]
    if len(cells) > 2 and not cells[0]:  # the unnamed row numbers of pandas and R
        return True
    if not len(later) or len(cells) < 2 or all(map(is_number, ends)):
        return False
    if _recurs(cells, later):  # a header only if a column of weights has a word on top
        is_word = len(cells) > 2 and cells[2].lower() not in ("", "na", "nan", "null", "inf")
        return is_word and cells[2][0].isalpha() and are_numbers(later.column(2))
    numeric = [place for place in range(min(len(cells), 20)) if are_numbers(later.column(place))]
    if numeric and not any(is_number(cells[place]) for place in numeric):
        return True
    if numeric and all(is_number(cells[place]) for place in numeric):
        return False
    names = [name or "" for place in (0, 1) for name in later.column(place)[:500].to_pylist()]
    pair = re.fullmatch(r"(?i)(.+)(?:1\n\1[2]|a\n\1b)", "\n".join(ends))  # gene1 and gene2
    is_new_pair = pair is not None and not any(name.startswith(pair[1]) for name in names)
    if is_new_pair and (len(ends[0]) > 3 or ends[0] == "V1"):  # R calls columns V1 and V2
        return True
    may_be_header = is_new_pair or "".join(ends).lower() in ("uv", "ij", "xy")
    shapes = set(map(_shape, names))
    is_code = len(shapes) == 1 or all("9" in _shape(end) for end in ends)
    if is_code and not may_be_header and all(_shape(end) in shapes for end in ends):
        return False
    raise source.error(
        f"cannot tell whether {ends[0][:40]!r}, {ends[1][:40]!r} is a header. {ASK_HEADER}", line
    )


def _shape(name: str) -> str:
    """YLR197W and YDL014W have one shape."""
    return re.sub(r"\d+", "9", re.sub("[A-Z]", "A", re.sub("[a-z]", "a", name)))
