"""Roads, meshes and a grid: the graphs on which a partitioner is the one to beat."""

from pathlib import Path

import numpy as np
from measuring import ROOT
from scipy.sparse import coo_array, csgraph
from scipy.spatial import Delaunay

import cnp_ray
from cnp_ray.graph.model import build_graph

GENERATED = {
    "grid": lambda: grid(300),
    "road200k": lambda: roads(200_000),
    "road1m": lambda: roads(1_000_000),
}


def roads(node_count: int) -> cnp_ray.Graph:
    """Random points' spanning tree, and a quarter of the short edges of their triangulation."""
    random = np.random.default_rng(0)
    points = random.random((node_count, 2))
    start, heads = Delaunay(points).vertex_neighbor_vertices
    tails = np.repeat(np.arange(node_count), np.diff(start))
    tails, heads = tails[tails < heads], heads[tails < heads]
    lengths = np.linalg.norm(points[tails] - points[heads], axis=1)
    matrix = coo_array((lengths, (tails, heads)), shape=(node_count, node_count))
    tree = csgraph.minimum_spanning_tree(matrix).tocoo()
    extra = (lengths < 2.24 / node_count**0.5) & (random.random(len(lengths)) < 0.25)
    return build_graph(
        range(node_count), np.append(tree.row, tails[extra]), np.append(tree.col, heads[extra])
    )


def grid(side: int) -> cnp_ray.Graph:
    nodes = np.arange(side * side).reshape(side, side)
    tails, heads = np.append(nodes[:-1], nodes[:, :-1]), np.append(nodes[1:], nodes[:, 1:])
    return build_graph(range(side * side), tails, heads)


def spatial_file(name: str, folder: Path) -> Path:
    """NAME.edges or NAME.edges.gz in that folder, or else the generated graph of this name."""
    if found := sorted(folder.glob(f"{name}.edges*")):
        return found[0]
    if name not in GENERATED:
        raise SystemExit(f"{folder} has no {name}.edges or {name}.edges.gz.")
    if not (path := ROOT / "build" / f"{name}.edges").exists():
        path.parent.mkdir(exist_ok=True)
        np.savetxt(path, GENERATED[name]().edges(), "%d")
    return path
