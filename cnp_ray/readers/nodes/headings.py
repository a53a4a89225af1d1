"""What a column's heading says about whether it holds the nodes' labels."""

import re
from enum import IntEnum

from cnp_ray.readers.tables.headings import names_a_measure, words_of

_IDENTIFIERS = "id|name|label|code|key|number|no|nr|num|i"
_THINGS = (
    "bus|junction|station|substation|stop|site|town|city|place|location|facility|asset|router"
    "|switch|host|airport|port|person|user|gene|protein"
)
_AMOUNTS = "price|load|demand|population|people|rank|order|priority|degree|size|age|level|x|y|z"
_UNIT = r"\s*[(\[].*[)\]]$|[ _](in[ _])?(usd|eur|gbp|chf|[$€£])$"


class Heading(IntEnum):
    """The kinds of heading, from the least to the most likely to stand above labels."""

    AMOUNT = 0  # price, rank
    ROW_NUMBER = 1  # No, index
    UNKNOWN = 2
    IDENTIFIER = 3  # id, name
    THING = 4  # bus, station_id
    NODE = 5  # node, vertex


_PATTERNS = {
    Heading.ROW_NUMBER: "no|nr|n|num|s no|sl no|index|row( number| id)?|unnamed 0|object id|fid",
    Heading.IDENTIFIER: f"({_IDENTIFIERS})( ?({_IDENTIFIERS}))?",
    Heading.THING: f"({_THINGS})(e?s)? ?({_IDENTIFIERS})?",
    Heading.NODE: f"(nodes?|vertex|vertices) ?({_IDENTIFIERS})?",
    Heading.AMOUNT: _AMOUNTS,
}


def heading_of(name: str) -> Heading:
    words = " ".join(words_of(name))
    if name == "#":
        return Heading.ROW_NUMBER
    kinds = (kind for kind, pattern in _PATTERNS.items() if re.fullmatch(pattern, words))
    return next(kinds, Heading.AMOUNT if names_a_measure(name) else Heading.UNKNOWN)


def says(name: str, word: str) -> bool:
    """Whether a heading is this word, in any case and with any unit, as `Cost ($)` is `cost`."""
    name = name.lower()
    word = word.lower()
    is_place = word.isdecimal() and len(word) < 3  # unlike a year
    return not is_place and word in (name, re.sub(_UNIT, "", name[:200]))


def is_position(name: str) -> bool:
    return name.lower() in ("x", "y", "lat", "latitude", "lon", "lng", "long", "longitude")
