"""The objective f, counted in NumPy: a check on the kernels that shares no code with them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray.graph.model import Graph


def component_sizes(graph: Graph, deleted: ArrayLike = ()) -> NDArray[np.int64]:
    """Sizes of the components left after deleting these node indices, largest first."""
    survives = np.ones(graph.node_count, bool)
    survives[np.asarray(deleted, np.int64)] = False
    root = np.arange(graph.node_count, dtype=np.int32)
    high, low = np.repeat(root, np.diff(graph.indptr)), graph.indices
    kept = (low < high) & survives[low] & survives[high]
    # Each round hangs every tree on its lowest neighbour. SciPy is no faster, and slow to import.
    while kept.any():
        high, low = high[kept], low[kept]
        np.minimum.at(root, high, low)
        while ((above := root[root]) != root).any():
            root = above
        ends = root[high], root[low]
        high, low = np.maximum(*ends), np.minimum(*ends)
        kept = low < high
    sizes = np.bincount(root[survives])
    return np.sort(sizes[sizes > 0])[::-1]


def pairs_within(sizes: NDArray[np.int64]) -> int:
    return int((sizes * (sizes - 1) // 2).sum())


def connected_pairs(graph: Graph, deleted: ArrayLike = ()) -> int:
    return pairs_within(component_sizes(graph, deleted))
