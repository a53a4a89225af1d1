"""An answer as GEXF 1.2, for Gephi."""

import functools
import math
from collections.abc import Iterator
from xml.sax.saxutils import quoteattr

from cnp_ray._support.text import xml_safe
from cnp_ray.outputs.networks.appearance import channels
from cnp_ray.outputs.networks.columns import DECLARATION, Columns
from cnp_ray.outputs.networks.marked import MarkedNetwork


def gexf_lines(network: MarkedNetwork) -> Iterator[str]:
    nodes = network.nodes
    edges = network.edges
    look = network.appearance
    # The format has places of its own for these three.
    labels = nodes.find("label")
    edge_labels = edges.find("label")
    weights = edges.numbers("weight")
    if weights and not all(
        weight is None or (weight and math.isfinite(weight)) for weight in weights.values
    ):
        weights = None  # Gephi drops an edge of weight 0, so these stay an ordinary attribute
    for columns, column in [(nodes, labels), (edges, edge_labels), (edges, weights)]:
        if column:
            columns.remove(column)

    yield DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz"'
    yield f' version="1.2"><graph mode="static" defaultedgetype="{network.direction}">'
    for owner, columns in [("node", nodes), ("edge", edges)]:
        yield f'<attributes class="{owner}">'
        for key, name, kind, _ in columns:
            yield f'<attribute id="{key}" title={quoteattr(name)} type="{kind}"/>'
        yield "</attributes>"
    yield "<nodes>"
    for node, name in enumerate(network.ids):
        label = (labels and labels.text(node)) or xml_safe(str(network.names[node]))
        content = _values(nodes, node) + _colour(look.colours[node])
        if position := look.positions[node]:
            content += '<viz:position x="{}" y="{}" z="0"/>'.format(*position)
        content += f'<viz:size value="{look.sizes[node]}"/>'
        yield f"<node id={name} label={quoteattr(label)}>{content}</node>"
    yield "</nodes><edges>"
    for edge, ends in enumerate(network.ends):
        facts = [f"id={network.edge_ids[edge]}" if network.edge_ids else f'id="{edge}"', ends]
        if network.is_exception(edge):
            facts.append('type="undirected"')
        for name, column in [("weight", weights), ("label", edge_labels)]:
            if column and (text := column.text(edge)):
                facts.append(f"{name}={quoteattr(text)}")
        colour = _colour(look.edge_colours[edge]) if look.edge_colours else ""
        yield f"<edge {' '.join(facts)}>{_values(edges, edge)}{colour}</edge>"
    yield "</edges></graph></gexf>\n"


def _values(columns: Columns, place: int) -> str:
    texts = columns.texts(place)
    tags = "".join(f'<attvalue for="{key}" value={quoteattr(text)}/>' for key, text in texts)
    return tags and f"<attvalues>{tags}</attvalues>"


@functools.cache
def _colour(colour: str) -> str:
    return '<viz:color r="{}" g="{}" b="{}"/>'.format(*channels(colour))
