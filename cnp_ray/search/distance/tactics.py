"""VNS-A's steps where only pairs within so many hops count."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.schedule import CROSS, CUT, FRESH, HOT, SHORTEST_CROSS, WARM, Schedule
from cnp_ray.search.distance.cooling import Cooler
from cnp_ray.search.distance.cuts import Cutter
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.allowance import allowance_for
from cnp_ray.search.protocol import Problem, Run
from cnp_ray.search.steps import flags

TEMPERATURE = {WARM: 0.05, HOT: 0.2, FRESH: 0.6, CUT: 0.05}  # of what a deleted node is worth
TEMPERATURE_SPREAD = 0.5
SHARPNESS = 10
CUTTING_SHARE = 0.3


class DistanceTactics:
    def __init__(self, problem: Problem, numbering: Numbering, random: np.random.Generator) -> None:
        self._allowance, self._random = allowance_for(problem, numbering), random
        self._cooler = Cooler(self._allowance, problem.hops or 1, random)
        self._cutter = Cutter(self._allowance, random)
        self.schedule = Schedule(1, tuple(TEMPERATURE), SHARPNESS)

    def first(self, run: Run, start: Array | None) -> Candidate:
        allowance = self._allowance
        nodes = allowance.completed(allowance.hubs(allowance.budget) if start is None else start)
        f = run.report(nodes)  # infinite if the run was interrupted first
        first = Candidate.counted(flags(len(allowance.fine.cost), nodes), min(f, 2**62))
        self._cooler.measure(run, first)
        return first

    def shaken(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        temperature = TEMPERATURE[h] * math.exp(TEMPERATURE_SPREAD * self._random.normal())
        if h == CUT:
            nodes = self._cutter.cut(run, base.deleted, CUTTING_SHARE * length * self._cooler.sweep)
            if nodes is None or (f := run.report(nodes, h)) == math.inf:
                return None
            base = Candidate.counted(flags(len(base.deleted), nodes), f)
            length *= 1 - CUTTING_SHARE
        return self._cooler.cool(run, h, base, temperature, length)

    def mixed(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        return None

    def finished(self, run: Run, result: Candidate) -> Candidate:
        return result

    def crossed(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        length = max(SHORTEST_CROSS, longest * base.distance(donor) / max(1, base.count) / 4)
        either = base.deleted | donor.deleted
        return self._cooler.cool(run, CROSS, base, TEMPERATURE[HOT], length, either), length

    def settled(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        return self._cooler.cool(run, CROSS, child, TEMPERATURE[WARM], length)

    def unpacked(self, deleted: Array, objective: float, price: float) -> Candidate:
        return Candidate.counted(deleted, int(objective))

    def adopt(self, best: Candidate) -> None:
        self._allowance.learn(best.deleted)

    def nodes(self, candidate: Candidate) -> Array:
        return self._allowance.needed(np.flatnonzero(candidate.deleted))
