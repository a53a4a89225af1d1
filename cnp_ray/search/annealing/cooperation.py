"""VNS-A for runs that cooperate: after a failed shake, it crosses solutions of a shared pool."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.shakes import CROSS
from cnp_ray.search.annealing.shared_pool import Shared, SharedPool
from cnp_ray.search.annealing.vns import AnnealingVns
from cnp_ray.search.protocol import Problem, Run
from cnp_ray.search.steps import flags

# Lengths, in sweeps. The first two are for parents that agree on nothing.
FIRST_CROSS_LENGTH = 1000
CROSS_GROWTH = 15  # times the root of all sweeps so far, which keeps pace with the cycles
SHORTEST_CROSS = 10
SETTLE_LENGTH = 100


class CooperativeVns(AnnealingVns):
    def __init__(self, problem: Problem, pool: SharedPool) -> None:
        super().__init__(problem)
        self._pool = pool
        self._sweeps_shaken = self._sweeps_due = 0.0

    def iterate(self, run: Run, elite: Elite[Candidate], h: int, length: float) -> Candidate | None:
        if (result := super().iterate(run, elite, h, length)) is None:
            return None
        self._share(result, elite.best)
        self._sweeps_shaken += length
        if self.is_stalled and len(self._pool.members) > 1:
            self._sweeps_due += length
        while self._sweeps_due > 0 and len(members := self._pool.members) > 1:
            if not run.next_iteration():
                return None
            first, second = self.random.choice(len(members), 2, replace=False)
            best_f = elite.best.f
            for child in self._offspring(run, members[first], members[second], elite.best.price):
                self._share(child)
                elite.offer(child)
            if elite.best.f < best_f:
                run.report(np.flatnonzero(elite.best.deleted), CROSS)
        return result

    def _share(self, *candidates: Candidate) -> None:
        for candidate in candidates:
            nodes = np.flatnonzero(candidate.deleted).astype(np.int32)
            if len(nodes) == self.problem.k:
                self._pool.offer(Shared(candidate.f, nodes))

    def _offspring(self, run: Run, first: Shared, second: Shared, price: float) -> list[Candidate]:
        """The child, and the best of the family. Nothing if the run had to stop."""
        base, donor = (self._unpacked(run, parent, price) for parent in (first, second))
        if base is None or donor is None:
            return []
        start = self.shaker.cross(base, donor)
        longest = max(FIRST_CROSS_LENGTH, CROSS_GROWTH * math.sqrt(self._sweeps_shaken))
        length = max(SHORTEST_CROSS, longest * float(start.movable.mean()))
        self._sweeps_due -= length + SETTLE_LENGTH
        if (child := self.improver.improve(run, start, length)) is None:
            return []
        # What both parents had may no longer suit the child.
        settled = self.improver.improve(run, self.shaker.settle(child), SETTLE_LENGTH)
        if settled is None:
            return []
        stages = Elite(self.problem.k, [child])
        stages.offer(self.recombined(run, settled, stages))
        family = Elite(self.problem.k, [base, donor])
        return [self.recombined(run, stages.best, family), family.best]

    def _unpacked(self, run: Run, solution: Shared, price: float) -> Candidate | None:
        deleted = flags(self.problem.graph.node_count, solution.nodes)
        return self.improver.polish(run, deleted, price, sweeps=0)
