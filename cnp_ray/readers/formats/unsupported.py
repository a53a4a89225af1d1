"""Formats that are not read. Each is refused by name, lest it pass for an edge list."""

import re

from cnp_ray.readers.formats._recipes import RECIPES
from cnp_ray.readers.source import Source

_EXPORT = "Export it as GraphML or as a table of edges."
_UNPACK = "Unpack it first."
_IN_PYTHON = "Load it in Python, and pass the array or graph to cnp_ray.solve."
_SEEN = 1 << 16  # bytes. Every file is searched this far for each of the patterns below

# How the bytes start, the format's name, and what to do.
_BINARY = [
    (rb"\x93NUMPY", "a NumPy .npy array", _IN_PYTHON),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB .mat file", _IN_PYTHON),
    (rb"\x89HDF", "an HDF5 file", _IN_PYTHON),
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code", _IN_PYTHON),
    (rb"ARROW1\0|FEA1", "an Arrow or Feather file", _IN_PYTHON),
    (rb"\xe2\x9b\xbe gt", "a graph-tool .gt file", _EXPORT),
    (rb"RD[AX]\d\n|X\n\0\0\0", "an R data file", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database or GeoPackage", _EXPORT),
    (rb"\0\0\x27\x0a", "a shapefile", _EXPORT),
    (rb"%PDF-\d", "a PDF document", "Give the data that it was made from."),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"\x04\x22\x4d\x18|\x1f\x9d", "packed with LZ4 or compress", _UNPACK),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file with `git lfs pull`."),
]
# Its extensions, what its text has near the start, and its name.
_TEXT = [
    ("lgl", None, "igraph's LGL"),
    ("tgf", None, "the Trivial Graph Format (TGF)"),
    ("vna", r"(?i)\A\s*\*\s*(node|tie) (data|properties)", "NetDraw's VNA"),
    ("gdf", r"(?im)^(node|edge)def\s*>", "GUESS's GDF"),
    ("g6 s6 d6", r"\A>>(graph|sparse|digraph)6<<", "graph6 or sparse6"),
    ("gw lgr", r"(?m)^LEDA\.GRAPH", "LEDA"),
    ("tlp", r"\A\s*\(tlp\s", "Tulip's TLP"),
    ("xgmml", r"(?i)\A\s*<(?s:.{0,2000})xmlns=\"[^\"]*xgmml", "XGMML"),
    ("stp", r"(?i)\A33D32945", "SteinLib's STP"),
    ("tsp", r"(?m)^(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION", "TSPLIB"),
    ("", r"(?m)^<TOTAL OD FLOW>", "TNTP's trips, not its network"),
    ("", r"\A(#.*\n)*+(\S+ 0\n)*+\S+ \d+\n\S+ \{.*\}\n", "NetworkX's multi-line adjacency list"),
    # The mark after a section, or the three lines above the first bus, or the JSON form.
    ("", r"(?im)^[ \t]*0 */ *end of (bus|system-wide) data|\A@!IC", "PSS/E"),
    ("", r"\A *[01] *, *[\d.]+ *[,/].*\n.*\n.*\n *\d+ *, *'[^']*' *, *\d+\.", "PSS/E"),
    ("rawx", r'\A\s*\{(?s:.{0,500})"caseid"', "PSS/E"),
    ("", r"(?m)^BUS DATA FOLLOWS", "IEEE CDF"),
    ("", r'\A\s*\{(?s:.{0,200})"pandapowerNet"', "pandapower's JSON"),
    ("", r"\A\?SNDlib", "SNDlib"),
    ("", r"\A\s*<(?s:.{0,500})sndlib\.zib\.de", "SNDlib's XML"),
    ("osm", r"\A\s*(<(?s:.{0,200}))?<osm\s", "OpenStreetMap (OSM)"),
    ("", r'\A\s*\{(?s:.{0,300})"osm3s"', "OpenStreetMap (OSM) as JSON, and not as XML"),
    ("cx2", r'\A\s*\[\s*\{(?s:.{0,100})"CXVersion"', "NDEx's CX2"),
    ("cx", r'\A\s*\[\s*\{\s*"(numberVerification|metaData)"', "NDEx's CX"),
]
_GTFS = r"(?=.*\btrip_id\b)(?=.*\bstop_sequence\b)"
_OSM_PBF = b"\n\tOSMHeader"


def refuse_unsupported(source: Source) -> None:
    for start, name, advice in _BINARY:
        if re.match(start, source.raw):
            raise source.error(f"this is {name}. {advice}")
    if not source.raw.startswith(b"PAR1") and (found := _name_of_format(source)):
        advice = (
            f"In Python, with its path as FILE: {RECIPES[found]}" if found in RECIPES else _EXPORT
        )
        raise source.error(f"its format is {found}, which is not read. {advice}")


def _name_of_format(source: Source) -> str | None:
    if source.raw.startswith(_OSM_PBF, 4):
        return "OpenStreetMap (OSM)"
    text = source.data[:_SEEN].decode(errors="ignore")
    if re.match(_GTFS, text) and not source.options.columns:
        return "GTFS (stop_times.txt)"
    by_shape = {"lgl": _is_lgl(text), "tgf": _is_tgf(source.data)}
    for extensions, pattern, name in _TEXT:
        is_seen = re.search(pattern, text) if pattern else by_shape[extensions]
        if is_seen or source.extension in extensions.split():
            return name
    return None


def _is_lgl(text: str) -> bool:
    """Whether this is LGL: `# node` lines, each above that node's neighbours."""
    lines = [line.split() for line in text.split("\n")[:-1] if line.strip()]
    nodes = [words[1] for words in lines if len(words) == 2 and words[0] == "#"]
    others = [words for words in lines if words[0] != "#"]
    if not nodes or lines[0] != ["#", nodes[0]] or len(nodes) + len(others) < len(lines):
        return False
    if not others or any(len(words) > 2 for words in others):
        return False
    is_unweighted = all(len(words) == 1 and words[0].isalnum() for words in others)
    return is_unweighted or not {words[0] for words in others}.isdisjoint(nodes)


def _is_tgf(data: bytes) -> bool:
    """Whether this is TGF: a line for each node, a line with only #, and then the edges."""
    if b"#" not in data or data.startswith(b"#") or (middle := data.find(b"\n#\n")) < 0:
        return False
    ids = [line.split()[0] for line in data[:middle].split(b"\n") if line.strip()]
    edges = [line.split()[:2] for line in data[middle + 3 : middle + _SEEN].split(b"\n")[:-1]]
    ends = {end for edge in edges for end in edge}
    return bool(ends) and len(set(ids)) == len(ids) and ends <= set(ids)
