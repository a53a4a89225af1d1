"""Whether a row is a header or an edge.

A header taken for an edge would go unnoticed, so where the evidence is silent this says so.
"""

import os
import re

import numpy as np

from cnp_ray.readers.tables.cells import NO_VALUE, is_among, is_number
from cnp_ray.readers.tables.headings import Pairing, pairings
from cnp_ray.readers.tables.preamble import is_copy_of, is_numbering
from cnp_ray.readers.tables.rows import Rows

_COLUMNS_SEEN = 20  # further ones cost time, and hardly ever change the verdict
_QUANTITY = r"^[+-]?[.,]?[0-9][0-9.,:/TZ +-]*([eE][+-]?[0-9]+)?$"  # a number, date or time


def names_endpoints(cells: list[str], later: Rows) -> bool:
    """Whether a row's cells are names for an edge's ends, such as source and target.

    node1 and node2 count too, unless later rows have nodes of those names.
    """
    return any(
        pairing == Pairing.BARE or (pairing > Pairing.HINTED and not recurs(cells, later, places))
        for places, pairing in pairings(cells).items()
    )


def recurs(cells: list[str], later: Rows, places: tuple[int, ...] = (0, 1)) -> bool:
    """Whether a cell in these places comes up there again, in a later and different row."""
    names = [cells[place] for place in places if place < len(cells) and cells[place]]
    if not names or not len(later):
        return False
    has_name = np.logical_or.reduce([is_among(later.column(place), names) for place in places])
    if len(cells) > 1:
        has_name &= ~is_copy_of(cells, later)
    return bool(has_name.any())


def is_header(cells: list[str], later: Rows) -> bool | None:
    """Whether a row is a header, given the `later` rows. None if that cannot be told."""
    if not len(later) or len(cells) < 2:
        return False
    below = [_values(later, place) for place in range(min(len(cells), _COLUMNS_SEEN))]
    if len(cells) > 2 and not cells[0] and below[0]:  # the unnamed row numbers of pandas and R
        return True
    if is_numbering(cells):
        return _is_header_of_numbers(cells, later, below)
    is_word = [
        not re.match(_QUANTITY, cell) and not (place < 2 and recurs(cells, later))
        for place, (cell, values) in enumerate(zip(cells, below, strict=False))
        if values and all(re.match(_QUANTITY, value) for value in values)
        if cell not in NO_VALUE and cell.lower() not in ("na", "null", "inf")
    ]
    if is_word and (all(is_word) or not any(is_word)):
        return is_word[0]
    if all(map(is_number, cells[:2])) or recurs(cells, later):
        return False
    if any(recurs(cells, later, (place,)) for place in range(2, len(below))):
        return False
    return _is_header_by_shape(cells, below)


def _values(rows: Rows, place: int) -> list[str]:
    column = rows.sample().column(place).drop_null()
    return column.filter(~is_among(column, NO_VALUE)).to_pylist()


def _is_header_of_numbers(cells: list[str], later: Rows, below: list[list[str]]) -> bool | None:
    """Whether the row `0,1` is pandas' header.

    It is also the commonest first edge, so it needs a column in which it is out of place.
    """
    verdict: bool | None = False
    for place, values in enumerate(below):
        if not values or recurs(cells, later, (0, 1) if place < 2 else (place,)):
            continue
        whole = [int(value) for value in values if value.isdecimal() and len(value) < 40]
        if not whole and later.delimiter != " " and (len(values) > 2 or not is_number(values[0])):
            return True
        if len(whole) > 2 and min(whole) > 20 and later.delimiter == ",":
            verdict = None
    return verdict


def _is_header_by_shape(cells: list[str], below: list[list[str]]) -> bool | None:
    """Whether a row of words is a header, judged by how its cells and those `below` are spelled."""
    filled = [place for place, values in enumerate(below) if values]
    hinted = next(iter(pairings(cells[: len(below)])), None)
    places = hinted or filled[:2]
    ends = [cells[place] for place in places]
    names = [name for place in places for name in below[place]]
    shapes = set(map(_shape, names))
    fits = all(_shape(end) in shapes for end in ends)
    stem = os.path.commonprefix(ends)  # noqa: RUF071 (names, not paths)
    if hinted and not (stem and any(name.startswith(stem) for name in names)):
        if not fits or len(ends[0]) > 3 or ends[0] == "V1":  # R calls columns V1 and V2
            return True
        if ends[0].lower() != "a":
            return None
    is_code = len(shapes) == 1 or all("9" in _shape(end) for end in ends)
    return False if is_code and fits and "".join(ends).lower() != "xy" else None


def _shape(name: str) -> str:
    """A name's pattern of letters and digits, which is the same for YLR197W and YDL014W."""
    return re.sub(r"\d+", "9", re.sub("[A-Z]", "A", re.sub("[a-z]", "a", name)))
