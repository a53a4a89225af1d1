"""Finds what sets the cells of a text table apart."""

import re
from collections import Counter

from cnp_ray.readers.source import Source

BLANKS = " "  # as a delimiter: any run of spaces and tabs
COMMENT_MARKS = ("#", "%", "//")

_SAMPLE_LINES = 200  # enough to outvote a title, and few enough for regular expressions
_UNUSUAL_DELIMITERS = "#:~^!@"
ATTRIBUTES = r"[ \t]+\{.*\}$"  # what networkx.write_edgelist appends
DICT = r"[,;|]\{('.*)?\}$"  # the same, where a name in braces may stand there
INLINE_COMMENT = r"[ \t]+#[ \t].*$"


def delimiter_of(source: Source) -> str:
    """The delimiter that splits most lines into the same number of cells."""
    if stated := re.fullmatch(r'"?sep=(.)"?', source.head[0].strip("\n "), re.IGNORECASE):
        return stated[1]
    lines = [line for line in source.head if line.strip()]
    plain = [line for line in lines if not line.lstrip().startswith(COMMENT_MARKS)]
    noise = f'{ATTRIBUTES}|{DICT}|{INLINE_COMMENT}|"[^"]*"'
    sample = [
        re.sub(noise, lambda match: "x" if match[0][0] == '"' else "", line[:20_000])
        for line in (plain or lines)[:_SAMPLE_LINES]
    ]
    if most_match(sample, r" *\d+( +\d+|\t\d+ +\d+)(\s|$)"):
        return BLANKS

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in sample if delimiter in line)
        return max(counts.values(), default=0) if 2 * counts.total() >= len(sample) else 0

    best = max("\t;,|", key=agreement)
    has_some_tabs = best == "\t" and not all("\t" in line for line in sample)
    if has_some_tabs and most_match(sample, r"\s*\d+\s+\d+"):
        return BLANKS
    if not agreement(best):
        best = BLANKS
    widths = {len(line.split(best if best != BLANKS else None)) for line in sample}
    if min(widths, default=2) == 1 and len(sample) > 1:  # it leaves the header or all rows whole
        return next((mark for mark in _UNUSUAL_DELIMITERS if agreement(mark) == len(sample)), best)
    return best


def most_match(lines: list[str], pattern: str) -> bool:
    sample = lines[:_SAMPLE_LINES]
    return 2 * sum(bool(re.match(pattern, line[:1000])) for line in sample) > len(sample)
