"""The user's network with an answer marked on it, as GraphML or GEXF."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from cnp_ray._support.text import xml_safe
from cnp_ray.graph.model import GivenEdges, Graph
from cnp_ray.outputs.positions import given_places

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
    def __init__(self, graph: Graph, marks: Mapping[str, list[Any]]) -> None:
        if (edges := graph._given_edges) is None:
            tails, heads = graph.edges().T
            edges = GivenEdges(tails, heads, directed=False, attributes={})
        self.ids = [quoteattr(_text(label)) for label in graph.labels]
        self.ends = zip(edges.tails.tolist(), edges.heads.tolist(), strict=True)
        self.direction = "directed" if edges.directed else "undirected"
        columns = dict(graph.attributes)
        for name, values in marks.items():
            names = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
            columns[next(own for own in names if own not in columns)] = values
        self.columns = {"node": _columns("n", columns), "edge": _columns("e", edges.attributes)}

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


def graphml(graph: Graph, marks: Mapping[str, list[Any]]) -> Iterator[str]:
    is_named = any(name.lower() == "label" for name in graph.attributes)
    network = _Network(graph, marks if is_named else {"label": _names(graph), **marks})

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
        yield f"<edge {ends}>{data('edge', edge)}</edge>"
    yield "</graph></graphml>\n"


def gexf(graph: Graph, marks: Mapping[str, list[Any]]) -> Iterator[str]:
    network, places = _Network(graph, marks), given_places(graph)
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
        facts = f'id="{edge}" source={network.ids[tail]} target={network.ids[head]}'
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
