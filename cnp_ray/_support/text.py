"""Keeps users' text from acting as anything but text."""

import re
from collections.abc import Iterable, Sequence

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^\s|\s$')


def printable(text: str, unprintable: re.Pattern[str] = _CONTROL) -> str:
    """The text with its line breaks and terminal escape codes spelled out, as in `\\n`."""
    return unprintable.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def xml_safe(text: str) -> str:
    """The text with the characters that XML cannot hold spelled out."""
    return printable(text, _NOT_XML)


def spreadsheet_safe(text: str) -> str:
    """An apostrophe in front stops a spreadsheet from running the cell as a formula.

    Text that already looks so gets one more, which keeps different texts different.
    """
    bare = text.lstrip("'")
    is_formula = bare.lstrip().startswith(("=", "+", "-", "@")) or bare.startswith(("\t", "\r"))
    return f"'{text}" if is_formula and not re.fullmatch(r"-\d+", text) else text


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Rows as CSV. Python's writer would leave a carriage return or a semicolon unquoted.

    A spreadsheet may start a new cell after either, and run what follows as a formula.
    """

    def cell(value: object) -> str:
        if not isinstance(value, str):
            return "" if value is None else str(value)
        text = spreadsheet_safe(value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    return "".join(",".join(map(cell, row)) + "\n" for row in rows)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    for unit, length in [("days", 86400), ("h", 3600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"
