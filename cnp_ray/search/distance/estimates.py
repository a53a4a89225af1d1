"""Cheap estimates of each node's worth: the near pairs that depend on it."""

import numpy as np

from cnp_ray.search.kernels.base import Adjacency, Array

LONGEST_WALK = 6  # longer walks cost a pass each, and overlap too much to tell nodes apart
# A node that was never evaluated gets this quantile of the known factors. Both are optimistic about
# the move that would evaluate it.
SURVIVOR_QUANTILE = 0.8
DELETED_QUANTILE = 0.1


class Estimates:
    """A node's estimate is its number of short walks, times the factor of its last exact count."""

    def __init__(self, graph: Adjacency, hops: int) -> None:
        self._hops = min(hops, LONGEST_WALK)
        self._heads = graph.neighbour.astype(np.intp)
        self._linked = np.flatnonzero(np.diff(graph.start))
        self._starts = graph.start[self._linked].astype(np.intp)
        self._factor = np.full(len(graph.deletable), np.nan)

    def renew(self, is_deleted: Array, worth: Array, is_evaluated: Array) -> None:
        """Learn from the nodes evaluated since the last call, and overwrite the others' `worth`."""
        walks = self._pairs_of_walks(~is_deleted) + 0.5
        self._factor[is_evaluated] = (worth[is_evaluated] + 0.5) / walks[is_evaluated]
        is_evaluated[:] = False
        is_known = ~np.isnan(self._factor)
        known = self._factor[is_known] if is_known.any() else [1.0]
        high, low = np.quantile(known, (SURVIVOR_QUANTILE, DELETED_QUANTILE))
        worth[:] = walks * np.where(is_known, self._factor, np.where(is_deleted, low, high)) - 0.5

    def _pairs_of_walks(self, survives: Array) -> Array:
        """For each node, about how many short non-backtracking walks include it."""
        hops = self._hops
        degree = self._onward(survives.astype(float))
        walks = [np.ones(len(degree)), degree]
        for length in range(2, hops + 1):
            turning_back = survives * (degree - (length > 2)) * walks[-2]
            walks.append(np.maximum(0, self._onward(survives * walks[-1]) - turning_back))
        ends = [np.minimum(count, len(degree)) for count in walks]
        through = sum(ends[a] * sum(ends[1 : hops + 1 - a]) for a in range(1, hops))
        return sum(ends[1:]) + through * (1 - 1 / np.maximum(degree, 1)) / 2

    def _onward(self, values: Array) -> Array:
        """For each node, the sum of its neighbours' values."""
        sums = np.zeros(len(values))
        sums[self._linked] = np.add.reduceat(values[self._heads], self._starts)
        return sums
