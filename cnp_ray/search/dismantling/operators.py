"""VNS-A's operators for dismantling. A candidate's `f` is the cost of its nodes."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from cnp_ray.problems.node_values import quantize
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.coarsening import coarsen, lifted
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.levels import HEAVIEST_GRAPH, Level
from cnp_ray.search.annealing.numbering import Numbering, is_narrow
from cnp_ray.search.annealing.operators import Operators
from cnp_ray.search.annealing.schedule import (
    COARSE,
    COARSE_FRESH,
    DECYCLE,
    FRESH,
    HOT,
    PAIRS,
    SHORTEST_CROSS,
    SIDES_FRESH,
    TWO_SIDED,
    ShakeSchedule,
)
from cnp_ray.search.annealing.two_sided import TwoSidedAnnealer, shaken
from cnp_ray.search.dismantling.annealer import CappedAnnealer, CappedCooling
from cnp_ray.search.dismantling.decycling import decycled
from cnp_ray.search.dismantling.large_caps import PairsShake
from cnp_ray.search.dismantling.reinsertion import put_back, repaired
from cnp_ray.search.kernels.base import Array, new_stream
from cnp_ray.search.kernels.regions import OUTSIDE, UNSORTED, find_regions
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import flags

SHAKES = (DECYCLE, FRESH, COARSE_FRESH, HOT, COARSE)  # in the order of their first turns
LARGE_CAP = 0.05  # of the graph's weight. From there on, a giant component may be best
LARGE_CAP_SHAKES = (PAIRS, *TWO_SIDED)  # beside the others
SHARPNESS = 80  # high, as good and poor solutions differ by only a few percent
# A hotter and looser start leaves its basin, but needs longer to settle again.
COOLING = {
    HOT: CappedCooling(0.2, 0.4),
    FRESH: CappedCooling(0.25, 0.1),
    COARSE: CappedCooling(0.3, 0.5),
    COARSE_FRESH: CappedCooling(0.42, 0.4),
    DECYCLE: CappedCooling(0.11, 0.75),
}
TEMPERATURE_SPREAD = 0.2
TIGHTNESS_SPREAD = 0.12
REFINING = CappedCooling(0.22, 0.45)  # on each level below the coarsest
QUENCHING = CappedCooling(0.13, 0.7)
FINEST_SHARE = 0.4  # of the work, when there are coarse levels
LEAST_CELLS = 4  # the fewest cells that a part at the cap must hold, or the level is too coarse
DECYCLING_SHARE = 0.5  # of that shake's work. The rest anneals the forest that it leaves


class DismantlingOperators(Operators):
    def __init__(
        self, problem: ProblemData, numbering: Numbering, random: np.random.Generator
    ) -> None:
        weight = problem.weight
        self._cap = problem.max_component or 0
        if weight is not None:
            weight, self._cap = quantize(weight, self._cap, HEAVIEST_GRAPH)
        self._fine = numbering.finest(weight, problem.cost)
        self._random = random
        self._order = self._fine.by_degree_per_cost()[::-1]
        mean_weight = max(1.0, self._fine.mean_weight)
        paid = self._fine.cost[self._fine.cost > 0]
        spread = math.exp(min(3, np.log(paid).std()) / 2) if len(paid) else 1.0
        self._annealer = CappedAnnealer(self._cap, mean_weight, 1.0, spread, new_stream(random))
        self._two_sided = TwoSidedAnnealer(self._fine, random)
        # Where cuts are small, the coarse shakes meet a large cap sooner.
        is_large = self._cap >= LARGE_CAP * self._fine.weight.sum()
        extra = LARGE_CAP_SHAKES if is_large and not is_narrow(self._fine.graph) else ()
        self.schedule = ShakeSchedule(self._fine.sweep, SHAKES + extra, SHARPNESS, SIDES_FRESH)

    @cached_property
    def _pairs(self) -> PairsShake:
        return PairsShake(self._fine, self._cap, self._two_sided, self._minimal, self._random)

    def initial(self, run: Run, start: Array | None) -> Candidate:
        deletable = self._fine.graph.deletable
        found = []
        if start is not None:
            run.report(start)
            found.append(self._minimal(run, flags(len(deletable), start)))
        best = min([*found, self._minimal(run, deletable)], key=lambda candidate: candidate.f)
        run.report(self.nodes(best))
        self.note_best(best)
        return best

    def shake(
        self, run: Run, h: int, base: Candidate, elite: Elite[Candidate], length: float
    ) -> Candidate | None:
        if h == PAIRS:
            return self._pairs.shake(run, elite.best, length)
        if h in TWO_SIDED:
            sides = shaken(h, base, elite, self._annealer.unit, self._random)
            annealed = self._two_sided.anneal(run, sides, length, cap=self._cap)
            return self._minimal(run, self._fine.graph.deletable if annealed is None else annealed)
        cooling = self._varied(COOLING[h])
        deleted = base.deleted
        if h == FRESH:
            deleted = self._fine.graph.deletable
        elif h == DECYCLE:
            sweeps = DECYCLING_SHARE * length
            unit = self._annealer.unit
            if (forest := decycled(run, self._fine, self._cap, unit, sweeps, self._random)) is None:
                return None
            found = self._minimal(run, forest)
            if found.f < elite.best.f:  # on a huge graph the anneal may take long
                run.report(self.nodes(found), h)
            deleted = found.deleted
            length -= sweeps
        elif h in (COARSE, COARSE_FRESH):
            parents = () if h == COARSE_FRESH else elite.with_another(base, self._random)
            if levels := self._levels(run, base, parents):
                start = lifted(deleted, levels) if parents else levels[-1].graph.deletable
                deleted = self._descend(run, levels, start, cooling, (1 - FINEST_SHARE) * length)
                cooling = self._varied(REFINING)
                length = FINEST_SHARE * length
        return self._annealed(run, self._fine, deleted, cooling, length)

    def _levels(self, run: Run, base: Candidate, parents: tuple[Candidate, ...]) -> list[Level]:
        """The coarse levels, as far as their cells are small against the cap."""
        levels = []
        for level in coarsen(run, self._fine, base.f, parents, self._random):
            cells = level.weight[: level.cell_count]
            if cells.max() > self._cap or level.weight.sum() * LEAST_CELLS > self._cap * len(cells):
                break
            levels.append(level)
        return levels

    def _descend(
        self, run: Run, levels: list[Level], deleted: Array, cooling: CappedCooling, length: float
    ) -> Array:
        work = length * self._fine.sweep / len(levels)
        for level in reversed(levels):
            if not run.should_stop():
                parts = repaired(level, self._cap, deleted)
                deleted = self._annealer.anneal(run, level, parts, cooling, work)
            deleted = deleted[level.holder]
            cooling = REFINING
        return deleted

    def _annealed(
        self, run: Run, level: Level, deleted: Array, cooling: CappedCooling, length: float
    ) -> Candidate | None:
        if run.should_stop():
            return None
        parts = repaired(level, self._cap, deleted)
        deleted = self._annealer.anneal(run, level, parts, cooling, length * level.sweep)
        return self._minimal(run, deleted)

    def _minimal(self, run: Run, deleted: Array) -> Candidate:
        """The feasible candidate that greedy reinsertion makes of these deleted nodes."""
        return self._measured(put_back(run, self._fine, self._cap, deleted, self._order), 0)

    def _varied(self, cooling: CappedCooling) -> CappedCooling:
        """No one setting suits every graph, so each shake draws its own."""
        heat, tightness = self._random.normal(0, (TEMPERATURE_SPREAD, TIGHTNESS_SPREAD))
        return CappedCooling(
            cooling.temperature * math.exp(heat), min(1, cooling.tightness + tightness)
        )

    def recombine(self, run: Run, base: Candidate, donor: Candidate) -> Candidate | None:
        """Take each region from the cheaper parent.

        The nodes that both delete separate the regions.
        """
        region = np.where(base.deleted & donor.deleted, OUTSIDE, UNSORTED)
        queue = np.empty(len(region), np.uint32)
        find_regions(self._fine.graph, np.ones(len(region), bool), region, queue)
        extra = self._fine.cost * (donor.deleted.astype(np.int8) - base.deleted)
        pays = np.bincount(region - OUTSIDE, extra) < 0
        if not pays.any():
            return None
        return self._minimal(run, np.where(pays[region - OUTSIDE], donor.deleted, base.deleted))

    def cross(
        self, run: Run, base: Candidate, donor: Candidate, longest: float
    ) -> tuple[Candidate | None, float]:
        graph = self._fine.graph
        movable = graph.deletable & ~(base.deleted & donor.deleted)
        level = replace(self._fine, graph=graph._replace(deletable=movable))
        length = max(SHORTEST_CROSS, longest * float(movable.mean()))
        return self._annealed(run, level, base.deleted, self._varied(COOLING[HOT]), length), length

    def quench(self, run: Run, child: Candidate, length: float) -> Candidate | None:
        return self._annealed(run, self._fine, child.deleted, QUENCHING, length)

    def to_candidate(self, deleted: Array, objective: float, multiplier: float) -> Candidate:
        return self._measured(deleted, multiplier)

    def _measured(self, deleted: Array, multiplier: float) -> Candidate:
        cost = int(self._fine.cost[deleted].sum())
        return replace(Candidate.measured(self._fine, deleted, multiplier), f=cost)

    def note_best(self, best: Candidate) -> None:
        cost = self._fine.cost[best.deleted & (self._fine.weight <= self._cap)]
        if len(paid := cost[cost > 0]):
            self._annealer.unit = float(paid.mean())
