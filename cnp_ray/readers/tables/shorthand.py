"""Ways in which the two columns of an edge table may say more or less than one edge a row."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cnp_ray.readers.tables.cells import NO_EDGE, as_mask, is_among
from cnp_ray.readers.tables.model import Table

# Fewer blanks are more likely to be forgotten names than merged cells.
_LEAST_BLANKS = 3
_LEAST_BLANK_SHARE = 0.2
_ROWS_SEEN = 50_000  # a matrix in long form has a 0 by then, and other tables are spared a pass
_ZERO = r"^[+-]?0*[.,]?0*$"


def are_repeats(column: Any, is_blank: NDArray[np.bool_]) -> bool:
    """Whether the blanks of a column stand for the name above, as under merged cells.

    Then each name is written just once, at the top of its group.
    """
    if is_blank[0] or is_blank.sum() < max(_LEAST_BLANKS, _LEAST_BLANK_SHARE * len(column)):
        return False
    names = column.filter(~is_blank)
    return len(names.unique()) == len(names)


def filled_down(column: Any, is_blank: NDArray[np.bool_]) -> Any:
    return column.take(np.maximum.accumulate(np.where(is_blank, 0, np.arange(len(column)))))


def split_lists(ends: list[Any]) -> tuple[list[Any], Any, str]:
    """The ends with one name a cell, the row of each, and a note. `a` to `b; c` is two edges.

    A name may well hold a comma, so most of the pieces must also come up as whole names.
    """
    if not any(pc.any(pc.match_substring_regex(end[:5000], "[;,|]")).as_py() for end in ends):
        return ends, None, ""
    names = pa.concat_arrays(ends).unique()
    for mark in ";|,":
        has_lists = [pc.any(pc.match_substring(end, mark)).as_py() for end in ends]
        cells = names.filter(pc.match_substring(names, mark))
        pieces = _pieces(cells, mark)
        is_known = as_mask(pc.is_in(pieces.values, names))
        if not is_known.any():
            continue
        known = len(pieces.values.filter(is_known).unique()) / len(pieces.values.unique())
        is_whole = np.logical_and.reduceat(is_known, np.asarray(pieces.offsets)[:-1])
        example = repr(cells[int(is_whole.argmax())].as_py()[:60])
        is_marked = pc.all(pc.match_substring_regex(cells, r"^\[.*\]$")).as_py()
        are_lists = is_marked or (known > 0.5 and (is_whole.any() or mark != ","))
        if are_lists and not all(has_lists):
            side = has_lists.index(True)
            lists = _pieces(ends[side], mark)
            is_name = ~is_among(lists.values, [""])
            rows = np.asarray(pc.list_parent_indices(lists))[is_name]
            pieces = lists.values.filter(is_name)
            others = ends[1 - side].take(rows)
            both = [others, pieces] if side else [pieces, others]
            return both, rows, f"took cells such as {example} for several nodes"
        if is_whole.any():
            return ends, None, f"took {example} for one name, though its parts are nodes too"
    return ends, None, ""


def _pieces(cells: Any, mark: str) -> Any:
    lists = pc.split_pattern(cells, mark)
    return pa.ListArray.from_arrays(lists.offsets, pc.utf8_trim(lists.values, " []'\""))


def _are_zero(values: Any) -> NDArray[np.bool_]:
    filled = values.fill_null("")
    return as_mask(pc.match_substring_regex(filled, _ZERO)) | is_among(filled, NO_EDGE)


def absent_pairs(table: Table, places: tuple[int, int], ends: list[Any]) -> tuple[Any, str]:
    """The rows that stand for no edge, or None, and a note.

    A matrix in long form has a row for every pair, and 0 for no edge. If only some pairs have a
    row, a weight of 0 may still be an edge.
    """
    others = [
        at
        for at in range(table.width)
        if at not in places and (at or table.name(at) or not table.names)
    ]
    if len(others) != 1:
        return None, ""
    if not _are_zero(table.text(others[0], _ROWS_SEEN)).any():
        return None, ""
    values = table.text(others[0], None)
    title = table.title(others[0])
    if (is_zero := _are_zero(values)).all():
        return None, ""
    if _has_every_pair(ends):
        return is_zero, f"took a row with 0 or nothing in column {title} for no edge"
    zeros = np.count_nonzero(is_zero & as_mask(pc.match_substring(values, "0")))
    is_weight = re.fullmatch("(?i)weight|value|count|freq|n|flow|tie", table.name(others[0]))
    if zeros and is_weight:
        return None, f"kept the {zeros:,} edges with 0 in column {title}"
    return None, ""


def _has_every_pair(ends: list[Any]) -> bool:
    """Whether there is a row for each two nodes, or for each two from different columns."""
    encoded = pa.concat_arrays(ends).dictionary_encode()
    node_count = len(encoded.dictionary)
    tails, heads = np.split(np.asarray(encoded.indices.fill_null(0), np.int64), 2)
    sides = [len(np.unique(tails)), len(np.unique(heads))]
    all_pairs = node_count * (node_count - 1) // 2
    pairs_across = sides[0] * sides[1]
    if node_count <= 3 or (len(tails) < all_pairs and len(tails) != pairs_across):
        return False
    keys = np.minimum(tails, heads) << 32 | np.maximum(tails, heads)
    pairs = len(np.unique(keys[tails != heads]))
    has_two_modes = min(sides) > 2 and sum(sides) == node_count
    return pairs == all_pairs or (has_two_modes and pairs == pairs_across)
