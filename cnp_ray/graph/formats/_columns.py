"""Which two columns of an edge table hold the endpoints."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

import pyarrow.compute as pc

from cnp_ray._errors import suggestion
from cnp_ray.graph.source import Source

_OPPOSITES = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("parent", "child"),
    ("head", "tail"),
    ("subject", "object"),
    ("bait", "prey"),
    ("ego", "alter"),
    ("start", "end"),
]
_NODE_WORD = r"(node|vertex|id|name|label|protein|gene|interactor|user|actor|person|author|item|_)*"


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def usual_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The endpoint columns if they have usual names: Source and Target, node1 and node2, ..."""
    plain = [_plain(name[:100]) for name in names[:100]]
    for first, second in [*_OPPOSITES, ("1", "2"), ("a", "b")]:
        for place, name in enumerate(plain):
            match = re.fullmatch(f"(?P<before>{_NODE_WORD}){first}(?P<after>{_NODE_WORD})", name)
            if match and len(name) > 1:
                partner = match["before"] + second + match["after"]
                if partner in plain:
                    return place, plain.index(partner)
    return None


def asked_columns(
    source: Source, names: Sequence[str], width: int, line: int | None
) -> tuple[int, int]:
    """The columns that the user gave by name, in any letter case, or by number from 1."""
    lower = [name.lstrip("#% ").lower() for name in names]
    places = []
    for wanted in source.options.columns or ():
        if wanted.lstrip("#% ").lower() in lower:
            places.append(lower.index(wanted.lstrip("#% ").lower()))
        elif wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= width:
            places.append(int(wanted) - 1)
        else:
            known = ", ".join(names[:20]) or f"1 to {width}"
            raise source.error(
                f"there is no column {wanted!r}; the columns are {known}."
                f"{suggestion(wanted, names)}",
                line,
            )
    return places[0], places[1]


def overlap(first: Any, second: Any) -> bool:
    return bool(pc.any(pc.is_in(first, second.drop_null()[:100_000])).as_py())


def likely_columns(
    source: Source, names: Sequence[str], columns: Sequence[Any], line: int | None
) -> tuple[int, int]:
    """The first two columns that are no row number, unless the values speak for others."""
    skipped = int(
        len(columns) > 2
        and bool(names)
        and _plain(names[0]) in ("", "id", "index", "edge", "edgeid", "unnamed0")
    )
    first, second = skipped, skipped + 1
    if len(columns) > 2 and not overlap(columns[first], columns[second]):
        for a, b in itertools.combinations(range(skipped, len(columns)), 2):
            if not are_numbers(columns[b]) and overlap(columns[a], columns[b]):
                raise source.error(
                    f"columns {first + 1} and {second + 1} share no name, but {a + 1} and {b + 1} "
                    f"do. Say which hold the edges, as in --columns {a + 1},{b + 1}.",
                    line,
                )
    return first, second


def are_numbers(column: Any) -> bool:
    sample = column[:1000].drop_null()
    return bool(
        pc.all(pc.match_substring_regex(sample, r"^[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?$")).as_py()
    )
