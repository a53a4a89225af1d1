"""JSON: node-link (NetworkX, D3, vis, graphology), Cytoscape, and tables of edges."""

import json
import re
from typing import Any

from cnp_ray.readers.draft import Draft
from cnp_ray.readers.formats._declared import DeclaredGraph
from cnp_ray.readers.formats._json_layouts import with_usual_keys
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.edges import draft_of
from cnp_ray.readers.tables.headings import pairings
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.records import Columns, columns_of

EXTENSIONS: tuple[str, ...] = ("json", "cyjs", "jsonl", "ndjson")

_NESTED = ("data", "attributes", "metadata", "position")


def recognises(source: Source) -> bool:
    """Whether the text looks like JSON.

    A comment or a code fence may precede it, so that the error for such a file is about JSON.
    """
    return bool(re.match(rb'((//|```).*\n)*\s*(\{\s*["}]|\[\s*[\[\]{"\d])', source.data[:1000]))


def read(source: Source) -> Draft:
    content = _unwrapped(source, parsed(source))
    try:
        content = with_usual_keys(content)
        if isinstance(content, dict) and isinstance(content.get("nodes"), list | dict):
            return _node_link(source, content)
        return draft_of(_columns(content).as_table(), source.options)
    except TableError as error:
        raise source.error(error.with_row) from error


def parsed(source: Source, **options: Any) -> Any:
    """A file's JSON. One with a value on each line becomes a list."""
    try:
        try:
            return json.loads(source.data, **options)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
        return json.loads(b"[" + b",\n".join(source.data.strip().split(b"\n")) + b"]", **options)
    except RecursionError:
        raise source.error("the JSON's nesting is over Python's limit.") from None
    except TableError:
        raise
    except ValueError as error:
        cause = f"the JSON is damaged ({getattr(error, 'msg', 'a number is too long')})."
        raise source.error(cause, getattr(error, "lineno", None)) from None


def _unwrapped(source: Source, content: Any) -> Any:
    """The content without the wrappers that Cytoscape and the JSON Graph Format put around it."""
    if isinstance(content, dict) and isinstance(content.get("graphs"), list):
        if len(content["graphs"]) != 1:
            raise source.error(f"it has {len(content['graphs'])} graphs; keep one a file.")
        content = content["graphs"][0]
    for key in ("graph", "elements"):
        if isinstance(content, dict) and "nodes" not in content and content.get(key):
            content = content[key]
    if isinstance(content, list) and all(isinstance(e, dict) and "data" in e for e in content):
        elements = list(map(_flat, content))
        edges = [e for e in elements if "source" in e or "target" in e]
        return {"nodes": [e for e in elements if not {"source", "target"} & {*e}], "edges": edges}
    return content


def _flat(element: Any) -> Any:
    if not isinstance(element, dict):
        return element
    flat: dict[str, Any] = {}
    for key in reversed(_NESTED):
        flat |= element[key] if isinstance(element.get(key), dict) else {}
    return flat | {k: v for k, v in element.items() if k not in _NESTED or not isinstance(v, dict)}


def _edge_list(content: dict[str, Any]) -> list[Any] | None:
    found = (content.get(key) for key in ("edges", "links"))
    return next(([*map(_flat, edges)] for edges in found if isinstance(edges, list)), None)


def _columns(content: Any) -> Columns:
    """The table of edges in a list of rows, or in one of the layouts of pandas' `to_json`."""
    if isinstance(content, list):
        return columns_of(content)
    if isinstance(content, dict) and (edges := _edge_list(content)) is not None:
        return columns_of(edges)
    if isinstance(content, dict) and content:
        names = list(content)
        values = list(content.values())
        if all(isinstance(content.get(key), list) for key in ("columns", "data")):
            return Columns([*map(str, content["columns"])], columns_of(content["data"]).values)
        are_lists = all(isinstance(v, list) and len(v) == len(values[0]) for v in values)
        if are_lists and pairings(names):
            return Columns(names, values)
        is_aligned = all(isinstance(v, dict) and list(v) == list(values[0]) for v in values)
        if is_aligned and all(map(str.isdecimal, values[0])) and list(values[0]) != names:
            return Columns(names, [list(column.values()) for column in values])
    raise TableError('this JSON is no table of edges, and has no "nodes" with "edges" or "links".')


def _node_link(source: Source, content: dict[str, Any]) -> Draft:
    nodes = content["nodes"]
    graph = DeclaredGraph(source)
    if isinstance(nodes, dict):
        nodes = [(v if isinstance(v, dict) else {}) | {"id": key} for key, v in nodes.items()]
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    key = next((k for k in ("id", "key", "name", "label") if all(k in n for n in nodes)), None)
    ends = None  # adjacency lists name their edges' first ends by place, so they need the ids
    if "adjacency" not in content:
        ends = _ends(source, content, [])
        key = _field_that_links_use(nodes, ends, key, graph.draft.notes)
    ids = [_text(node[key]) if key else str(place) for place, node in enumerate(nodes)]
    graph.open_graph(None)
    for node_id, node in zip(ids, nodes, strict=True):
        graph.add_node(node_id, _text(node.get("label", node.get("name"))), None)
        graph.describe(
            str(node_id), {name: v for name, v in node.items() if name != "id" or key != "id"}
        )
    if ends is None:
        ends = _ends(source, content, ids)
    given = [end for edge in ends for end in edge if end is not None]
    known = set(ids)
    are_places = all(type(end) is int and 0 <= end < len(ids) for end in given)
    by_place = are_places and not all(str(end) in known for end in given)  # as in older D3
    values = _edge_values(source, content)
    for place, edge in enumerate(ends):
        tail, head = (ids[end] if by_place and end is not None else _text(end) for end in edge)
        graph.add_edge(tail, head, None)
        graph.describe_last_edge(values[place] if values else {})
    graph.draft.directed = content.get("directed") is True
    graph.draft.lists_both_ways = "adjacency" in content
    graph.draft.weighted = b'"weight"' in source.data or b'"value"' in source.data
    return graph.finish()


def _field_that_links_use(
    nodes: list[dict[str, Any]], ends: list[tuple[Any, Any]], usual: str | None, notes: list[str]
) -> str | None:
    """The field of the nodes that has most of the links' ends. It need not be the `usual` one."""
    named = {_text(end) for edge in ends for end in edge}

    def count(field: str | None) -> int:
        values = {_text(node.get(field)) for node in nodes} - {None}  # type: ignore[arg-type]
        return len(values & named) if len(values) == len(nodes) else 0

    are_places = all(type(end) is int and 0 <= end < len(nodes) for edge in ends for end in edge)
    if are_places or 2 * count(usual) > len(named) or not nodes:
        return usual
    best = max([usual, *nodes[0]], key=count)
    if best != usual:
        notes.append(f"found the links' nodes by their field {best!r}")
    return best


def _ends(source: Source, content: dict[str, Any], ids: list[Any]) -> list[tuple[Any, Any]]:
    lists = content.get("adjacency")
    if isinstance(lists, list) and [type(row) for row in lists] == [list] * len(ids):
        return [(node, other) for node, row in zip(ids, lists, strict=True) for other in row]
    if (edges := _edge_list(content)) is None:
        raise source.error('this JSON has "nodes", but no list of "edges" or "links".')
    if not edges:
        return []
    columns = columns_of(edges)
    tail, head = columns.ends_of_links(source.options.columns)
    return list(zip(columns.values[tail], columns.values[head], strict=True))


def _edge_values(source: Source, content: dict[str, Any]) -> list[dict[str, Any]]:
    edges = _edge_list(content) if source.options.keeps_edges and "adjacency" not in content else []
    fields = (edge if isinstance(edge, dict) else {} for edge in edges or [])
    return [{k: v for k, v in edge.items() if k not in ("source", "target")} for edge in fields]


def _text(name: Any) -> str | None:
    """A node's name as text.

    NetworkX writes a tuple as a list, and D3 may give a node for its id.
    """
    name = name.get("id") if isinstance(name, dict) else name
    text = str(tuple(name) if isinstance(name, list) else name)
    return None if name is None else text.encode(errors="replace").decode()
