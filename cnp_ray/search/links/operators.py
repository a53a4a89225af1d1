"""VNS-A's operators where links are deleted. Only the shakes differ from those for nodes."""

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
from cnp_ray.search.protocol import Problem, Run

SHAKES = (COARSE_FRESH, COARSE, WARM)
CAP_SHAKES = (COARSE_FRESH, COARSE, FRESH, HOT)
SHARPNESS = 8


def _parents(
    links: LinkGraph, h: int, base: Candidate, elite: Elite[Candidate], random: np.random.Generator
) -> list[Array]:
    """The labels of the solutions from which a shake starts."""
    if h in (FRESH, COARSE_FRESH):
        return []
    return list(map(links.labels, elite.with_another(base, random) if h == COARSE else [base]))


class LinkPairsOperators(PairsOperators):
    """For k links or a budget."""

    def __init__(self, constraint: Constraint, random: np.random.Generator) -> None:
        super().__init__(constraint, random)
        self._links = LinkGraph(constraint.fine)
        self.shakes = BudgetShakes(self._links.graph, constraint.budget, random)
        self.schedule = ShakeSchedule(constraint.fine.sweep, SHAKES, SHARPNESS)

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        parents = _parents(self._links, h, base, elite, self._random)
        deleted = self._links.deleted(self.shakes.shake(run, h, parents, length))
        return self._improver.finished(run, h, State(deleted, 1 / self.shakes.pair_cost), 0)

    def nodes(self, candidate: Candidate) -> Array:
        return candidate.without_idle_links(self._constraint.fine)


class LinkDismantlingOperators(DismantlingOperators):
    """For the cheapest links under a cap."""

    def __init__(self, problem: Problem, numbering: Numbering, random: np.random.Generator) -> None:
        super().__init__(problem, numbering, random)
        self._links = LinkGraph(self._fine)
        self._shakes = CapShakes(self._links.graph, self._cap, random)
        self.schedule = ShakeSchedule(self._fine.sweep, CAP_SHAKES, SHARPNESS)

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        parents = _parents(self._links, h, base, elite, self._random)
        return self._minimal(run, self._links.deleted(self._shakes.shake(run, h, parents, length)))


def link_pairs_operators(
    problem: Problem, numbering: Numbering, random: np.random.Generator
) -> LinkPairsOperators:
    constraint = constraint_for(problem, numbering)
    # Even with k, a solution here may have fewer links. It is filled up when it is reported.
    return LinkPairsOperators(BudgetConstraint(constraint.fine, constraint.budget), random)
