"""Scores one solution after another, by the nodes in which each differs from the last."""

from collections.abc import Callable

import numpy as np

from cnp_ray.graph.model import Graph
from cnp_ray.graph.near_pairs import Count
from cnp_ray.search.kernels.balls import BLOCKED, Ball, count_through, new_ball
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.steps import SLICE_WORK
from cnp_ray.search.stopping import CountAbandoned


class IncrementalCount:
    """Counts the near pairs of a run's solutions. Its methods may raise `CountAbandoned`."""

    def __init__(self, graph: Graph, adjacency: Adjacency, hops: int) -> None:
        self._graph = graph
        self._adjacency = adjacency
        self._hops = hops
        self._ball = new_ball(adjacency, hops)  # its blocked nodes are the last solution
        self._pairs = 0  # of that solution
        self._whole_work = 0  # what a count from scratch takes. 0 until there has been one

    def near_pairs(self, survives: Array, must_stop: Callable[[], bool]) -> int:
        """The pairs within so many hops, among the nodes that survive."""
        if self._whole_work and self._update(survives, must_stop):
            return self._pairs
        count = Count(self._graph, survives, self._hops)
        if (self._whole_work and must_stop()) or (pairs := count.finish(must_stop)) is None:
            raise CountAbandoned
        self._ball.entered[:] = np.where(survives, 0, BLOCKED)
        self._pairs = pairs
        self._whole_work = count.work + 20 * len(survives)
        return pairs

    def reinsertion_deltas(self, deleted: Array, must_stop: Callable[[], bool]) -> list[int]:
        """For each deleted node, the near pairs that putting it back alone would add."""
        ball = new_ball(self._adjacency, self._hops)
        deltas = []
        ball.entered[deleted] = BLOCKED
        for v in deleted.tolist():
            deltas.append(self._pairs_through(ball, v, must_stop))
            if must_stop():
                raise CountAbandoned
        return deltas

    def _update(self, survives: Array, must_stop: Callable[[], bool]) -> bool:
        """Go from the last solution to this one, a node at a time.

        Returns False, part of the way, if a count from scratch promises to be quicker.
        """
        ball = self._ball
        totals = self._ball.totals
        flips = np.flatnonzero(survives == (ball.entered == BLOCKED))
        totals["work"] = totals["source"] = 0
        for done, v in enumerate(flips[np.argsort(survives[flips], kind="stable")].tolist()):
            self._pairs += self._pairs_through(ball, v, must_stop) * (1 if survives[v] else -1)
            ball.entered[v] = 0 if survives[v] else BLOCKED
            is_slower = totals["work"] * len(flips) > 3 * self._whole_work * (done + 4)
            if done + 1 < len(flips) and (is_slower or must_stop()):
                return False
        return True

    def _pairs_through(self, ball: Ball, v: int, must_stop: Callable[[], bool]) -> int:
        """The pairs that are near only if v survives."""
        while not count_through(self._adjacency, ball, v, int(ball.totals["work"]) + SLICE_WORK):
            if must_stop():
                raise CountAbandoned
        return int(ball.totals["pairs"])
