"""Where to draw each node."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cnp_ray.graph.model import Graph

MOST_NODES_PLACED = 200_000
# Beyond these a layout is slow and shows nothing.
MOST_NODES_LAID_OUT, MOST_EDGES_LAID_OUT = 2500, 40_000

_AXES = [("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]

Places = NDArray[np.float64]


def given_places(graph: Graph) -> Places | None:
    """Positions from the nodes' attributes, if at least half have one. The others' are NaN."""
    names = {name.lower(): name for name in graph.attributes}
    for across, upwards in _AXES if graph.node_count <= MOST_NODES_PLACED else []:
        if across not in names or upwards not in names:
            continue
        places = np.array(
            [list(map(_number, graph.attributes[names[a]])) for a in (across, upwards)]
        ).T
        is_placed = np.isfinite(places).all(axis=1)
        if 2 * is_placed.sum() >= len(places) and np.ptp(places[is_placed], axis=0).any():
            places[~is_placed] = np.nan
            if across != "x":  # meridians draw together towards the poles
                places[:, 0] *= max(0.1, math.cos(math.radians(np.nanmedian(places[:, 1]))))
            return places
    return None


def laid_out(graph: Graph) -> Places | None:
    """Positions from a force-directed layout, or None if the graph is too large for one."""
    if graph.node_count > MOST_NODES_LAID_OUT or graph.edge_count > MOST_EDGES_LAID_OUT:
        return None
    import networkx as nx

    network = nx.empty_graph(graph.node_count)
    network.add_edges_from(graph.edges().tolist())
    places = np.array(list(nx.spring_layout(network, iterations=150, seed=0).values()))
    return places / np.maximum(np.ptp(places, axis=0), 0.1)  # to fill a square


def _number(value: Any) -> float:
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if abs(number) < 1e100 else math.nan
