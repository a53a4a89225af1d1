"""What VNS-A's outline needs to know of a problem."""

from typing import Protocol

import numpy as np

from cnp_ray.problems.registry import load, problem_type
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.schedule import ShakeSchedule
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.protocol import Problem, Run


class Operators(Protocol):
    """Lengths are in sweeps. A step gives None if the run had to stop before it had a result."""

    schedule: ShakeSchedule

    def initial(self, run: Run, start: Array | None) -> Candidate:
        """A quick solution, no worse than `start`, that has been reported."""

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        """What an anneal makes of shake h."""

    def recombine(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        """`base` with the donor's regions that pay. None if none does."""

    def polish(self, run: Run, result: Candidate) -> Candidate:
        """`result`, or something better that is close to it."""

    def cross(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        """What an anneal makes of the parents' differences, and the length that it took."""

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        """What a cold anneal makes of it."""

    def to_candidate(self, deleted: Array, objective: float, multiplier: float) -> Candidate:
        """A solution that another run has reported."""

    def note_best(self, best: Candidate) -> None:
        """Take note of a new best solution."""

    def nodes(self, candidate: Candidate) -> Array:
        """As they are to be reported."""


def operators_for(problem: Problem, numbering: Numbering, random: np.random.Generator) -> Operators:
    """The operators that the registry names for this kind of problem."""
    reference = problem_type(problem._formulation.kind).operators
    assert reference is not None, "this problem has a solver of its own"
    return load(reference)(problem, numbering, random)
