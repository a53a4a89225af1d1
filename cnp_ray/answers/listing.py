"""Solutions as programs get them, and give them back as a start: nodes, or links by their ends."""

from typing import Any

from cnp_ray._support.errors import InputError, option
from cnp_ray.answers.result import Ranking, Result
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.subdivision import Subdivision


def listed(graph: Graph, solution: Nodes) -> dict[str, Any]:
    """The fields `nodes`, `edges` and `edge_ids` of a result, as far as they apply."""
    if not isinstance(graph, Subdivision):
        return {"nodes": [graph.labels[node] for node in solution.tolist()]}
    names, links = graph.links, (solution - graph.network.node_count).tolist()
    fields = {"nodes": [], "edges": list(map(names.end_labels, links))}
    return fields | ({"edge_ids": list(map(names.label, links))} if names.ids else {})


def start_of(given: Any, graph: Graph) -> Any:
    """The references in the `start` or `remove` argument, which may be an earlier answer."""
    if not isinstance(given, Result | Ranking):
        return given
    if (given.edges is None) == isinstance(graph, Subdivision):
        kinds = "links, not nodes. Give" if given.edges is not None else "nodes, not links. Drop"
        raise InputError(f"The start lists {kinds} {option('delete', 'edges')}.")
    return given.nodes if given.edges is None else given.edge_ids or given.edges
