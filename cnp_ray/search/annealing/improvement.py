"""The improvement step: anneal, repair to k nodes, and descend in the paper's N1."""

from dataclasses import dataclass

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.kernels.anneal import NOTHING_KEPT, anneal, begin_anneal, new_annealer
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.kernels.descent import begin_descent, delete_greedily, descend, new_descent
from cnp_ray.search.kernels.greedy import new_greedy, put_back
from cnp_ray.search.kernels.parts import DELETED
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import finish, flags

SWEEPS_BETWEEN_RELABELLINGS = 40
REPAIR_SLACK = 0.05


@dataclass(frozen=True)
class Start:
    """Where a shake leaves the search: the deleted nodes, those that may change, and a heat."""

    h: int
    deleted: Array
    movable: Array
    price: float
    temperature: float
    excess: float
    stiffness: float


class Improver:
    """Lengths are in sweeps: the work of one search of the whole graph."""

    def __init__(self, graph: Adjacency, k: int, stream: Array) -> None:
        self.annealer = new_annealer(graph, stream)
        self._graph, self._k = graph, k
        self._descent = new_descent(graph, stream)
        self._node_count = len(graph.deletable)
        self.sweep = 4 * self._node_count + len(graph.neighbour)

    def improve(self, run: Run, start: Start, sweeps: float) -> Candidate | None:
        """None if the run had to stop first."""
        a, length = self.annealer, int(sweeps * self.sweep)
        frozen = start.deleted & ~start.movable
        a.graph.deletable[:] = start.movable
        a.plan["k"], a.plan["length"] = self._k - np.count_nonzero(frozen), length
        a.plan["temperature"], a.plan["excess"] = start.temperature, start.excess
        a.plan["stiffness"] = start.stiffness
        a.plan["relabel_every"] = self.sweep * np.clip(sweeps / 8, 4, SWEEPS_BETWEEN_RELABELLINGS)
        begin_anneal(a, start.deleted, start.price)
        is_finished = finish(run, anneal, a)
        if a.now["best_bound"] < NOTHING_KEPT:
            deleted = frozen | flags(self._node_count, a.best_solution[: a.now["best_count"]])
            if not is_finished:
                run.report(np.flatnonzero(deleted), start.h)
        else:
            deleted = a.parts.label[: self._node_count] == DELETED
        price = max(0.5, float(a.now["settled_price"]))
        return self.polish(run, deleted, price, sweeps / 10)

    def polish(self, run: Run, deleted: Array, price: float, sweeps: float) -> Candidate | None:
        """Bring S to k nodes and descend for at most `sweeps`. None if the run had to stop."""
        if np.count_nonzero(deleted) > self._k and not run.should_stop():
            greedy = new_greedy(deleted, np.arange(self._node_count), REPAIR_SLACK)
            finish(run, put_back, self._graph, greedy, self._k)
            deleted = greedy.deleted
        if run.should_stop():
            return None
        descent, components = self._descent, self._descent.components
        components.deleted[:] = deleted
        begin_descent(descent)
        limit = components.totals["work"] + int(sweeps * self.sweep)

        def fill_and_descend(work: int) -> bool:
            def left() -> int:
                return min(work, int(limit - components.totals["work"]))

            is_done = delete_greedily(descent, self._k, left()) and descend(descent, left())
            return is_done or left() <= 0

        finish(run, fill_and_descend)
        sizes = np.where(components.deleted, 0, components.subtree[components.root])
        return Candidate(components.deleted.copy(), int(components.totals["f"]), sizes, price)
