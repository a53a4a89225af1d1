"""VNS-A's operators for the distance-based problem."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.operators import Operators
from cnp_ray.search.annealing.schedule import (
    CROSS,
    CUT,
    FRESH,
    HOT,
    SHORTEST_CROSS,
    WARM,
    ShakeSchedule,
)
from cnp_ray.search.distance.annealer import SwapAnnealer
from cnp_ray.search.distance.cuts import CutShake
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.constraints import constraint_for
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import flags

TEMPERATURE = {WARM: 0.05, HOT: 0.2, FRESH: 0.6, CUT: 0.05}  # relative to a deleted node's worth
TEMPERATURE_SPREAD = 0.5
SHARPNESS = 10  # see `ShakeSchedule`
CUTTING_SHARE = 0.3  # of that shake's work. The rest goes to swaps, which know about hops


class DistanceOperators(Operators):
    def __init__(
        self, problem: ProblemData, numbering: Numbering, random: np.random.Generator
    ) -> None:
        self._constraint = constraint_for(problem, numbering)
        self._random = random
        self._annealer = SwapAnnealer(self._constraint, problem.hops or 1, random)
        self._cut_shake = CutShake(self._constraint, random)
        self.schedule = ShakeSchedule(1, tuple(TEMPERATURE), SHARPNESS)

    def initial(self, run: Run, start: Array | None) -> Candidate:
        constraint = self._constraint
        nodes = constraint.filled_up(constraint.hubs(constraint.budget) if start is None else start)
        f = run.report(nodes)  # infinite if the run was interrupted first
        first = Candidate.counted(flags(len(constraint.fine.cost), nodes), min(f, 2**62))
        self._annealer.measure(run, first)
        return first

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        temperature = TEMPERATURE[h] * math.exp(TEMPERATURE_SPREAD * self._random.normal())
        if h == CUT:
            nodes = self._cut_shake.cut(
                run, base.deleted, CUTTING_SHARE * length * self._annealer.sweep
            )
            if nodes is None or (f := run.report(nodes, h)) == math.inf:
                return None
            base = Candidate.counted(flags(len(base.deleted), nodes), f)
            length *= 1 - CUTTING_SHARE
        return self._annealer.anneal(run, h, base, temperature, length)

    def cross(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        length = max(SHORTEST_CROSS, longest * base.distance(donor) / max(1, base.count) / 4)
        either = base.deleted | donor.deleted
        return self._annealer.anneal(run, CROSS, base, TEMPERATURE[HOT], length, either), length

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        return self._annealer.anneal(run, CROSS, child, TEMPERATURE[WARM], length)

    def note_best(self, best: Candidate) -> None:
        self._constraint.learn(best.deleted)

    def nodes(self, candidate: Candidate) -> Array:
        return self._constraint.without_redundant(np.flatnonzero(candidate.deleted))
