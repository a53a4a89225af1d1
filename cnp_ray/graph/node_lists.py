"""Files that list nodes: solutions, starting points and protected nodes."""

import csv
import re
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path

from cnp_ray.graph.options import ReadOptions
from cnp_ray.graph.source import Source

_FACT = re.compile(r"#\s*(\w+)\s*:\s*(.*)")


@dataclass(frozen=True)
class NodeList:
    """One label a line with `# key: value` comments, or the JSON or CSV that `solve` writes."""

    entries: list[str]
    facts: dict[str, str]

    def labels(self, known: Container[str]) -> list[str]:
        """A line that is not itself a label may hold a header, or several labels."""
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
    lines = [line for _, line in source.lines()]
    facts = {match[1].lower(): match[2] for line in lines if (match := _FACT.fullmatch(line))}
    return NodeList([line for line in lines if not _FACT.fullmatch(line)], facts)


def _from_json(source: Source) -> NodeList:
    content = source.json(parse_float=str)
    fields = content if isinstance(content, dict) else {"nodes": content}
    if not isinstance(fields.get("nodes"), list):
        raise source.error('expected a list of nodes, or an object with one under "nodes".')
    facts = {key: str(fields[key]) for key in ("k", "objective") if key in fields}
    if isinstance(options := fields.get("options"), dict):
        facts |= {key: str(value) for key, value in options.items()}
    return NodeList([str(node) for node in fields["nodes"]], facts)
