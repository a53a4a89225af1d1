"""Scores one solution after another, by the nodes in which each differs from the last."""

from collections.abc import Callable

import numpy as np

from cnp_ray.graph.model import Graph
from cnp_ray.graph.near_pairs import Count
from cnp_ray.search.kernels.balls import BLOCKED, count_through, new_ball
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.steps import SLICE_WORK


class IncrementalCount:
    def __init__(self, graph: Graph, adjacency: Adjacency, hops: int) -> None:
        self._graph, self._adjacency, self._hops = graph, adjacency, hops
        self._ball = new_ball(adjacency, hops)
        self._pairs = self._whole_work = 0

    def near_pairs(self, survives: Array, must_stop: Callable[[], bool]) -> int | None:
        """None if it had to stop."""
        if self._whole_work and self._follow(survives, must_stop):
            return self._pairs
        count = Count(self._graph, survives, self._hops)
        if (self._whole_work and must_stop()) or (pairs := count.finish(must_stop)) is None:
            return None
        self._ball.entered[:] = np.where(survives, 0, BLOCKED)
        self._pairs, self._whole_work = pairs, count.work + 20 * len(survives)
        return pairs

    def reinsertion_deltas(self, deleted: Array, must_stop: Callable[[], bool]) -> list[int] | None:
        """The pairs that each one's return alone would add. None if it had to stop."""
        ball, reinsertion_deltas = new_ball(self._adjacency, self._hops), []
        ball.entered[deleted] = BLOCKED
        for v in deleted.tolist():
            while not count_through(
                self._adjacency, ball, v, int(ball.totals["work"]) + SLICE_WORK
            ):
                if must_stop():
                    return None
            reinsertion_deltas.append(int(ball.totals["pairs"]))
            if must_stop():
                return None
        return reinsertion_deltas

    def _follow(self, survives: Array, must_stop: Callable[[], bool]) -> bool:
        """False if it had to stop, or if a whole count promises to be quicker."""
        ball, totals = self._ball, self._ball.totals
        flips = np.flatnonzero(survives == (ball.entered == BLOCKED))
        totals["work"] = totals["source"] = 0
        for done, v in enumerate(flips[np.argsort(survives[flips], kind="stable")].tolist()):
            while not count_through(self._adjacency, ball, v, int(totals["work"]) + SLICE_WORK):
                if must_stop():
                    return False
            self._pairs += int(totals["pairs"]) * (1 if survives[v] else -1)
            ball.entered[v] = 0 if survives[v] else BLOCKED
            is_dear = totals["work"] * len(flips) > 3 * self._whole_work * (done + 4)
            if done + 1 < len(flips) and (is_dear or must_stop()):
                return False
        return True
