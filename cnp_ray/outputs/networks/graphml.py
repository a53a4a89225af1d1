"""An answer as GraphML, for Gephi and Cytoscape."""

from collections.abc import Iterator
from xml.sax.saxutils import escape, quoteattr

from cnp_ray.outputs.networks.appearance import channels
from cnp_ray.outputs.networks.columns import DECLARATION, Column, Columns
from cnp_ray.outputs.networks.marked import MarkedNetwork

_RETURN = {"\r": "&#13;"}  # a parser would turn a bare one into a line feed


def graphml_lines(network: MarkedNetwork) -> Iterator[str]:
    _add_for_gephi(network)
    yield f'{DECLARATION}\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for owner, columns in [("node", network.nodes), ("edge", network.edges)]:
        for key, name, kind, _ in columns:
            yield f'<key id="{key}" for="{owner}" attr.name={quoteattr(name)} attr.type="{kind}"/>'
    yield f'<graph edgedefault="{network.direction}">'
    for node, name in enumerate(network.ids):
        yield f"<node id={name}>{_data(network.nodes, node)}</node>"
    for edge, facts in enumerate(network.ends):
        if network.edge_ids:
            facts = f"id={network.edge_ids[edge]} {facts}"
        if network.is_exception(edge):
            facts += ' directed="false"'
        yield f"<edge {facts}>{_data(network.edges, edge)}</edge>"
    yield "</graph></graphml>\n"


def _add_for_gephi(network: MarkedNetwork) -> None:
    """Add the appearance, under the keys that Gephi looks for.

    Gephi knows a key by its id or its name, and the last value counts. So the user's own `size` or
    `x` keeps its name, and ours has the id and comes later.
    """
    nodes = network.nodes
    edges = network.edges
    look = network.appearance
    if not nodes.find("label"):
        nodes.add("label", list(map(str, network.names)))
    _rekey(nodes, nodes.find("label"), "label")
    _rekey(edges, edges.find("label"), "edgelabel")
    _rekey(edges, edges.numbers("weight"), "weight")
    for axis, name in enumerate("xy" if any(look.positions) else ""):
        nodes.add(name, [position and position[axis] for position in look.positions], name)
    nodes.add("size", look.sizes, "size")
    nodes.add("color", look.colours)  # for a passthrough mapping in Cytoscape
    for name, values in zip("rgb", zip(*map(channels, look.colours), strict=True), strict=False):
        nodes.add(name, list(values), name)
    if look.edge_colours:
        edges.add("color", look.edge_colours, "color")


def _rekey(columns: Columns, column: Column | None, key: str) -> None:
    if column:
        columns[columns.index(column)] = column._replace(key=key)


def _data(columns: Columns, place: int) -> str:
    texts = columns.texts(place)
    return "".join(f'<data key="{key}">{escape(text, _RETURN)}</data>' for key, text in texts)
