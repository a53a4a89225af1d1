"""GML: nested `key value` lists, of which `graph [ node [...] edge [...] ]` matter."""

import html
import re
from collections.abc import Iterator
from typing import Any

from cnp_ray.readers.draft import Draft, typed
from cnp_ray.readers.formats._declared import DeclaredGraph
from cnp_ray.readers.options import MAX_NESTING
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("gml",)

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"(?=[\s\]]|$)|"[^"]*"|#[^\n]*|[\[\]"]|[^\s\[\]"]+')
_REFERENCE = re.compile(r"&#?\w{1,10};")


def recognises(source: Source) -> bool:
    return bool(re.search(r'(?im)(^|"\s|\d\s)graph\s*\[', "\n".join(source.head_content()[:20])))


def _tokens(source: Source) -> Iterator[tuple[str, int]]:
    text = source.data.decode()
    line = 1
    position = 0
    for match in _TOKEN.finditer(text):
        line += text.count("\n", position, match.start())
        position = match.start()
        if match[0] == '"':
            raise source.error("a quoted string is never closed.", line)
        if match[0][0] != "#":
            yield match[0], line


def read(source: Source) -> Draft:
    graph = DeclaredGraph(source)
    tokens = _tokens(source)
    line = 1
    path: list[str] = []
    fields: list[dict[str, str]] = [{}]  # of each list that is open
    for key, line in tokens:
        if key == "]" and path:
            _close_list(graph, path, fields, line)
            fields.pop()
            path.pop()
            continue
        value, _ = next(tokens, ("]", line))
        if not (key[0].isalpha() or key[0] == "_") or value == "]":
            raise source.error(f"expected a GML key and its value at {key[:40]!r}.", line)
        if value != "[":
            fields[-1][key] = value
        elif len(path) < MAX_NESTING:
            path.append(key.lower())
            fields.append({})
            if path == ["graph"]:
                graph.open_graph(line)
        else:
            raise source.error(f"nesting is over the limit of {MAX_NESTING}.", line)
    if path:
        raise source.error(f"the file ends inside `{path[-1][:40]} [`. Is it cut short?", line)
    return graph.finish()


def _text(value: str) -> str:
    if value[0] != '"':
        return value
    return _REFERENCE.sub(lambda match: html.unescape(match[0]), value[1:-1].replace('\\"', '"'))


def _values(fields: dict[str, str], *but: str) -> dict[str, Any]:
    kept = {key: value for key, value in fields.items() if key.lower() not in but}
    return {key: _text(value) if value[0] == '"' else typed(value) for key, value in kept.items()}


def _close_list(
    graph: DeclaredGraph, path: list[str], lists: list[dict[str, str]], line: int
) -> None:
    fields = {key.lower(): _text(value) for key, value in lists[-1].items()}
    if path == ["graph", "node"]:
        name = fields.get("label", fields.get("name"))
        node_id = fields.get("id", name)
        graph.add_node(node_id, name, line)
        graph.describe(str(node_id), _values(lists[-1], "id"))
    elif path[:3] == ["graph", "node", "graphics"] and path[3:] in ([], ["center"]):
        lists[2] |= {axis: fields[axis] for axis in {"x", "y"} - {*lists[2]} if fields.get(axis)}
    elif path == ["graph", "edge"]:
        graph.add_edge(fields.get("source"), fields.get("target"), line)
        graph.describe_last_edge(_values(lists[-1], "source", "target"))
        graph.draft.weighted |= "weight" in fields or "value" in fields
    elif path == ["graph"]:
        graph.draft.directed = fields.get("directed") == "1"
