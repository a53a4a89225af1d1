"""VNS-A's operators where links are deleted. All their anneals are those of partitions."""

from abc import ABC, abstractmethod

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.schedule import COARSE, COARSE_FRESH, FRESH, HOT, WARM, ShakeSchedule
from cnp_ray.search.dismantling.operators import DismantlingOperators
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.links.graphs import LinkGraph
from cnp_ray.search.links.shakes import BudgetShakes, CapShakes
from cnp_ray.search.pairs.annealer import State
from cnp_ray.search.pairs.constraints import BudgetConstraint, Constraint, constraint_for
from cnp_ray.search.pairs.operators import PairsOperators
from cnp_ray.search.pairs.recombination import recombine
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run

SHAKES = (COARSE_FRESH, COARSE, WARM)
CAP_SHAKES = (COARSE_FRESH, COARSE, FRESH, HOT)
SHARPNESS = 8  # see `ShakeSchedule`
CROSS_LENGTH = 100  # in sweeps


class _LinkAnneals(ABC):
    """The operators that anneal, in place of those that a problem has for nodes."""

    _links: LinkGraph
    _random: np.random.Generator

    @abstractmethod
    def _annealed_partition(
        self, run: Run, h: int, parents: list[Array], length: float
    ) -> Candidate | None:
        """The result of shake h from partitions with these labels."""

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        parents = elite.with_another(base, self._random) if h == COARSE else (base,)
        labels = [] if h in (FRESH, COARSE_FRESH) else list(map(self._links.labels, parents))
        return self._annealed_partition(run, h, labels, length)

    def cross(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        labels = [self._links.labels(base), self._links.labels(donor)]
        return self._annealed_partition(run, COARSE, labels, CROSS_LENGTH), CROSS_LENGTH

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        return self._annealed_partition(run, WARM, [self._links.labels(child)], length)


class LinkPairsOperators(_LinkAnneals, PairsOperators):
    """For k links or a budget."""

    def __init__(self, constraint: Constraint, random: np.random.Generator) -> None:
        super().__init__(constraint, random)
        self._links = LinkGraph(constraint.fine)
        self.shakes = BudgetShakes(self._links.graph, constraint.budget, random)
        self.schedule = ShakeSchedule(constraint.fine.sweep, SHAKES, SHARPNESS)

    def _annealed_partition(
        self, run: Run, h: int, parents: list[Array], length: float
    ) -> Candidate | None:
        deleted = self._links.deleted(self.shakes.shake(run, h, parents, length))
        return self._improver.finished(run, h, State(deleted, 1 / self.shakes.pair_cost), 0)

    def recombine(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        deleted = recombine(self._constraint, base, donor)
        return None if deleted is None else self._measured(deleted, base.multiplier)

    def nodes(self, candidate: Candidate) -> Array:
        return candidate.without_idle_links(self._constraint.fine)


class LinkDismantlingOperators(_LinkAnneals, DismantlingOperators):
    """For the cheapest links under a cap."""

    def __init__(
        self, problem: ProblemData, numbering: Numbering, random: np.random.Generator
    ) -> None:
        super().__init__(problem, numbering, random)
        self._links = LinkGraph(self._fine)
        self._shakes = CapShakes(self._links.graph, self._cap, random)
        self.schedule = ShakeSchedule(self._fine.sweep, CAP_SHAKES, SHARPNESS)

    def _annealed_partition(
        self, run: Run, h: int, parents: list[Array], length: float
    ) -> Candidate | None:
        return self._minimal(run, self._links.deleted(self._shakes.shake(run, h, parents, length)))


def link_pairs_operators(
    problem: ProblemData, numbering: Numbering, random: np.random.Generator
) -> LinkPairsOperators:
    constraint = constraint_for(problem, numbering)
    # Even with k, a solution here may have fewer links. It is filled up when it is reported.
    return LinkPairsOperators(BudgetConstraint(constraint.fine, constraint.budget), random)
