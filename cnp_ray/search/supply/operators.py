"""VNS-A's operators for the loss of supply. A candidate's `f` is the weight that is supplied."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.annealing.operators import Operators
from cnp_ray.search.annealing.schedule import (
    GROW_FRESH,
    GROW_WARM,
    PRICED,
    SIDES_FRESH,
    SIDES_WARM,
    TWO_SIDED,
    ShakeSchedule,
)
from cnp_ray.search.annealing.two_sided import TwoSidedAnnealer, shaken
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.constraints import BudgetConstraint, constraint_for
from cnp_ray.search.pairs.recombination import NodeCosts, best_mix
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import flags
from cnp_ray.search.supply.cuts import Cutter, Supply
from cnp_ray.search.supply.greedy import worst_in_turn

SHAKES = (PRICED, GROW_WARM, GROW_FRESH, SIDES_FRESH, SIDES_WARM)
SHARES = {PRICED: 2.0}  # see `ShakeSchedule`
# Shares of the cuts.
WHOLE_BUDGET_SHARE = 0.3  # may use all of the budget. The others get a random part of it
REGROWN_SHARE = 0.5  # start within what is cut off already
KEEPING_SHARE = 0.5  # spread through what is cut off already, before all else
INWARD_SHARE = 0.3  # grow from far away towards a few nodes, which keep their supply
AT_SOURCES_SHARE = 0.7  # of those: these nodes are sources
# The ranges of a priced cut's logarithms: of its work in sweeps, and of its multiplier as a share
# of the mean loss for a unit of the budget.
PRICED_WORK = (-2, 3)
PRICED_MULTIPLIER = (-1.2, 0.3)


class SupplyOperators(Operators):
    def __init__(
        self, problem: ProblemData, numbering: Numbering, random: np.random.Generator
    ) -> None:
        assert problem.sources is not None
        given = constraint_for(problem, numbering)
        self._random = random
        self._fine = fine = given.fine
        # Even with k, a solution here may have fewer nodes. It is filled up when it is reported.
        self._constraint = BudgetConstraint(fine, given.budget)
        self._cutter = Cutter(fine, problem.sources[numbering.given_number], random)
        self._intact = self._cutter.measured(np.zeros(len(fine.weight), bool))
        self._at_risk = fine.weight * (self._intact.in_giant & ~self._cutter.is_source)
        self._two_sided = TwoSidedAnnealer(
            fine, random, self._cutter.is_source, self._intact.in_giant
        )
        self._odds = np.cumsum(self._at_risk)
        self.schedule = ShakeSchedule(fine.sweep, SHAKES, shares=SHARES)

    def initial(self, run: Run, start: Array | None) -> Candidate:
        """The best of the start, of cutting everything off, and of the worst nodes in turn."""
        fine = self._fine
        budget = self._constraint.budget
        nodes = np.empty(0, int) if start is None else start
        run.report(nodes)
        best = self._cutter.measured(flags(len(fine.weight), nodes))
        whole = self._cutter.cut(run, np.flatnonzero(self._at_risk), budget)
        best = min(best, whole or best, key=lambda candidate: candidate.f)
        run.report(self.nodes(best))
        greedy = worst_in_turn(fine, self._cutter.is_source, budget, run.should_stop)[0]
        best = min(best, self._cutter.measured(greedy), key=lambda candidate: candidate.f)
        run.report(self.nodes(best))
        self.note_best(best)
        return best

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        if h in TWO_SIDED:
            start = shaken(h, base, elite, self._constraint.unit, self._random)
            found = self._two_sided.anneal(run, start, length, budget=self._constraint.budget)
            return base if found is None else self._cutter.measured(found)
        current = self._intact if h == GROW_FRESH else base
        until = self._cutter.work + length * self._fine.sweep
        while self._cutter.work < until and self._odds[-1]:
            if (cut := self._cut(run, h, current)) is None:
                break
            current = self.recombine(run, current, cut) or current
        return current

    def _cut(self, run: Run, h: int, base: Candidate) -> Supply | None:
        """A minimum cut around a random node, with settings that are drawn at random too."""
        random = self._random
        budget = self._constraint.budget
        unit = self._constraint.unit
        seed = self._odds.searchsorted([random.integers(self._odds[-1])], "right")
        is_lost = self._intact.in_giant & ~base.in_giant
        if is_lost.any() and random.random() < REGROWN_SHARE:
            seed = random.choice(np.flatnonzero(is_lost), 1)
        first = is_lost & (random.random() < KEEPING_SHARE)
        if h == PRICED:
            rate = (self._intact.f - base.f + self._fine.mean_weight) / (budget + 1)
            work = int(self._fine.sweep * math.exp(random.uniform(*PRICED_WORK)))
            multiplier = rate * math.exp(random.uniform(*PRICED_MULTIPLIER))
            return self._cutter.priced(run, seed, first, multiplier, work)
        if random.random() < INWARD_SHARE:
            sources = random.choice(np.flatnonzero(self._cutter.is_source), random.integers(1, 4))
            kept = sources if random.random() < AT_SOURCES_SHARE else seed
            return self._cutter.inwards(
                run, kept, min(budget, round(budget * random.uniform(0.7, 1.5)))
            )
        if random.random() > WHOLE_BUDGET_SHARE:
            budget = min(budget, int(unit * (budget / unit + 1) ** random.random()))
        return self._cutter.cut(run, seed, budget, first)

    def recombine(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        deleted = best_mix(
            self._constraint, base, donor, self._node_costs(base), self._node_costs(donor)
        )
        return None if deleted is None else self._cutter.measured(deleted)

    def _node_costs(self, candidate: Candidate) -> NodeCosts:
        is_cut_off = self._intact.in_giant & ~candidate.in_giant & ~candidate.deleted
        return NodeCosts(self._fine.weight * candidate.in_giant, is_cut_off)

    def polish(self, run: Run, result: Candidate) -> Candidate:
        """Cut off what `result` does by the cheapest cut, as near the sources as that can be."""
        lost = np.flatnonzero(self._at_risk * ~result.in_giant)
        return self._cutter.cut(run, lost, self._constraint.budget) or result

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        return self.shake(run, GROW_WARM, child, Elite(None, [child]), length)

    def to_candidate(self, deleted: Array, objective: float, multiplier: float) -> Candidate:
        return self._cutter.measured(deleted)

    def note_best(self, best: Candidate) -> None:
        self._constraint.learn(best.deleted)

    def nodes(self, candidate: Candidate) -> Array:
        return candidate.without_idle_links(self._fine)
