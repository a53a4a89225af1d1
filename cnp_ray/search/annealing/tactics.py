"""What VNS-A's outline needs to know of a problem."""

from typing import Protocol

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.schedule import Schedule
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.protocol import Problem, Run


class Tactics(Protocol):
    """Lengths are in sweeps. A step gives None if the run had to stop before it had a result."""

    schedule: Schedule

    def first(self, run: Run, start: Array | None) -> Candidate:
        """A quick solution, no worse than `start`, that has been reported."""

    def shaken(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        """What an anneal makes of shake h."""

    def mixed(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        """`base` with the donor's regions that pay. None if none does."""

    def finished(self, run: Run, result: Candidate) -> Candidate:
        """`result`, or something better that is close to it."""

    def crossed(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        """What an anneal makes of the parents' differences, and the length that it took."""

    def settled(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        """What a cold anneal makes of it."""

    def unpacked(self, deleted: Array, objective: float, price: float) -> Candidate:
        """A solution that another run has reported."""

    def adopt(self, best: Candidate) -> None:
        """Take note of a new best solution."""

    def nodes(self, candidate: Candidate) -> Array:
        """As they are to be reported."""


def tactics_for(problem: Problem, numbering: Numbering, random: np.random.Generator) -> Tactics:
    if problem._question.kind == "dismantling":
        from cnp_ray.search.dismantling.tactics import DismantlingTactics

        return DismantlingTactics(problem, numbering, random)
    if problem._question.kind == "distance":
        from cnp_ray.search.distance.tactics import DistanceTactics

        return DistanceTactics(problem, numbering, random)
    from cnp_ray.search.pairs.allowance import allowance_for
    from cnp_ray.search.pairs.tactics import PairsTactics

    return PairsTactics(allowance_for(problem, numbering), random)
