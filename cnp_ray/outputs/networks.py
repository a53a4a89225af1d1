"""The user's network with an answer marked on it, as GraphML or GEXF."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from cnp_ray._support.text import xml_safe
from cnp_ray.graph.model import GivenEdges, Graph
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.outputs.positions import given_places
from cnp_ray.outputs.view import Marks
from cnp_ray.readers.nodes.marks import LINK_COLUMNS

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_RETURN = {"\r": "&#13;"}  # a parser would turn a bare one into a line feed


class _Column(NamedTuple):
    key: str
    name: str
    kind: str
    values: list[Any]

    def text(self, place: int) -> str | None:
        if (value := self.values[place]) is None:
            return None
        return _text(value).lower() if self.kind == "boolean" else _text(value)


class _Network:
    def __init__(self, searched: Graph, marks: Marks, labels: bool = False) -> None:
        """With `labels`, the nodes gain that attribute unless they have it."""
        graph, (edges, of_edges) = searched._network, _marked_edges(searched, marks)
        own = marks.of_nodes if of_edges else marks.of_candidates | marks.of_nodes
        of_nodes = {name: values[: graph.node_count] for name, values in own.items()}
        if labels and not any(name.lower() == "label" for name in graph.attributes):
            of_nodes = {"label": _names(graph), **of_nodes}
        self.ids = [quoteattr(_text(label)) for label in graph.labels]
        self.ends = zip(edges.tails.tolist(), edges.heads.tolist(), strict=True)
        self.direction = "directed" if edges.directed else "undirected"
        ids = [edges.ids.get(edge) for edge in range(len(edges.tails))]
        are_ids = bool(edges.ids) and len(set(ids) - {None}) == len(ids)
        self.edge_ids = [quoteattr(_text(own)) for own in ids] if are_ids else None
        self.columns = {
            "node": _columns("n", _with_marks(graph.attributes, of_nodes)),
            "edge": _columns("e", _with_marks(edges.attributes, of_edges)),
        }

    def values(self, owner: str, place: int) -> Iterator[tuple[str, str]]:
        for column in self.columns[owner]:
            if (text := column.text(place)) is not None:
                yield column.key, text

    def take(self, owner: str, name: str, kinds: tuple[str, ...]) -> _Column | None:
        """Remove and return the column of that name, for a format that has its own place for it."""
        for column in self.columns[owner]:
            if column.name == name and column.kind in kinds:
                self.columns[owner].remove(column)
                return column
        return None


def _marked_edges(searched: Graph, marks: Marks) -> tuple[GivenEdges, dict[str, list[Any]]]:
    """The edges to write, and their marks if links are deleted. A loop has none."""
    edges = searched._network._edges_as_given()
    if not isinstance(searched, Subdivision):
        if edges.lists_both_ways:
            tails, heads = searched.edges().T
            edges = GivenEdges(tails, heads, False, {})
        return edges, {}
    assert searched.link_of_edge is not None
    links, first = searched.link_of_edge.tolist(), searched.network.node_count
    if edges.lists_both_ways:
        tails, heads = searched.links.ends.T
        edges, links = GivenEdges(tails, heads, False, searched.link_attributes), range(len(tails))
    by_node = {LINK_COLUMNS[0]: searched.labels, **marks.of_candidates}
    return edges, {
        name: [None if link < 0 else values[first + link] for link in links]
        for name, values in by_node.items()
    }


def _with_marks(
    attributes: Mapping[str, list[Any]], marks: Mapping[str, list[Any]]
) -> dict[str, list[Any]]:
    """The attributes and the marks. A mark whose name is taken gets a number after it."""
    columns = dict(attributes)
    for name, values in marks.items():
        names = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        columns[next(own for own in names if own not in columns)] = values
    return columns


def graphml(searched: Graph, marks: Marks) -> Iterator[str]:
    network = _Network(searched, marks, labels=True)

    def data(owner: str, place: int) -> str:
        values = network.values(owner, place)
        return "".join(f'<data key="{key}">{escape(text, _RETURN)}</data>' for key, text in values)

    yield f'{_DECLARATION}\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for owner, columns in network.columns.items():
        for key, name, kind, _ in columns:
            yield f'<key id="{key}" for="{owner}" attr.name={quoteattr(name)} attr.type="{kind}"/>'
    yield f'<graph edgedefault="{network.direction}">'
    for node, name in enumerate(network.ids):
        yield f"<node id={name}>{data('node', node)}</node>"
    for edge, (tail, head) in enumerate(network.ends):
        ends = f"source={network.ids[tail]} target={network.ids[head]}"
        ends = f"id={network.edge_ids[edge]} {ends}" if network.edge_ids else ends
        yield f"<edge {ends}>{data('edge', edge)}</edge>"
    yield "</graph></graphml>\n"


def gexf(searched: Graph, marks: Marks) -> Iterator[str]:
    graph = searched._network
    network, places = _Network(searched, marks), given_places(graph)
    labels = network.take("node", "label", ("string", "long", "double"))
    labels = labels or _Column("", "label", "string", _names(graph))
    own = [
        network.take("edge", "weight", ("long", "double")),
        network.take("edge", "label", ("string",)),
    ]

    def values(owner: str, place: int) -> str:
        found = network.values(owner, place)
        tags = "".join(f'<attvalue for="{key}" value={quoteattr(text)}/>' for key, text in found)
        return tags and f"<attvalues>{tags}</attvalues>"

    yield _DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz"'
    yield f' version="1.2"><graph mode="static" defaultedgetype="{network.direction}">'
    for owner, columns in network.columns.items():
        yield f'<attributes class="{owner}">'
        for key, name, kind, _ in columns:
            yield f'<attribute id="{key}" title={quoteattr(name)} type="{kind}"/>'
        yield "</attributes>"
    yield "<nodes>"
    for node, name in enumerate(network.ids):
        label, content = labels.text(node), values("node", node)
        if places is not None and not np.isnan(places[node, 0]):
            content += '<viz:position x="{}" y="{}" z="0"/>'.format(*places[node].tolist())
        yield f"<node id={name} label={quoteattr(label) if label else name}>{content}</node>"
    yield "</nodes><edges>"
    for edge, (tail, head) in enumerate(network.ends):
        name = network.edge_ids[edge] if network.edge_ids else f'"{edge}"'
        facts = f"id={name} source={network.ids[tail]} target={network.ids[head]}"
        facts += "".join(f" {c.name}={quoteattr(t)}" for c in own if c and (t := c.text(edge)))
        yield f"<edge {facts}>{values('edge', edge)}</edge>"
    yield "</edges></graph></gexf>\n"


def _names(graph: Graph) -> list[Any]:
    """Each node's name to show, or else its label."""
    return [name or label for label, name in itertools.zip_longest(graph.labels, graph._names)]


def _columns(prefix: str, attributes: Mapping[str, list[Any]]) -> list[_Column]:
    named = enumerate(attributes.items())
    return [_Column(f"{prefix}{i}", _text(name), _kind(own), own) for i, (name, own) in named]


def _kind(values: list[Any]) -> str:
    """The narrowest type that holds all these values, by the name that both formats give it."""
    types = set(map(type, values)) - {type(None)}
    if types == {int} and all(abs(value or 0) < 2**63 for value in values):
        return "long"
    if types == {bool}:
        return "boolean"
    return "double" if float in types and types <= {int, float} else "string"


def _text(value: Any) -> str:
    return xml_safe(str(value))
