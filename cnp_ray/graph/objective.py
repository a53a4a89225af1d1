"""What a deletion leaves. Its components are found in NumPy, as a check on the kernels."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray.graph.model import Graph

if TYPE_CHECKING:
    from cnp_ray.graph.near_pairs import Count


class Remains:
    """The graph without these distinct node indices. It is searched when first asked."""

    def __init__(self, graph: Graph, deleted: ArrayLike = ()) -> None:
        self.graph, self.deleted = graph, np.asarray(deleted, np.int64)

    @cached_property
    def survives(self) -> NDArray[np.bool_]:
        survives = np.ones(self.graph.node_count, bool)
        survives[self.deleted] = False
        return survives

    @cached_property
    def root(self) -> NDArray[np.int32]:
        """By node: the lowest node of its component."""
        graph, survives = self.graph, self.survives
        root = np.arange(graph.node_count, dtype=np.int32)
        high, low = np.repeat(root, np.diff(graph.indptr)), graph.indices
        kept = (low < high) & survives[low] & survives[high]
        # Each round hangs every tree on its lowest neighbour. SciPy is no faster, and slow to load.
        while kept.any():
            high, low = high[kept], low[kept]
            np.minimum.at(root, high, low)
            while ((above := root[root]) != root).any():
                root = above
            ends = root[high], root[low]
            high, low = np.maximum(*ends), np.minimum(*ends)
            kept = low < high
        return root

    @cached_property
    def sizes(self) -> NDArray[np.int64]:
        """Of the components, in the order of their lowest nodes."""
        sizes = np.bincount(self.root[self.survives])
        return sizes[sizes > 0]

    @cached_property
    def members(self) -> NDArray[Any]:
        """The survivors, component by component in that order."""
        survivors = np.flatnonzero(self.survives)
        return survivors[np.argsort(self.root[survivors], kind="stable")]

    def near_pairs(self, hops: int) -> int:
        return self.count(hops).finish() or 0

    def count(self, hops: int) -> "Count":
        from cnp_ray.graph.near_pairs import Count, get_ready  # slow to import, for Numba

        get_ready()
        return Count(self.graph, self.survives, hops)


def component_sizes(graph: Graph, deleted: ArrayLike = ()) -> NDArray[np.int64]:
    """Largest first."""
    return np.sort(Remains(graph, deleted).sizes)[::-1]


def pairs_within(sizes: NDArray[np.int64]) -> int:
    return int((sizes * (sizes - 1) // 2).sum())


def connected_pairs(graph: Graph, deleted: ArrayLike = ()) -> int:
    return pairs_within(Remains(graph, deleted).sizes)
