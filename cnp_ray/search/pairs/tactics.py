"""VNS-A's steps where the pairs are to be fewest."""

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.schedule import SHORTEST_CROSS, Schedule
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.allowance import Allowance
from cnp_ray.search.pairs.cooling import State
from cnp_ray.search.pairs.improvement import Improver
from cnp_ray.search.pairs.recombination import recombine
from cnp_ray.search.pairs.shakes import Shaker
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import flags

FIRST_EXCHANGES = 20  # in sweeps


class PairsTactics:
    def __init__(self, allowance: Allowance, random: np.random.Generator) -> None:
        self._allowance, self._random = allowance, random
        self._improver = Improver(self._allowance, random)
        self._shaker = Shaker(self._allowance, random)
        self.schedule = Schedule(self._allowance.fine.sweep)

    def first(self, run: Run, start: Array | None) -> Candidate:
        allowance, weight = self._allowance, self._allowance.fine.weight
        nodes = allowance.completed(allowance.hubs(allowance.budget) if start is None else start)
        run.report(nodes)
        given = self._measured(flags(len(weight), nodes), 0)
        price = allowance.first_price(given.f)
        first = self._improver.exchanged(run, State(given.deleted, price), FIRST_EXCHANGES)
        if (first := self.finished(run, first)).f < given.f:
            run.report(self.nodes(first))
        return first

    def shaken(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        result = self._improver.improve(run, self._shaker.shake(h, base, elite), length)
        if result is not None:
            self._shaker.learn(h, base, result)
        return result

    def mixed(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        if (deleted := recombine(self._allowance, base, donor)) is None:
            return None
        return self._improver.polish(run, self._measured(deleted, base.price))

    def finished(self, run: Run, result: Candidate) -> Candidate:
        return self._allowance.packed(run, result, self._random)

    def crossed(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        start = self._shaker.cross(base, donor)
        length = max(SHORTEST_CROSS, longest * float(start.movable.mean()))
        return self._improver.improve(run, start, length), length

    def settled(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        return self._improver.improve(run, self._shaker.settle(child), length)

    def unpacked(self, deleted: Array, objective: float, price: float) -> Candidate:
        return self._measured(deleted, price)

    def _measured(self, deleted: Array, price: float) -> Candidate:
        return Candidate.measured(self._allowance.fine, deleted, price)

    def adopt(self, best: Candidate) -> None:
        self._allowance.learn(best.deleted)

    def nodes(self, candidate: Candidate) -> Array:
        return self._allowance.needed(np.flatnonzero(candidate.deleted))
