"""Brings JSON graphs of other layouts into the node-link form."""

from typing import Any

from cnp_ray.readers.tables.headings import pairings

_USUAL = ("edges", "links", "adjacency")


def with_usual_keys(content: Any) -> Any:
    """The content with "nodes" and "edges" or "adjacency", if it has these under other names."""
    if not isinstance(content, dict) or any(isinstance(content.get(key), list) for key in _USUAL):
        return content
    records = {key: value for key, value in content.items() if _are_records(value)}
    if len(paired := [key for key, rows in records.items() if pairings(list(rows[0]))]) == 1:
        edges = records.pop(paired[0])
        if "nodes" in content or not (nodes := _nodes_of(edges, list(records.values()))):
            return content | {"edges": edges}
        return {"nodes": nodes, "edges": edges}
    return _of_neighbours(content) or content


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _nodes_of(edges: list[dict[str, Any]], lists: list[list[dict[str, Any]]]) -> Any:
    """The one of these lists whose records have nearly all that the edges name."""
    keys = list(edges[0])
    paired = pairings(keys)
    ends = {str(edge.get(keys[at])) for edge in edges for at in max(paired, key=paired.__getitem__)}

    def has_ends(rows: list[dict[str, Any]]) -> bool:
        return any(len(ends & {str(row.get(k)) for row in rows}) > 0.9 * len(ends) for k in rows[0])

    found = [rows for rows in lists if has_ends(rows)]
    return found[0] if len(found) == 1 else None


def _of_neighbours(content: dict[str, Any]) -> dict[str, Any] | None:
    """The graph of an object that gives each node a list or an object of its neighbours."""
    if "nodes" in content or not all(isinstance(row, list | dict) for row in content.values()):
        return None
    named = [neighbour for row in content.values() for neighbour in row]
    if any(type(neighbour) not in (str, int) for neighbour in named):
        return None
    neighbours = dict.fromkeys(map(str, named))
    shared = len(neighbours.keys() & content)
    keys_are_columns = pairings(list(content)) and shared < len(content)
    if not shared or keys_are_columns:
        return None
    nodes = list(dict.fromkeys(content) | neighbours)
    return {"nodes": nodes, "adjacency": [_listed_in(content.get(node, [])) for node in nodes]}


def _listed_in(row: list[Any] | dict[str, Any]) -> list[str]:
    """A node's neighbours. An object may be a row of a matrix, in which 0 is no edge."""
    if isinstance(row, dict):
        return [neighbour for neighbour, value in row.items() if value not in (0, None)]
    return list(map(str, row))
