"""Reads a cost or a weight exactly, however its digits are set apart."""

import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from cnp_ray.readers.tables.cells import MANTISSA, NO_VALUE
from cnp_ray.readers.tables.model import is_missing

MOST_DIGITS = 100  # on either side of the point

_PLAIN = re.compile(MANTISSA + r"([eE][+-]?[0-9]{1,4})?")  # a longer exponent could fill memory
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([., '\xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?"
)
_OTHER_MARK = {".": ",", ",": "."}


class BadValue(Exception):
    """A cell that is no valid value. The message is in words that follow "the cost of node 3"."""


def is_numeric(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))
    return isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool)


def decimal_mark(cells: Iterable[Any]) -> str:
    """The decimal mark that these cells show beyond doubt. Empty if they show none, or both."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdecimal() and not _EITHER_WAY.fullmatch(cell):
            if _PLAIN.fullmatch(cell):
                marks |= set(cell) & set(".,")
            elif grouped := _GROUPED.fullmatch(cell):
                marks |= set(grouped[2] or _OTHER_MARK.get(grouped[1], ""))
    return marks.pop() if len(marks) == 1 else ""


def to_decimal(cell: Any, mark: str = ".") -> Decimal:
    """A cell's exact value. `mark` is the decimal mark, which decides what 1,234 and 1.234 are.

    A float counts as the digits that it prints.
    """
    if isinstance(cell, numbers.Rational) and cell.denominator != 1:
        cell = float(cell)
    text = "" if is_missing(cell) else str(cell).strip()
    if text in NO_VALUE:
        raise BadValue("is missing")
    value = Decimal(_with_point(text, mark if isinstance(cell, str) else "."))
    if value < 0:
        raise BadValue(f"is negative: {text}")
    if value and (
        value.adjusted() >= MOST_DIGITS or value.adjusted() - len(text) < -2 * MOST_DIGITS
    ):
        raise BadValue(f"is too large or too small to count with: {text[:40]}")
    return value


def _with_point(text: str, mark: str) -> str:
    if _EITHER_WAY.fullmatch(text):
        if "," in text and not mark:
            ways = f"{text.replace(',', '.')} or {text.replace(',', '')}"
            raise BadValue(f"could be {ways}: write it as one of these")
        return text.replace(_OTHER_MARK[mark or "."], "").replace(",", ".")
    if _PLAIN.fullmatch(text):
        return text.replace(",", ".")
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "").replace(",", ".")
    raise BadValue(f"is not a number: {text[:40]!r}")
