"""Files that list nodes: solutions, starting points and protected nodes."""

import contextlib
import csv
import io
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cnp_ray._support.text import spreadsheet_safe
from cnp_ray.graph.model import Graph
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.formats import gexf, graphml, parquet
from cnp_ray.readers.nodes import files
from cnp_ray.readers.nodes.labels import Labels
from cnp_ray.readers.nodes.listed import FACT, Notify, listed_cells, split_lines
from cnp_ray.readers.nodes.marks import CRITICAL, PROTECTED, RANK, RANKED, REMAINING, ROLE, WORTH
from cnp_ray.readers.places import place_of
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.preamble import LONGEST_PREAMBLE


@dataclass(frozen=True)
class NodeList:
    """What a file of nodes holds: labels, a table, or an answer of `solve` or `rank`."""

    # Labels, or a line of them, or a file. The last two can be split only once the graph is known.
    content: list[str] | str | Source
    facts: dict[str, str] = field(default_factory=dict)  # such as its "objective" or "instance"
    is_ranking: bool = False
    options: dict[str, str] = field(default_factory=dict)  # the problem, if an answer file says
    protected: "NodeList | None" = None  # None if the file does not say
    column: str | None = None

    def labels(self, graph: Graph, notify: Notify) -> list[str]:
        """The listed labels as text. One that is no node is given as the file has it."""
        known, cells = Labels(graph.labels, graph._names), self.content
        if isinstance(cells, Source):
            exact = None if self.column else _as_written(cells, graph)
            cells = listed_cells(cells, self.column, known, notify) if exact is None else exact
        elif isinstance(cells, str):
            cells = split_lines([cells], known)
        found = zip(cells, known.find(cells).tolist(), strict=True)
        own = set(map(str, graph.labels))
        return [
            cell if node < 0 or cell in own else str(graph.labels[node]) for cell, node in found
        ]


def _as_written(source: Source, graph: Graph) -> list[str] | None:
    """The labels in a CSV file that `solve` or `rank` wrote, with every blank and line break.

    None if it is no such file, or if it has been changed.
    """
    if not re.match(rf"node,({RANK}|{WORTH})\b".encode(), source.raw):
        return None
    texts = list(map(str, graph.labels))
    written = {
        spreadsheet_safe(text).encode(errors="backslashreplace").decode(): text for text in texts
    }
    with contextlib.suppress(csv.Error, UnicodeError, LookupError):
        header, *rows = csv.reader(io.StringIO(source.raw.decode(), newline=""))
        if header[1] == WORTH or all(row[1] == str(at) for at, row in enumerate(rows, 1)):
            return [written[row[0]] for row in rows]
    return None


def read_node_list(spec: str | Path) -> NodeList:
    """The list in FILE, FILE:COLUMN or FILE:PART:COLUMN."""
    source, column = files.opened(place_of(spec))
    if parquet.recognises(source) or source.raw.startswith(f"node,{WORTH}".encode()):
        return NodeList(source, column=column)
    if source.raw.startswith(f"node,{RANK},".encode()):
        return _ranking(source, source.raw[:100].decode(errors="ignore").split("\n")[0], column)
    if files.is_json(source):
        return _from_json(source, column)
    for format in (graphml, gexf):
        if format.recognises(source):
            return _from_network(source, format.read(source))
    if source.data.lower().startswith(b"<!doctype html"):
        raise source.error("a page is for people to read. Give the answer as .json or .csv.")
    for line in source.head[:LONGEST_PREAMBLE]:
        if {"node", RANK} <= _headings(line):
            return _ranking(source, line, column)
    facts = {m[1].lower(): m[2] for _, line in source.lines() if (m := FACT.fullmatch(line))}
    protected = NodeList(facts[PROTECTED]) if facts.get(PROTECTED) else None
    return NodeList(source, facts, protected=protected, column=column)


def _headings(line: str) -> set[str]:
    return {cell.strip(' "\r').lower() for cell in re.split("[,;\t]", line)}


def _ranking(source: Source, header: str, column: str | None) -> NodeList:
    measure = "largest" if "largest" in _headings(header) else "pairs"
    return NodeList(source, {}, True, {"measure": measure}, column=column)


def _from_json(source: Source, column: str | None) -> NodeList:
    content = source.json(parse_float=str)
    fields = content if isinstance(content, dict) else {"nodes": content}
    if not isinstance(nodes := fields.get("nodes"), list):
        raise source.error('expected a list of nodes, or an object with one under "nodes".')
    options, protected = fields.get("options"), fields.get(PROTECTED)
    if not isinstance(options, dict):
        options = {"k": fields["k"]} if "k" in fields else {}  # as the first release wrote it
    if not isinstance(protected, list | None):
        raise source.error(f'expected a list of nodes under "{PROTECTED}".')
    return NodeList(
        source if any(isinstance(node, dict) for node in nodes) else list(map(str, nodes)),
        {key: str(fields[key]) for key in ("objective", "area") if key in fields},
        "area" in fields,
        {key: str(value) for key, value in options.items()},
        None if protected is None else NodeList(list(map(str, protected))),
        column,
    )


def _from_network(source: Source, draft: Draft) -> NodeList:
    def column(name: str) -> list[tuple[Any, str]]:
        """The last of that name: a number follows it if the user had one too."""
        names = [own for own in draft.attributes if re.fullmatch(rf"{name}(_\d+)?", own)]
        last = max(names, key=lambda own: (len(own), own), default="")
        return [(v, draft.ids[node]) for node, v in sorted(draft.attributes.get(last, {}).items())]

    roles = column(ROLE)
    protected = NodeList([label for role, label in roles if role == PROTECTED])
    if RANKED in (role for role, _ in roles):
        ranks = sorted((rank, label) for rank, label in column(RANK) if isinstance(rank, int))
        return NodeList([label for _, label in ranks], is_ranking=True, protected=protected)
    if not roles or any(role not in (CRITICAL, PROTECTED, REMAINING) for role, _ in roles):
        raise source.error("this is a network, but not one in which `solve` has marked its answer.")
    return NodeList([label for role, label in roles if role == CRITICAL], protected=protected)
