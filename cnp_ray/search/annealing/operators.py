"""The steps of VNS-A that depend on the problem. Each problem's package implements them."""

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
    """The operators of one problem.

    Lengths are in *sweeps*: one sweep is the work of one search of the whole graph. A step returns
    None if the run had to stop before it had a result.
    """

    schedule: ShakeSchedule

    def initial(self, run: Run, start: Array | None) -> Candidate:
        """Build and report a first solution, quickly. It is no worse than `start`."""

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        """Perturb `base` with shake number h, and anneal the result for `length` sweeps."""

    def recombine(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        """`base`, with the regions in which `donor` does better. None if there are none."""

    def polish(self, run: Run, result: Candidate) -> Candidate:
        """`result`, or a better solution that a brief local search finds."""

    def cross(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        """Anneal the nodes on which two parents differ. Returns the child and the sweeps used."""

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        """Anneal a solution at a low temperature, with all nodes free to move."""

    def to_candidate(self, deleted: Array, objective: float, multiplier: float) -> Candidate:
        """The candidate for a solution that another run has reported."""

    def note_best(self, best: Candidate) -> None:
        """Adapt to a new best solution, such as to the typical cost of its nodes."""

    def nodes(self, candidate: Candidate) -> Array:
        """A candidate's nodes, as they are to be reported."""


def operators_for(problem: Problem, numbering: Numbering, random: np.random.Generator) -> Operators:
    """The operators that the registry names for this kind of problem."""
    kind = problem_type(problem._formulation.kind)
    reference = (problem._formulation.delete and kind.link_operators) or kind.operators
    assert reference is not None, "this problem has a solver of its own"
    return load(reference)(problem, numbering, random)
