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
    """Whether a path, with forward slashes, is that of a read-me, a licence or the like."""
    return bool(_COMPANION.search(name))


def named(names: Sequence[str], asked: str) -> list[str]:
    """The names that match `asked`: the exact one, or else those that end in it, in any case."""
    if asked in names:
        return [asked]
    return [name for name in names if f"/{name.lower()}".endswith(f"/{asked.lower()}")]


def likely_graphs(names: Sequence[str]) -> list[str]:
    data = [name for name in names if not is_companion(name)]
    return [name for name in data if not _BESIDE_EDGES.fullmatch(name)] or data or list(names)
