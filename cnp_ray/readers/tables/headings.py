"""What columns' names say about which two of them hold an edge's nodes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum

WIDEST_HEADER = 300

_OPPOSITES = {
    "source": ["target", "destination", "dest", "sink"],
    "src": ["dst", "dest", "tgt", "trg", "target"],
    "from": ["to"],
    "origin": ["destination", "dest"],
    "orig": ["dest"],
    "sender": ["receiver", "recipient"],
    "parent": ["child"],
    "head": ["tail"],
    "subject": ["object"],
    "bait": ["prey"],
    "ego": ["alter"],
}
# These also pair up things that are no nodes.
_MARKS = {"start": ["end"], "init": ["term"], "left": ["right"], "u": ["v"], "i": ["j"]}
_MARKS |= {"0": ["1"], "1": ["2"], "a": ["b"], "x": ["y"]}
_THIRD_IN_SERIES = {"0": "2", "1": "3", "a": "c"}  # V1, V2 and V3 only count the columns

_NODE_WORDS = (
    "(?:node|vertex|id|name|label|protein|gene|interactor|user|actor|person|author|item|bus)"
)
_MEASURES = re.compile(
    "(weight|cost|length|dist|distance|capacity|count|score|value|amount|rating|duration|year|day"
    "|date|time|timestamp|datetime|type|kind|category|class|status|lat|latitude|lon|lng|longitude)s?"
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")
_RUN_TOGETHER = re.compile(
    "({0}*)({1}|a|b)({0}*)".format(
        _NODE_WORDS, "|".join(word for key, rest in _OPPOSITES.items() for word in [key, *rest])
    )
)


class Pairing(IntEnum):
    """How plainly two names say that they are the ends of an edge."""

    HINTED = 1  # u and v, stop1 and stop2
    QUALIFIED = 2  # from_stop and to_stop
    OF_NODES = 3  # from_id and to_id, node1 and node2
    BARE = 4  # from and to


def words_of(name: str) -> list[str]:
    """A heading's words in lower case, however they are joined."""
    words: list[str] = []
    for word in map(str.lower, _WORD.findall(name[:100])):
        parts = _RUN_TOGETHER.fullmatch(word)  # FROMNODE
        words += filter(None, parts.groups()) if parts else [word]
    return words


def _are_about_nodes(words: Sequence[str]) -> bool:
    return bool(re.fullmatch(f"{_NODE_WORDS}+", "".join(words)))


def names_a_measure(name: str) -> bool:
    """Whether a column is named like a quantity: `weight` or `start_time`, not `class_id`."""
    words = [word for word in words_of(name) if len(word) > 1]
    return any(map(_MEASURES.fullmatch, words)) and not _are_about_nodes(words[-1:])


def pairings(names: Sequence[str]) -> dict[tuple[int, int], Pairing]:
    """The pairs of columns whose names differ only in a pair of opposites, such as from and to."""
    alike: dict[tuple[int, tuple[str, ...]], dict[str, int]] = defaultdict(dict)
    for place, name in enumerate(names[:WIDEST_HEADER]):
        for at, word in enumerate(words := words_of(name)):
            alike[at, (*words[:at], *words[at + 1 :])].setdefault(word, place)
    return {
        (places[first], places[second]): pairing
        for (_, rest), places in alike.items()
        for first in places
        for second in _OPPOSITES.get(first) or _MARKS.get(first, [])
        if second in places and (pairing := _pairing(first, rest, places))
    }


def _pairing(first: str, rest: Sequence[str], variants: dict[str, int]) -> Pairing | None:
    if first in _OPPOSITES and not _are_about_nodes(rest):
        return Pairing.QUALIFIED if rest else Pairing.BARE
    if first == "1" and "0" in variants:
        return None
    if _are_about_nodes(rest):
        return Pairing.OF_NODES
    is_series = any(third in variants for third in _THIRD_IN_SERIES.get(first, ""))
    return None if is_series or first == "x" or (first.isdecimal() and not rest) else Pairing.HINTED
