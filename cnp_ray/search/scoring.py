"""What a deletion leaves, counted by kernels: quick enough for every report of a run."""

from functools import cached_property

import numpy as np

from cnp_ray.graph.model import Graph
from cnp_ray.graph.objective import Remains
from cnp_ray.search.kernels.base import Adjacency, Array, list_components


class CompiledRemains(Remains):
    def __init__(self, graph: Graph, adjacency: Adjacency, deleted: Array) -> None:
        super().__init__(graph, deleted)
        self._adjacency = adjacency

    @cached_property
    def _components(self) -> tuple[Array, Array]:
        members, sizes = np.empty((2, self.graph.node_count - len(self.deleted)), np.uint32)
        count = list_components(self._adjacency, ~self.survives, members, sizes)
        return members, sizes[:count].astype(np.int64)

    @cached_property
    def members(self) -> Array:
        return self._components[0]

    @cached_property
    def sizes(self) -> Array:
        return self._components[1]
