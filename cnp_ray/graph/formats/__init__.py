"""One module a file format. Each has EXTENSIONS, `recognises(source)` and `read(source)`."""

from typing import Protocol

from cnp_ray.graph.draft import Draft
from cnp_ray.graph.formats import (
    adjacency,
    dimacs,
    edge_table,
    gexf,
    gml,
    graphml,
    matrix,
    matrix_market,
    metis,
    pajek,
    parquet,
    sif,
)
from cnp_ray.graph.source import Source


class Format(Protocol):
    EXTENSIONS: tuple[str, ...]

    def recognises(self, source: Source) -> bool:
        """True if the content leaves no doubt."""

    def read(self, source: Source) -> Draft: ...


# In order of detection: the more distinctive a format's content, the earlier it stands.
FORMATS: dict[str, Format] = {
    "parquet": parquet,
    "graphml": graphml,
    "gexf": gexf,
    "mtx": matrix_market,
    "pajek": pajek,
    "gml": gml,
    "dimacs": dimacs,
    "adjacency": adjacency,
    "metis": metis,
    "sif": sif,
    "matrix-csv": matrix,
    "edges": edge_table,
}
ALIASES = dict.fromkeys(["csv", "tsv", "snap", "konect", "edgelist"], "edges") | {
    "matrix": "matrix-csv",
    "matrix-market": "mtx",
    "net": "pajek",
}


def detect(source: Source) -> str:
    """Content decides, then the extension. Whatever is left must be a table of edges."""
    for name, candidate in FORMATS.items():
        if candidate.recognises(source):
            return name
    for name, candidate in FORMATS.items():
        if source.extension in candidate.EXTENSIONS:
            return name
    start = "".join(source.head_content()[:1]).lower()
    if start.startswith(("<?xml", "<!doctype", "<html", "{", "[", "digraph", "graph {", "dl ")):
        raise source.error(f"this is in none of the known formats: {', '.join(FORMATS)}.", 1)
    return "edges"
