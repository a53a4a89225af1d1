"""What the names of files and sheets say about which holds the edges, and which the nodes."""

import re
from collections.abc import Callable, Sequence

_COMPANION = re.compile(
    r"(?i)(^|/)(\.[^./]|__MACOSX/|(read.?me|licen[cs]e|copying|changelog)[^/]*$|(meta|ent)\.[^/]*$)"
    r"|\.(md|html?|pdf|bib|png|jpe?g|svg|docx?)$"
)
_NAMED = r"(?i)(.*[/_. -])?({})(\.(csv|tsv|txt|tntp))?"
_NOTES = re.compile(_NAMED.format("gprops|notes|about|info|metadata|description|citation"))
_EDGES = re.compile(_NAMED.format(r"edges?|links?|edge.?list"))
_NODES = re.compile(
    _NAMED.format(r"nodes?|vertices|node.?(list|label|attr|table)\w*|buses|junctions|stations")
)

Preference = Callable[[Sequence[str]], list[str]]  # the likely ones among some names


def bare_name(name: str) -> str:
    return re.sub(r"(?i)\.(gz|bz2|xz|zst)$", "", name)


def is_companion(name: str) -> bool:
    """Whether a path, with forward slashes, is that of a read-me, a licence or the like."""
    return bool(_COMPANION.search(name))


def named(names: Sequence[str], asked: str) -> list[str]:
    """The names that match `asked`: the exact one, or else those that end in it, in any case."""
    if asked in names:
        return [asked]
    return [name for name in names if f"/{name.lower()}".endswith(f"/{asked.lower()}")]


def likely_graphs(names: Sequence[str]) -> list[str]:
    return _without(names, _COMPANION.search, _NOTES.fullmatch, _NODES.fullmatch)


def likely_value_tables(names: Sequence[str]) -> list[str]:
    return _without(names, _COMPANION.search, _NOTES.fullmatch, _EDGES.fullmatch, _NODES.fullmatch)


def likely_node_tables(names: Sequence[str]) -> list[str]:
    return named_like_nodes(names) or likely_value_tables(names)


def named_like_nodes(names: Sequence[str]) -> list[str]:
    return [name for name in names if _NODES.fullmatch(name)]


def _without(names: Sequence[str], *kinds: Callable[[str], object]) -> list[str]:
    """The names without those of each kind in turn, as long as some are left."""
    for is_of_kind in kinds:
        names = [name for name in names if not is_of_kind(name)] or names
    return list(names)
