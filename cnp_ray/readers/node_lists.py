"""Files that list nodes: solutions, starting points and protected nodes."""

import csv
import io
import itertools
import re
from collections.abc import Container
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cnp_ray.graph.model import Graph
from cnp_ray.readers.formats import gexf, graphml
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.source import Source

# In the files that `solve` and `rank` write.
ROLE, RANK, WORTH = "role", "rank", "worth"
CRITICAL, RANKED, PROTECTED, REMAINING = "critical", "ranked", "protected", "remaining"

_LATEST_HEADER = 20  # a spreadsheet may have put a title above it
_FACT = re.compile(r"#\s*(\w+)\s*:\s*(.*)")


@dataclass(frozen=True)
class NodeList:
    """The content of a file that lists nodes.

    That is one label a line with `# key: value` comments, or a file that `solve` or `rank` wrote.
    """

    entries: list[str]
    facts: dict[str, str]  # what the file says of itself, such as its "objective" or "instance"
    are_cells: bool = False  # each entry is one label, perhaps escaped for a spreadsheet
    is_ranking: bool = False
    options: dict[str, str] = field(default_factory=dict)  # the problem, if an answer file says
    protected: "NodeList | None" = None  # None if the file does not say

    def labels(self, known: Container[str]) -> list[str]:
        """The listed labels, given the `known` ones of the graph.

        A line that is not itself a label may hold a header, or several labels.
        """
        if self.are_cells:
            return [cell if cell in known else cell.removeprefix("'") for cell in self.entries]
        labels = []
        for place, entry in enumerate(self.entries):
            if entry in known:
                labels.append(entry)
            elif not entry.startswith("#") and (place or entry.lower() not in ("node", "id")):
                labels += _split(entry, known)
        return labels


def _split(entry: str, known: Container[str]) -> list[str]:
    cells = [cell.strip() for cell in next(csv.reader([entry[:100_000]]))] if '"' in entry else []
    for words in (cells, re.split(r"\s*[,;\t]\s*", entry), entry.split()):
        labels = [word if word in known else word.removeprefix("'") for word in words if word]
        if labels and all(label in known for label in labels):
            return labels
    return [entry]


def read_node_list(path: Path) -> NodeList:
    source = Source(path, ReadOptions())
    if source.extension == "json" or re.match(rb'\s*(\{\s*"|\[\s*["\d\]])', source.data):
        return _from_json(source)
    for format in (graphml, gexf):
        if format.recognises(source):
            return _from_network(source, format.read(source).finish())
    if source.data.lower().startswith(b"<!doctype html"):
        raise source.error("a page is for people to read. Give the answer as .json or .csv.")
    if table := _from_table(source):
        return table
    lines = [line for _, line in source.lines()]
    facts = {match[1].lower(): match[2] for line in lines if (match := _FACT.fullmatch(line))}
    entries, protected = [line for line in lines if not _FACT.fullmatch(line)], facts.get(PROTECTED)
    kept = NodeList([protected], {}) if protected else None
    return NodeList(entries, facts, protected=kept)


def _from_table(source: Source) -> NodeList | None:
    """The list in a CSV file that `solve` or `rank` wrote. None if it lacks their columns."""
    for (skipped, line), mark in itertools.product(enumerate(source.head[:_LATEST_HEADER]), ",;\t"):
        header = [cell.strip(' "').lower() for cell in line.split(mark)]
        if "node" not in header or not {RANK, WORTH} & {*header}:
            continue
        lines = itertools.islice(io.StringIO(source.data.decode()), skipped + 1, None)
        try:
            cells = list(csv.reader(lines, delimiter=mark, skipinitialspace=True))
        except csv.Error as error:
            raise source.error(f"the table is damaged: {error}.") from error
        rows = [dict(zip(header, map(str.strip, row), strict=False)) for row in cells]
        rows = [row for row in rows if row.get("node")]
        if all(row.get(RANK, "").isdecimal() for row in rows):
            rows.sort(key=lambda row: int(row[RANK]))
        is_ranking = RANK in header
        options = {"measure": "largest" if "largest" in header else "pairs"} if is_ranking else {}
        return NodeList([row["node"] for row in rows], {}, True, is_ranking, options)
    return None


def _from_json(source: Source) -> NodeList:
    content = source.json(parse_float=str)
    fields = content if isinstance(content, dict) else {"nodes": content}
    if not isinstance(fields.get("nodes"), list):
        raise source.error('expected a list of nodes, or an object with one under "nodes".')
    options, protected = fields.get("options"), fields.get(PROTECTED)
    if not isinstance(options, dict):
        options = {"k": fields["k"]} if "k" in fields else {}  # as the first release wrote it
    if not isinstance(protected, list | None):
        raise source.error(f'expected a list of nodes under "{PROTECTED}".')
    return NodeList(
        [str(node) for node in fields["nodes"]],
        {key: str(fields[key]) for key in ("objective", "area") if key in fields},
        is_ranking="area" in fields,
        options={key: str(value) for key, value in options.items()},
        protected=None if protected is None else NodeList(list(map(str, protected)), {}, True),
    )


def _from_network(source: Source, graph: Graph) -> NodeList:
    def column(name: str) -> list[tuple[Any, str]]:
        """The last of that name: a number follows it if the user had one too."""
        names = [own for own in graph.attributes if re.fullmatch(rf"{name}(_\d+)?", own)]
        last = max(names, key=lambda own: (len(own), own), default=None)
        values = graph.attributes[last] if last else []
        return [(v, str(label)) for v, label in zip(values, graph.labels, strict=False) if v]

    roles = column(ROLE)
    protected = NodeList([label for role, label in roles if role == PROTECTED], {}, True)
    if RANKED in (role for role, _ in roles):
        ranks = sorted((rank, label) for rank, label in column(RANK) if isinstance(rank, int))
        return NodeList([label for _, label in ranks], {}, True, True, protected=protected)
    if not roles or any(role not in (CRITICAL, PROTECTED, REMAINING) for role, _ in roles):
        raise source.error("this is a network, but not one in which `solve` has marked its answer.")
    return NodeList(
        [label for role, label in roles if role == CRITICAL], {}, True, protected=protected
    )
