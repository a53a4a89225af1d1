"""The objective f, counted by SciPy: a check on the kernels that shares no code with them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray.graph.model import Graph


def component_sizes(graph: Graph, deleted: ArrayLike = ()) -> NDArray[np.int64]:
    """Sizes of the components left after deleting these node indices, largest first."""
    from scipy.sparse import csgraph, csr_array

    survives = np.ones(graph.node_count, bool)
    survives[np.asarray(deleted, np.int64)] = False
    if not survives.any():
        return np.empty(0, np.int64)
    kept = survives[graph.indices] & np.repeat(survives, np.diff(graph.indptr))
    kept_before = np.zeros(len(kept) + 1, np.int32)
    np.cumsum(kept, out=kept_before[1:])
    matrix = csr_array(
        (np.ones(kept_before[-1]), graph.indices[kept], kept_before[graph.indptr]),
        shape=(graph.node_count, graph.node_count),
    )
    # The matrix is symmetric, so strong components are the components, without a transpose.
    _, component = csgraph.connected_components(matrix, connection="strong")
    sizes = np.bincount(component[survives])
    return np.sort(sizes[sizes > 0])[::-1]


def pairs_within(sizes: NDArray[np.int64]) -> int:
    return int((sizes * (sizes - 1) // 2).sum())


def connected_pairs(graph: Graph, deleted: ArrayLike = ()) -> int:
    return pairs_within(component_sizes(graph, deleted))
