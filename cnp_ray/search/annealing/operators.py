"""The steps of VNS-A that depend on the problem. Each problem's package implements them."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from cnp_ray.problems.registry import load
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.schedule import WARM, ShakeSchedule
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run


class Operators(ABC):
    """The operators of one problem. Only `initial` and `shake` are essential.

    The registry names what makes them from `(problem, numbering, random)`. They work on
    `numbering.graph`, and so do the runs that they are given. Lengths are in *sweeps*: one sweep is
    the work of one search of the whole graph. A step returns None if the run had to stop before it
    had a result.
    """

    @abstractmethod
    def initial(self, run: Run, start: Array | None) -> Candidate:
        """Build and report a first solution, quickly. It is no worse than `start`."""

    @abstractmethod
    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        """Perturb `base` with shake number h, and improve the result for `length` sweeps."""

    @cached_property
    def schedule(self) -> ShakeSchedule:
        """Chooses each h and length. Operators with several shakes assign their own."""
        return ShakeSchedule(1, [WARM])

    def recombine(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        """`base`, with the regions in which `donor` does better. None if there are none."""
        return None

    def polish(self, run: Run, result: Candidate) -> Candidate:
        """`result`, or a better solution that a brief local search finds."""
        return result

    def note_best(self, best: Candidate) -> None:  # noqa: B027
        """Adapt to a new best solution, such as to the typical cost of its nodes."""

    def nodes(self, candidate: Candidate) -> Array:
        """A candidate's nodes, as they are to be reported."""
        return np.flatnonzero(candidate.deleted)

    # Only cooperative runs call the rest.

    def to_candidate(self, deleted: Array, objective: float, multiplier: float) -> Candidate:
        """The candidate for a solution that another run has reported."""
        return Candidate.counted(deleted, objective)

    def cross(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        """Anneal the nodes on which two parents differ. Returns the child and the sweeps used."""
        return self.recombine(run, base, donor) or base, 0

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        """Anneal a solution at a low temperature, with all nodes free to move."""
        return child


def operators_for(
    problem: ProblemData, numbering: Numbering, random: np.random.Generator
) -> Operators:
    """The operators that the registry names for this kind of problem."""
    entry = problem.formulation.problem_type
    reference = entry.operators
    if problem.formulation.delete and entry.link_operators:
        reference = entry.link_operators
    assert reference is not None, "the registry names neither operators nor a solver for it"
    return load(reference)(problem, numbering, random)
