"""The improvement step: anneal each level in turn, from the coarsest to the graph itself."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.coarsening import coarsen, lifted
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.annealing.schedule import WARM
from cnp_ray.search.annealing.twins import in_all, merged_twins
from cnp_ray.search.kernels.base import Array, new_stream
from cnp_ray.search.pairs.annealer import Cooling, PairsAnnealer, State
from cnp_ray.search.pairs.constraints import Constraint
from cnp_ray.search.pairs.exchanges import exchanged
from cnp_ray.search.protocol import Run

FINEST_SHARE = 0.45  # of the work. Coarse levels place the cuts, and the finest smooths them
LONGEST_COARSE = 2000  # in sweeps of that level
# The temperatures of the later coarse levels and of the finest, as shares of the coarsest's.
# Hotter ones would undo the cuts that the coarsest level has placed.
COARSE_HEAT = 0.62
FINEST_HEAT = 0.42
# A quench follows each recombination, so it only mends the seams between regions.
QUENCH_TEMPERATURE = 0.05
QUENCH_LENGTH = 3
UNMERGED_SHARE = 0.3  # of the mild reheats of a graph with many twins
EXCHANGE_SHARE = 0.5  # the most work for exact exchanges, as a share of the anneal's
# It is divided by the square root of the number of nodes that may be reinserted. A stiffer anneal
# keeps closer to the budget, but moves less freely.
STIFFNESS = 0.2


@dataclass(frozen=True)
class Start:
    """The output of a shake: the state from which to anneal, and how."""

    h: int
    state: State
    cooling: Cooling
    movable: Array
    # Unless None, coarse levels are annealed first. These solutions stay representable on them.
    parents: tuple[Candidate, ...] | None = None


class Improver:
    """The improvement step. Lengths are in sweeps: the work of one search of the whole graph."""

    def __init__(self, constraint: Constraint, random: np.random.Generator) -> None:
        self._fine = constraint.fine
        self._constraint = constraint
        self._random = random
        self._stream = new_stream(random)
        self._annealer = PairsAnnealer(constraint, self._stream)
        self._sweep = self._fine.sweep

    def improve(self, run: Run, start: Start, sweeps: float) -> Candidate | None:
        """Anneal from this start. Returns None if the run had to stop first."""
        twins = self._twins_for(start)
        base = twins or self._fine
        start = _merged(start, twins) if twins else start
        state = start.state
        cooling = start.cooling
        length = sweeps * self._sweep
        if start.parents is not None:
            budget = self._constraint.budget + cooling.excess
            if levels := coarsen(run, base, budget, start.parents, self._random):
                state = self._descend(run, levels, start, length * (1 - FINEST_SHARE))
                cooling = replace(cooling, temperature=FINEST_HEAT * cooling.temperature, excess=0)
                length *= FINEST_SHARE
        if run.should_stop():
            return None
        level = replace(base, graph=base.graph._replace(deletable=start.movable))
        if (end := self._annealer.anneal(run, level, state, cooling, length)) is None:
            return None
        if twins:
            end = replace(end, deleted=end.deleted[twins.holder])
        return self.finished(run, start.h, end, sweeps)

    @cached_property
    def _twins(self) -> Level | None:
        return merged_twins(self._fine)

    def _twins_for(self, start: Start) -> Level | None:
        """The level of merged twins, if this anneal is to end there and not on the graph itself.

        The best solution may delete only some of a set of twins, which mild anneals can find.
        """
        if start.cooling.temperature <= QUENCH_TEMPERATURE or not self._twins:
            return None
        return None if start.h == WARM and self._random.random() < UNMERGED_SHARE else self._twins

    def finished(self, run: Run, h: int, end: State, sweeps: float) -> Candidate | None:
        """The candidate for the end of an anneal. If the run must stop, it is reported instead."""
        if run.should_stop():
            run.report(self._constraint.without_redundant(np.flatnonzero(end.deleted)), h)
            return None
        return self.exchanged(run, end, EXCHANGE_SHARE * sweeps)

    def _descend(self, run: Run, levels: list[Level], start: Start, length: float) -> State:
        """Anneal the coarse levels in turn, and return the result on the graph itself."""
        if start.parents:
            state = replace(start.state, deleted=lifted(start.state.deleted, levels))
        else:
            state = _all_cut(levels[-1])
        temperature = start.cooling.temperature
        for depth, level in reversed(list(enumerate(levels, 1))):
            if run.should_stop():
                return start.state
            excess = start.cooling.excess * depth / len(levels)
            cooling = replace(start.cooling, temperature=temperature, excess=excess)
            share = min(length / len(levels), LONGEST_COARSE * level.sweep)
            state = self._annealer.anneal_coarse_level(run, level, state, cooling, share)
            state = replace(state, deleted=state.deleted[level.holder])
            temperature = COARSE_HEAT * start.cooling.temperature
        return state

    def quench_briefly(self, run: Run, base: Candidate) -> Candidate:
        """`base`, or what a brief and cold anneal makes of it if that is better."""
        cooling = Cooling(QUENCH_TEMPERATURE, 0, STIFFNESS / math.sqrt(self._constraint.count + 1))
        start = Start(0, State(base.deleted, base.multiplier), cooling, self._fine.graph.deletable)
        result = self.improve(run, start, QUENCH_LENGTH)
        return replace(result, multiplier=base.multiplier) if result and result.f < base.f else base

    def exchanged(self, run: Run, state: State, sweeps: float) -> Candidate:
        """The candidate that exact exchanges make of this state."""
        work = sweeps * self._sweep
        deleted = exchanged(run, self._constraint, state.deleted, self._stream, work)
        return Candidate.measured(self._fine, deleted, state.multiplier)


def _merged(start: Start, twins: Level) -> Start:
    """The same start, on the level on which twins are merged."""
    parents = start.parents and tuple(
        Candidate.measured(twins, in_all(twins, parent.deleted), parent.multiplier)
        for parent in start.parents
    )
    state = replace(start.state, deleted=in_all(twins, start.state.deleted))
    return Start(start.h, state, start.cooling, in_all(twins, start.movable), parents)


def _all_cut(level: Level) -> State:
    """The state with every gate deleted, at about the multiplier at which cells begin to merge."""
    size = level.weight.sum() / level.cell_count
    cost = level.cost.sum() / level.cell_count
    return State(level.graph.deletable, float(size * size / 4 / cost))
