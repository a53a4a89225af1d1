"""VNS-A's operators for the fewest connected pairs."""

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering, is_narrow
from cnp_ray.search.annealing.operators import Operators
from cnp_ray.search.annealing.schedule import (
    SHORTEST_CROSS,
    SIDES_FRESH,
    TWO_SIDED,
    WARM,
    ShakeSchedule,
)
from cnp_ray.search.annealing.two_sided import TwoSidedAnnealer, shaken
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.annealer import State
from cnp_ray.search.pairs.constraints import Constraint, constraint_for
from cnp_ray.search.pairs.improvement import Improver
from cnp_ray.search.pairs.recombination import recombine
from cnp_ray.search.pairs.shakes import Shaker
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import flags

FIRST_EXCHANGES = 20  # sweeps of exact exchanges on the first solution. More delay the first shake


class PairsOperators(Operators):
    """The operators for k nodes or a budget, with or without weights."""

    def __init__(
        self,
        constraint: Constraint,
        random: np.random.Generator,
        two_sided: TwoSidedAnnealer | None = None,
    ) -> None:
        self._constraint = constraint
        self._random = random
        self._improver = Improver(self._constraint, random)
        self._shaker = Shaker(self._constraint, random)
        self._two_sided = two_sided or TwoSidedAnnealer(constraint.fine, random)
        first = WARM if is_narrow(constraint.fine.graph) else SIDES_FRESH
        self.schedule = ShakeSchedule(constraint.fine.sweep, first=first, needing_giant=TWO_SIDED)

    def initial(self, run: Run, start: Array | None) -> Candidate:
        constraint = self._constraint
        weight = self._constraint.fine.weight
        nodes = constraint.filled_up(constraint.hubs(constraint.budget) if start is None else start)
        run.report(nodes)
        given = self._measured(flags(len(weight), nodes), 0)
        multiplier = constraint.initial_multiplier(given.f)
        first = self._improver.exchanged(run, State(given.deleted, multiplier), FIRST_EXCHANGES)
        first = self.polish(run, first)
        if first.f < given.f:
            run.report(self.nodes(first))
        return first

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        if h in TWO_SIDED:
            start = shaken(h, base, elite, self._constraint.unit, self._random)
            found = self._two_sided.anneal(run, start, length, budget=self._constraint.budget)
            state = State(base.deleted if found is None else found, base.multiplier)
            return self._improver.finished(run, h, state, length)
        result = self._improver.improve(run, self._shaker.shake(h, base, elite), length)
        if result is not None:
            self._shaker.learn(h, base, result)
        return result

    def recombine(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        if (deleted := recombine(self._constraint, base, donor)) is None:
            return None
        return self._improver.quench_briefly(run, self._measured(deleted, base.multiplier))

    def polish(self, run: Run, result: Candidate) -> Candidate:
        return self._constraint.packed(run, result, self._random)

    def cross(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        start = self._shaker.cross(base, donor)
        length = max(SHORTEST_CROSS, longest * float(start.movable.mean()))
        return self._improver.improve(run, start, length), length

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        return self._improver.improve(run, self._shaker.quench(child), length)

    def to_candidate(self, deleted: Array, objective: float, multiplier: float) -> Candidate:
        return self._measured(deleted, multiplier)

    def _measured(self, deleted: Array, multiplier: float) -> Candidate:
        return Candidate.measured(self._constraint.fine, deleted, multiplier)

    def note_best(self, best: Candidate) -> None:
        self._constraint.learn(best.deleted)

    def nodes(self, candidate: Candidate) -> Array:
        return self._constraint.without_redundant(np.flatnonzero(candidate.deleted))


def pairs_operators(
    problem: ProblemData, numbering: Numbering, random: np.random.Generator
) -> PairsOperators:
    return PairsOperators(constraint_for(problem, numbering), random)
