"""The catalogue's graphs that are generated from a fixed seed, as they are too large to ship."""

import functools
from collections.abc import Callable

import numpy as np

from cnp_ray.graph.model import Graph, build_graph

SHORT_ROAD = 2.24  # over the square root of the number of nodes
SHARE_OF_SHORT_ROADS = 0.25


def roads(node_count: int) -> Graph:
    """A graph like a road network, on random points in the unit square.

    It has their minimum spanning tree, and a random share of the short edges of their Delaunay
    triangulation.
    """
    from scipy.sparse import coo_array, csgraph
    from scipy.spatial import Delaunay

    random = np.random.default_rng(0)
    points = random.random((node_count, 2))
    start, heads = Delaunay(points).vertex_neighbor_vertices
    # Through a `Graph`, so that the random draws do not depend on the order of SciPy's edges.
    tails = np.repeat(np.arange(node_count), np.diff(start))
    tails, heads = build_graph(range(node_count), tails, heads).edges().T
    lengths = np.linalg.norm(points[tails] - points[heads], axis=1)
    matrix = coo_array((lengths, (tails, heads)), shape=(node_count, node_count))
    tree = csgraph.minimum_spanning_tree(matrix).tocoo()
    is_added = lengths < SHORT_ROAD / node_count**0.5
    is_added &= random.random(len(lengths)) < SHARE_OF_SHORT_ROADS
    tails = np.append(tree.row, tails[is_added])
    heads = np.append(tree.col, heads[is_added])
    return build_graph(range(node_count), tails, heads)


def grid(side: int) -> Graph:
    nodes = np.arange(side * side).reshape(side, side)
    tails = np.append(nodes[:-1], nodes[:, :-1])
    heads = np.append(nodes[1:], nodes[:, 1:])
    return build_graph(range(side * side), tails, heads)


def sparse_random(node_count: int) -> Graph:
    """An Erdős-Rényi graph of mean degree 3.5, the usual test of dismantling methods."""
    ends = np.random.default_rng(0).integers(0, node_count, (int(1.75 * node_count), 2))
    return build_graph(range(node_count), *ends.T)


GENERATORS: dict[str, Callable[[], Graph]] = {
    "grid": functools.partial(grid, 300),
    "road200k": functools.partial(roads, 200_000),
    "road1m": functools.partial(roads, 1_000_000),
    "random1m": functools.partial(sparse_random, 1_000_000),
}
