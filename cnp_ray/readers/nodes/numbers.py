"""Reads a column of numbers exactly, with their units and marks for thousands.

A cell such as 1,250 or 1.250 can be read in two ways. The rest of its column must decide which.
"""

import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray.readers.tables.cells import NO_VALUE, as_mask, is_among
from cnp_ray.readers.tables.model import is_missing, text_of

MOST_DIGITS = 100  # on either side of the point

_SIGNS = "$£¥¢€\u20a0-\u20bf"
_CURRENCY = rf"[A-Z]{{0,3}}[{_SIGNS}]|[A-Z]{{3}}(?=\s)|(?:Rs|kr|Fr)\.?"
_NUMBER = re.compile(
    rf"(?P<sign>[-+\u2212]?)(?P<before>(?:{_CURRENCY})?)\s?(?P<late_sign>[+-]?)"
    r"(?P<number>(?P<plain>[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?P<exponent>[eE][+-]?[0-9]{1,4})?"
    # Groups have three digits, or two in India.
    r"|(?P<grouped>[1-9][0-9]{0,2}(?P<gap>[.,'\u2019\s])(?:[0-9]{2,3}(?P=gap))*[0-9]{3})"
    r"(?:(?!(?P=gap))(?P<point>[.,])(?P<fraction>[0-9]+))?)"
    # A price without cents may end in ",-".
    rf"(?:[.,]-)?\s?(?P<after>%|[{_SIGNS}]|[^\W\d_][^\W\d_]{{0,11}}(?:[23]?/[a-z]+)?\.?|)"
)
_MULTIPLIER = re.compile(r"(?i)(e|k|m|b|mm|mn|bn|mio|mrd|tsd|thousand|million|billion)\.?")
_SIMPLE = rf"^-?[0-9]{{1,{MOST_DIGITS}}}(\.[0-9]{{1,{MOST_DIGITS}}})?$"
_TWO_WAYS = r"[1-9][0-9]{0,2}[.,][0-9]{3}"
_OTHER_MARK = {".": ",", ",": "."}


class BadValue(Exception):
    """A cell that is no valid value. The message is in words that follow "the cost of node 3"."""

    def __init__(self, cause: str, row: int = 0) -> None:
        super().__init__(cause)
        self.row = row


class Numbers(NamedTuple):
    texts: Any  # an Arrow array of decimals such as -1250.5, with null for a missing one
    unit: str  # the currency, percent sign or unit that the cells have, if any


class _Spelling(NamedTuple):
    """How a number is written."""

    start: int  # where its digits begin
    tail: int  # the characters after them
    sign: str
    gap: str  # between its thousands
    unit: str
    mark: str  # the decimal mark that it shows beyond doubt, if any
    is_open: bool  # it can be read in two ways


def is_numeric(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def read_numbers(cells: Any, delimiter: str | None) -> Numbers:
    """The numbers in an Arrow array of text.

    `delimiter` is that of their file, and None if a program wrote them, with a decimal point.
    """
    rows = np.flatnonzero(as_mask(cells.is_valid()) & ~is_among(cells, NO_VALUE))
    given = cells.take(rows)
    spellings, kinds = _spellings(given, rows)
    texts = _bare(given, spellings, kinds)
    try:
        units = np.array([spelling.unit for spelling in spellings], object)
        unit = "".join(units[:1])
        if len(set(units)) > 1:
            unit = _common_unit(given, texts, units[kinds])
        is_open = np.array([spelling.is_open for spelling in spellings], bool)[kinds]
        if is_open.any():
            marks = {spelling.mark for spelling in spellings} - {""}
            if not marks and (delimiter is None or (delimiter == "," and unit in ("$", "£"))):
                marks = {"."}
            mark = (
                marks.pop() if len(marks) == 1 else _likely_mark(texts, is_open, delimiter, marks)
            )
            settled = pc.replace_substring(texts.filter(is_open), _OTHER_MARK[mark], "")
            texts = pc.replace_with_mask(texts, is_open, settled)
        texts = _written_out(pc.replace_substring(texts, ",", "."))
    except BadValue as cause:
        raise BadValue(str(cause), rows[cause.row]) from None
    places = np.full(len(cells), -1)
    places[rows] = np.arange(len(rows))
    return Numbers(texts.take(pa.array(places, mask=places < 0)), unit)


def _bare(cells: Any, spellings: list[_Spelling], kinds: Any) -> Any:
    """The cells without their units, and without the gaps that plainly separate thousands."""
    texts = cells
    for kind, spelling in enumerate(spellings):
        if not (spelling.start or spelling.tail or spelling.gap):
            continue
        is_of_kind = kinds == kind
        end = -spelling.tail or None
        digits = pc.utf8_slice_codeunits(cells.filter(is_of_kind), spelling.start, end)
        if spelling.gap:
            digits = pc.replace_substring(digits, spelling.gap, "")
        signed = pc.binary_replace_slice(digits, 0, 0, spelling.sign)
        texts = pc.replace_with_mask(texts, is_of_kind, signed)
    return texts


def _spellings(cells: Any, rows: Any) -> tuple[list[_Spelling], Any]:
    """The distinct spellings of these cells, and which each has. `rows` are for errors.

    Cells that differ only in their digits are spelled alike, so only one of them is parsed.
    """
    if not len(cells):
        return [], np.empty(0, int)
    offsets = np.frombuffer(cells.buffers()[1], np.int64, len(cells) + 1)
    text = np.frombuffer(cells.buffers()[2], np.uint8, offsets[-1]).copy()
    is_digit = (text >= ord("0")) & (text <= ord("9"))
    is_first = ~np.roll(is_digit, 1)
    is_first[offsets[:-1]] = True
    text[is_digit & ~(is_first & (text == ord("0")))] = ord("1")  # 0,125 is no 125
    shapes = pa.LargeStringArray.from_buffers(len(cells), cells.buffers()[1], pa.py_buffer(text))
    shape = np.asarray(shapes.dictionary_encode().indices)
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(shape), prepend=-1)).tolist()
    index: dict[_Spelling, int] = {}
    kinds = [index.setdefault(_parsed(cells[at].as_py(), rows[at]), len(index)) for at in firsts]
    return list(index), np.array(kinds)[shape]


def _parsed(cell: str, row: int) -> _Spelling:
    parts = _NUMBER.fullmatch(cell)
    if (
        not parts
        or _MULTIPLIER.fullmatch(parts["after"])
        or (parts["sign"] and parts["late_sign"])
        or (parts["gap"] != "," and re.search(r"\D..\D", parts["grouped"] or ""))
    ):
        raise BadValue(f"is not a number: {cell[:40]!r}", row)
    sign = "-" if (parts["sign"] + parts["late_sign"]).strip("+") else ""
    unit = parts["before"] + parts["after"]
    is_open = bool(re.fullmatch(_TWO_WAYS, parts["number"]))
    if parts["plain"]:
        mark = "" if is_open else parts["plain"].strip("0123456789")
    else:
        mark = parts["point"] or _OTHER_MARK.get(parts["gap"], "")
    start, end = parts.span("number")
    return _Spelling(start, len(cell) - end, sign, parts["gap"] or "", unit, mark, is_open)


def _written_out(texts: Any) -> Any:
    """Decimals without exponents, and with a digit on both sides of any point."""
    is_odd = ~as_mask(pc.match_substring_regex(texts, _SIMPLE))
    written = []
    for row, text in zip(
        np.flatnonzero(is_odd).tolist(), texts.filter(is_odd).to_pylist(), strict=True
    ):
        value = Decimal(text)
        if value and not len(text) - 2 * MOST_DIGITS <= value.adjusted() < MOST_DIGITS:
            raise BadValue(f"is too large or too small to count with: {text[:40]}", row)
        written.append(format(value, "f") if value else "0")
    return pc.replace_with_mask(texts, is_odd, text_of(written))


def _common_unit(cells: Any, texts: Any, units: Any) -> str:
    """The one unit of a column. Some cells may lack it, unless 5 could then be 5% or 500%."""
    unit = units[np.argmax(units != "")]
    is_other = (units != unit) & as_mask(pc.match_substring_regex(texts, "[1-9]"))
    if (is_other := is_other & ((units != "") | (unit == "%"))).any():
        row = int(is_other.argmax())
        raise BadValue(f"is {cells[row].as_py()[:40]}, where others are in {unit}", row)
    return unit


def _likely_mark(texts: Any, is_open: Any, delimiter: str | None, marks: set[str]) -> str:
    """The decimal mark of a column in which no cell shows it, or cells show both.

    Whole numbers below 1000 beside 1,250 suggest thousands. With three fixed decimals there would
    be no whole numbers, and without them 1.250 would be written 1.25.
    """

    def has(pattern: str, among: Any) -> bool:
        return bool(as_mask(pc.match_substring_regex(among, pattern)).any())

    unsettled = texts.filter(is_open)
    whole = texts.filter(~is_open)
    has_comma = has(",", unsettled)
    has_point = has(r"\.", unsettled)
    if not marks and has_comma != has_point:
        is_grouped = has(r"^-?[1-9]\d\d$", whole) and not has(r"\d{4}", whole)
        if has_comma and is_grouped and (delimiter == "," or has("0$", unsettled)):
            return "."
        if has_point and is_grouped and delimiter == ";" and has("0$", unsettled):
            return ","
        if has_point and delimiter != ";" and (has(r"\d{5}", whole) or not has("[1-9]", whole)):
            return "."
    row = int(is_open.argmax())
    cell = texts[row].as_py()
    small = cell.replace(",", ".")
    small = small.rstrip("0").rstrip(".") if small.endswith("0") else f"{small}0"
    ways = f"{small} or {re.sub('[.,]', '', cell)}"
    raise BadValue(f"is {cell}, which could be {ways}: write it as one of these", row)


def to_decimal(given: Any) -> Decimal:
    """One number of 0 or more, given as text or as a Python number."""
    numbers = read_numbers(cells_of([given]), "" if isinstance(given, str) else None)
    if (text := numbers.texts[0].as_py()) is None:
        raise BadValue("is missing")
    if numbers.unit and not re.fullmatch(_CURRENCY, numbers.unit):
        raise BadValue(f"is not a number: {given[:40]!r}")
    if (value := Decimal(text)) < 0:
        raise BadValue(f"is negative: {given}")
    return value


def cells_of(values: Any) -> Any:
    """Python values as Arrow text. A float counts as the digits that it prints."""

    def text(value: Any) -> str:
        is_fraction = getattr(value, "denominator", 1) != 1
        return str(float(value) if is_fraction else value).strip()

    return text_of([None if is_missing(value) else text(value) for value in values])


def in_whole_units(texts: Any) -> tuple[Any, int]:
    """Decimals as whole multiples of 10**-places, and that number of places."""
    lengths = np.asarray(pc.binary_length(texts))
    points = np.asarray(pc.find_substring(texts, "."))
    decimals = np.where(points < 0, 0, lengths - points - 1)
    digits = pc.replace_substring(texts, ".", "")
    places = int(decimals.max(initial=0))
    if (lengths - decimals + places).max(initial=0) <= 18:
        return np.asarray(digits.cast(pa.int64())) * 10 ** (places - decimals), places
    whole = np.array([int(text) for text in digits.to_pylist()], object)
    return whole * 10 ** (places - decimals).astype(object), places
