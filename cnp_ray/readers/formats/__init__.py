"""One module a file format. Each has EXTENSIONS, `recognises(source)` and `read(source)`."""

import importlib
from typing import Protocol, cast

from cnp_ray._support.errors import InputError, suggestion
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.formats.unsupported import refuse_unsupported
from cnp_ray.readers.source import Source


class Format(Protocol):
    EXTENSIONS: tuple[str, ...]

    def recognises(self, source: Source) -> bool:
        """Whether the content is of this format beyond doubt."""

    def read(self, source: Source) -> Draft: ...


# Their modules, in order of detection: the more distinctive the content, the earlier it stands.
FORMATS = {
    "parquet": "parquet",
    "graphml": "graphml",
    "gexf": "gexf",
    "geojson": "geojson",
    "epanet": "epanet",
    "matpower": "matpower",
    "json": "json_graph",
    "dot": "dot",
    "dl": "ucinet",
    "tntp": "tntp",
    "mtx": "matrix_market",
    "pajek": "pajek",
    "gml": "gml",
    "dimacs": "dimacs",
    "adjacency": "adjacency",
    "metis": "metis",
    "sif": "sif",
    "adjlist": "adjlist",
    "matrix-csv": "matrix",
    "edges": "edge_table",
}
ALIASES = dict.fromkeys(["csv", "tsv", "snap", "konect", "edgelist"], "edges") | {
    "matrix": "matrix-csv",
    "matrix-market": "mtx",
    "net": "pajek",
    "ucinet": "dl",
}


def named_format(word: str) -> Format:
    """The module of the format with this name.

    It is imported only now, as some are slow to load.
    """
    if (name := ALIASES.get(word.lower(), word.lower())) not in FORMATS:
        raise InputError(
            f"Unknown graph format {word!r}.{suggestion(name, FORMATS)} "
            f"Choose from {', '.join(FORMATS)}."
        )
    return cast(Format, importlib.import_module(f"{__name__}.{FORMATS[name]}"))


def detect(source: Source) -> Format:
    """A file's format: by its content, or else by its extension, or else a table of edges."""
    refuse_unsupported(source)
    for candidate in map(named_format, FORMATS):
        if candidate.recognises(source):
            return candidate
    for candidate in map(named_format, FORMATS):
        if source.extension in candidate.EXTENSIONS:
            return candidate
    if "".join(source.head_content()[:1]).lower().startswith(("<?xml", "<!doc", "<html", "{", "[")):
        raise source.error(f"this is in none of the known formats: {', '.join(FORMATS)}.", 1)
    return named_format("edges")
