"""Dismantling under a cap so large that a good solution leaves one giant component.

The capped annealer grows all parts evenly, and so misses such a solution. The search for the fewest
pairs finds it, given the right budget. So that search runs here as a shake, and a two-sided anneal
fits each of its solutions to the cap. What the fit adds or saves corrects the budget.
"""

from collections.abc import Callable

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.annealing.schedule import PAIRS
from cnp_ray.search.annealing.two_sided import TwoSidedAnnealer, TwoSidedStart
from cnp_ray.search.annealing.vns import VnsSteps
from cnp_ray.search.dismantling.reinsertion import put_back
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.constraints import BudgetConstraint
from cnp_ray.search.pairs.operators import PairsOperators
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import SilentRun

FIT_TEMPERATURE = 0.1  # a hotter fit would lose the solution that it is to keep close to
FIT_SHARE = 0.15  # the length of a fit, as a share of the anneal that it follows
# A correction of the budget, as a share of it. It restarts the elite, so small ones are left out.
LEAST_CORRECTION = 0.015
LARGEST_CORRECTION = 0.25


class PairsShake:
    """A search for the fewest pairs that goes on from one turn to the next.

    `minimal` makes a candidate under the cap of any deleted nodes.
    """

    def __init__(
        self,
        level: Level,
        cap: int,
        two_sided: TwoSidedAnnealer,
        minimal: Callable[[Run, Array], Candidate],
        random: np.random.Generator,
    ) -> None:
        self._level = level
        self._cap = cap
        self._two_sided = two_sided
        self._minimal = minimal
        self._constraint = BudgetConstraint(level, 0, forbids_nodes=False)
        self._search = VnsSteps(PairsOperators(self._constraint, random, two_sided), random)
        self._elite = Elite[Candidate](None)
        self._latest: Candidate | None = None

    def shake(self, run: Run, best: Candidate, sweeps: float) -> Candidate | None:
        """Search for about this long, and return the latest fit. Better fits are reported."""
        search = self._search
        silent = SilentRun(run)
        lowest = best.f
        if not self._elite.members:
            self._constraint.budget = best.f
            self._constraint.learn(best.deleted)
            self._elite.offer(search.operators.initial(silent, None))
        until = search.schedule.spent + sweeps
        while search.schedule.spent < until:
            h, length = search.schedule.next(self._elite.best.has_giant)
            if search.iterate(silent, self._elite, h, length) is None:
                break
            if search.is_stalled and self._latest:
                continue
            found = self._elite.best
            self._latest = fitted = self._fitted(run, found, FIT_SHARE * length)
            if fitted.f < lowest:
                lowest = fitted.f
                run.report(np.flatnonzero(fitted.deleted), PAIRS)
            self._correct_budget(run, found, fitted)
        return self._latest

    def _fitted(self, run: Run, found: Candidate, sweeps: float) -> Candidate:
        """A solution under the cap that is close to one within the budget."""
        start = TwoSidedStart((found,), FIT_TEMPERATURE, self._constraint.unit, found.count)
        annealed = self._two_sided.anneal(run, start, sweeps, cap=self._cap)
        fits = found.component_size.max() <= self._cap
        sets = [] if annealed is None else [annealed]
        if fits or not sets:
            sets.append(found.deleted)
        return min((self._minimal(run, deleted) for deleted in sets), key=lambda fit: fit.f)

    def _correct_budget(self, run: Run, found: Candidate, fitted: Candidate) -> None:
        """Move the budget towards the one at which the largest component is as large as the cap."""
        level = self._level
        budget = self._constraint.budget
        # Some of the budget only splits smaller components, which the cap does not ask for.
        order = np.flatnonzero(found.deleted)
        needed = put_back(run, level, int(found.component_size.max()), found.deleted, order)
        correction = fitted.f - int(level.cost[needed].sum())
        if abs(correction) < max(1, LEAST_CORRECTION * budget):
            return
        budget += min(correction, int(LARGEST_CORRECTION * budget))
        self._constraint.budget = budget
        deleted = fitted.deleted if fitted.f <= budget else found.deleted
        self._elite.members = [Candidate.measured(level, deleted, found.multiplier)]
