"""Graphs that are valid, but more likely come from a table that is no list of edges."""

import numpy as np

from cnp_ray.graph.model import Graph

_LEAST_NODES = 10  # smaller graphs show these signs by chance
_NEARLY_ALL = 0.9


def signs_of_misreading(graph: Graph) -> str:
    """A warning for the graph's notice. It is empty if the graph looks like a network."""
    node_count = graph.node_count
    degree = np.diff(graph.indptr)
    if node_count < _LEAST_NODES:
        return ""
    leaves = np.flatnonzero(degree == 1)
    beside = graph.indices[graph.indptr[leaves]]
    paired = np.count_nonzero(degree[beside] == 1)
    if paired >= _NEARLY_ALL * node_count:
        sign = "nearly all components are single pairs, as if the table listed nodes and not edges"
    elif len(leaves) - paired // 2 == graph.edge_count > 0 and node_count > graph.edge_count + 1:
        sign = "every component is a star, as if one column held classes and not nodes"
    elif np.count_nonzero(degree) <= (1 - _NEARLY_ALL) * node_count:
        sign = "hardly any node has an edge, as if both columns named the same node"
    elif 2 * graph.edge_count == node_count * (node_count - 1):
        sign = "every pair of nodes is joined, as if the table also listed pairs without an edge"
    else:
        return ""
    return f"this may be misread: {sign}"
