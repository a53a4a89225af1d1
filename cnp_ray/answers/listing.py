"""Solutions as programs get them: nodes, or links by their ends."""

from typing import Any

from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.subdivision import Subdivision


def listed(graph: Graph, solution: Nodes) -> dict[str, Any]:
    """The fields `nodes`, `edges` and `edge_ids` of a result, as far as they apply."""
    if not isinstance(graph, Subdivision):
        return {"nodes": [graph.labels[node] for node in solution.tolist()]}
    names, links = graph.links, (solution - graph.network.node_count).tolist()
    fields = {"nodes": [], "edges": list(map(names.end_labels, links))}
    return fields | ({"edge_ids": list(map(names.label, links))} if names.ids else {})
