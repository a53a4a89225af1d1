"""What the names of files and sheets say about which is the graph."""

import re
from collections.abc import Sequence

_COMPANION = re.compile(
    r"(?i)(^|/)(\.[^./]|__MACOSX/|(read.?me|licen[cs]e|copying|changelog)[^/]*$|(meta|ent)\.[^/]*$)"
    r"|\.(md|html?|pdf|bib|png|jpe?g|svg|docx?)$"
)
_BESIDE_EDGES = re.compile(
    r"(?i)(.*[/_. -])?(nodes?|vertices|node.?(list|label|attr)\w*|gprops|notes|about|info|metadata"
    r"|description|citation)(\.(csv|tsv|txt|tntp))?"
)


def bare_name(name: str) -> str:
    return re.sub(r"(?i)\.(gz|bz2|xz|zst)$", "", name)


def is_companion(name: str) -> bool:
    """A file that comes with data sets and is none, by its path with forward slashes."""
    return bool(_COMPANION.search(name))


def named(names: Sequence[str], asked: str) -> list[str]:
    """Letter case and leading folders count only where they tell names apart."""
    if asked in names:
        return [asked]
    return [name for name in names if f"/{name.lower()}".endswith(f"/{asked.lower()}")]


def likely_graphs(names: Sequence[str]) -> list[str]:
    data = [name for name in names if not is_companion(name)]
    return [name for name in data if not _BESIDE_EDGES.fullmatch(name)] or data or list(names)
