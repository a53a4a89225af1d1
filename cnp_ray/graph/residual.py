"""The residual graph: what is left when some nodes are deleted.

Its components are found in NumPy, so they are a check on the search's kernels.
"""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray.graph.model import Graph, Nodes, arcs_from, sorted_distinct

if TYPE_CHECKING:
    from cnp_ray.graph.forest import Forest
    from cnp_ray.graph.near_pairs import Count


class ResidualGraph:
    """A graph without the nodes `deleted`, which are distinct indices. Results are lazy."""

    def __init__(self, graph: Graph, deleted: ArrayLike = ()) -> None:
        self.graph = graph
        self.deleted = np.asarray(deleted, np.int64)
        self._near_pairs: dict[int, int] = {}  # by hops

    @cached_property
    def survives(self) -> NDArray[np.bool_]:
        survives = np.ones(self.graph.node_count, bool)
        survives[self.deleted] = False
        return survives

    @cached_property
    def root(self) -> NDArray[np.int32]:
        """For each node, the lowest node of its component."""
        graph = self.graph
        survives = self.survives
        root = np.arange(graph.node_count, dtype=np.int32)
        high = np.repeat(root, np.diff(graph.indptr))
        low = graph.indices
        kept = (low < high) & survives[low] & survives[high]
        # Each round hangs every tree on its lowest neighbour. SciPy is no faster, and slow to load.
        while kept.any():
            high = high[kept]
            low = low[kept]
            np.minimum.at(root, high, low)
            while ((above := root[root]) != root).any():
                root = above
            ends = root[high], root[low]
            high = np.maximum(*ends)
            low = np.minimum(*ends)
            kept = low < high
        return root

    @cached_property
    def sizes(self) -> NDArray[np.int64]:
        """The components' sizes, in the order of their lowest nodes."""
        sizes = np.bincount(self.root[self.survives])
        return sizes[sizes > 0]

    @cached_property
    def members(self) -> NDArray[Any]:
        """The surviving nodes, component by component, in the order of `sizes`."""
        survivors = np.flatnonzero(self.survives)
        return survivors[np.argsort(self.root[survivors], kind="stable")]

    def _sizes_by_root(self, network_size: int) -> NDArray[np.int64]:
        roots = self.root[:network_size][self.survives[:network_size]]
        return np.bincount(roots, minlength=len(self.root))

    def shown_sizes(self, network_size: int) -> NDArray[np.int64]:
        """The components' sizes, largest first. Nodes from `network_size` on are links."""
        sizes = self._sizes_by_root(network_size)
        return np.sort(sizes[sizes > 0])[::-1]

    def numbers(self, network_size: int) -> NDArray[np.int64]:
        """Each node's component: 1 is the first of `shown_sizes`, 2 the next, and 0 is deleted."""
        sizes = self._sizes_by_root(network_size)
        number = np.empty(len(sizes), np.int64)
        number[np.argsort(-sizes, kind="stable")] = np.arange(1, len(sizes) + 1)
        return number[self.root] * self.survives

    def near_pairs(self, hops: int) -> int:
        """The number of pairs that are at most `hops` edges apart."""
        if hops not in self._near_pairs:
            self._near_pairs[hops] = self.count(hops).finish() or 0
        return self._near_pairs[hops]

    def reinsertions(self, weight: NDArray[Any]) -> "Reinsertions":
        """What putting back each deleted node alone would do, for these whole-number weights."""
        weight = weight.astype(np.int64 if weight.sum() < 2**31 else object, copy=False)
        total = np.zeros_like(weight)
        np.add.at(total, self.root[self.survives], weight[self.survives])
        places, heads = arcs_from(self.graph.indptr, self.graph.indices, self.deleted)
        return Reinsertions.of(weight[self.deleted], places, self.root[heads], total)

    def forest(self, weight: NDArray[Any]) -> "Forest":
        """The elimination forest of deleting the nodes in the order in which they are listed."""
        from cnp_ray.graph.forest import compile_kernels, forest_of  # slow to import, for Numba

        compile_kernels()
        start = self.graph.indptr.astype(np.uint32)
        neighbour = self.graph.indices.astype(np.uint32)
        return forest_of(start, neighbour, weight, self.deleted)

    def count(self, hops: int) -> "Count":
        """A count of the near pairs that has not begun."""
        from cnp_ray.graph.near_pairs import Count, compile_kernels  # slow to import, for Numba

        compile_kernels()
        return Count(self.graph, self.survives, hops)


class Reinsertions(NamedTuple):
    """For each deleted node, what putting it back alone would do."""

    size: NDArray[Any]  # the weight of the component that would form
    pairs: NDArray[Any]  # the weighted pairs that would be connected again

    @classmethod
    def of(
        cls, weight: NDArray[Any], places: Nodes, components: Nodes, total: NDArray[Any]
    ) -> "Reinsertions":
        """From the deleted nodes' weights and their edges.

        Edge i joins deleted node number `places[i]` to the component `components[i]`, whose weight
        is in `total`. An edge to another deleted node must name a component of weight 0.
        """
        touches = sorted_distinct(places << 32 | components)
        size = weight.copy()
        squares = weight * weight
        beside = total[touches & 0xFFFFFFFF]
        np.add.at(size, touches >> 32, beside)
        np.add.at(squares, touches >> 32, beside * beside)
        return cls(size, (size * size - squares) // 2)


def component_sizes(graph: Graph, deleted: ArrayLike = ()) -> NDArray[np.int64]:
    """The sizes of the components that a deletion leaves, largest first."""
    return np.sort(ResidualGraph(graph, deleted).sizes)[::-1]


def pairs_within(sizes: NDArray[np.int64]) -> int:
    return int((sizes * (sizes - 1) // 2).sum())


def connected_pairs(graph: Graph, deleted: ArrayLike = ()) -> int:
    return pairs_within(ResidualGraph(graph, deleted).sizes)
