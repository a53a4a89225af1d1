"""One anneal of the set that is cut off from a giant component, under a budget or a cap."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.annealing.schedule import SIDES_FRESH, SIDES_WARM
from cnp_ray.search.annealing.sides import Sides
from cnp_ray.search.kernels.base import Array, new_record
from cnp_ray.search.kernels.clauses import LARGEST_TOTAL
from cnp_ray.search.kernels.two_sided import (
    READS_PER_WORK,
    SWEEPS_PER_EPOCH,
    Components,
    TwoSidedState,
    anneal_two_sided,
)
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import SLICE_WORK

# In typical costs. A hotter start forgets more of its parents, and a colder one is stuck sooner.
TEMPERATURE = {SIDES_FRESH: 0.24, SIDES_WARM: 0.17}
FINAL_TEMPERATURE = 0.064
TEMPERATURE_SPREAD = 0.12  # of its logarithm: a wider one suits more graphs, and each less often
# It is divided by the square root of the number of deleted nodes. A stiffer anneal keeps closer to
# the budget, but moves less freely.
STIFFNESS = 0.35
FIRST_REWARD = 0.4  # in typical costs, for a node of mean weight
# The pairs within the cut-off side count double. The anneal would otherwise leave its components
# too large, as it pays for a merger but gains nothing from a split that it does not see.
PAIR_FACTOR = 2.0
LONGEST_OVERTIME = 2  # an anneal that has met no feasible state gives up after this many lengths
_UNLIMITED = 2**31


@dataclass(frozen=True)
class TwoSidedStart:
    """Where a two-sided anneal starts: with all that any parent has cut off."""

    parents: tuple[Candidate, ...]
    temperature: float  # in typical costs
    unit: float  # what a typical deleted node costs
    count: int  # how many nodes a good solution deletes


def shaken(
    h: int, base: Candidate, elite: Elite[Candidate], unit: float, random: np.random.Generator
) -> TwoSidedStart:
    """The start of a two-sided shake: from nothing, or from what two good solutions cut off."""
    parents = () if h == SIDES_FRESH else elite.with_another(base, random)
    temperature = TEMPERATURE[h] * math.exp(TEMPERATURE_SPREAD * random.normal())
    return TwoSidedStart(parents, temperature, unit, base.count)


class TwoSidedAnnealer:
    """Runs the two-sided kernel on a level. Its clauses are built when they are first needed."""

    def __init__(
        self,
        level: Level,
        random: np.random.Generator,
        is_source: Array | None = None,
        is_supplied: Array | None = None,
    ) -> None:
        """With sources, the giant is all that they supply, and only its weight counts."""
        self._is_source = is_source
        self._is_supplied = is_supplied
        # Costs are rounded up and budgets down, so that a solution keeps to the true budget.
        cost = level.cost * level.graph.deletable
        self._divisor = int(cost.sum()) // LARGEST_TOTAL + 1
        self._level = replace(level, cost=-(-cost // self._divisor))
        self._random = random

    @cached_property
    def _sides(self) -> Sides:
        return Sides(self._level)

    @cached_property
    def _is_attached(self) -> Array:
        """Flags the variables of the graph's heaviest component. The others are always cut off."""
        if self._is_supplied is not None:
            return self._sides.variables_of(self._is_supplied)
        whole = Candidate.measured(self._level, np.zeros(len(self._level.cost), bool), 0)
        return self._sides.variables_of(whole.in_giant)

    @cached_property
    def _may_flip(self) -> Array:
        if self._is_source is None:
            return self._is_attached
        return self._is_attached & ~self._sides.variables_of(self._is_source)

    def anneal(
        self,
        run: Run,
        start: TwoSidedStart,
        sweeps: float,
        *,
        budget: int | None = None,
        cap: int | None = None,
    ) -> Array | None:
        """Minimise the pairs within `budget` or, given `cap` instead, the cost under that cap.

        Returns the deleted nodes of the best feasible state in the anneal's second half, as flags.
        Returns None if there was no such state, or none before the run had to stop.
        """
        length = int(sweeps * self._level.sweep) + 1
        state = self._new_state(start, length)
        done = 0
        if budget is not None:
            state.plan["budget"] = min(_UNLIMITED, budget // self._divisor)
            state.plan["pair_factor"] = PAIR_FACTOR if self._is_source is None else 0
        if cap is not None:
            state.plan["cap"] = min(_UNLIMITED, cap)
            state.plan["is_capped"] = 1
        while not run.should_stop() and done < LONGEST_OVERTIME * length:
            if done >= length and state.now["best_value"] < math.inf:
                break
            step = length - done if done < length else length // 16 + 1
            anneal_two_sided(state, done + min(SLICE_WORK, step))
            done = int(state.now["reads"]) // READS_PER_WORK
        return self._sides.deleted(state.best) if state.now["best_value"] < math.inf else None

    def _new_state(self, start: TwoSidedStart, length: int) -> TwoSidedState:
        sides = self._sides
        level = self._level
        is_cut_off = ~self._is_attached
        for parent in start.parents:
            is_cut_off |= sides.variables_of(~parent.in_giant & ~parent.deleted)
        assignment = sides.assignment(is_cut_off)
        unit = max(1.0, start.unit / self._divisor)
        mean_weight = max(1e-9, level.mean_weight)
        plan = new_record(
            is_capped=0,
            budget=_UNLIMITED,
            cap=_UNLIMITED,
            unit=float(unit),
            total_weight=int(sides.weight.sum()),
            mean_weight=mean_weight,
            length=length,  # in units of work
            temperature=start.temperature,
            final_temperature=min(FINAL_TEMPERATURE, start.temperature / 2),
            first_cost=int(assignment.totals["cost"]),  # where the target starts
            # The share by which the price of cost grows with each unit of it beyond the target.
            spring=STIFFNESS / math.sqrt(start.count + 1) / unit,
            overtime_pull=10 * math.sqrt(start.count + 1),  # typical nodes for each further length
            pair_factor=0.0,
        )
        now = new_record(
            reads=0,
            progress=0.0,
            bits=int(self._random.integers(2**63)),  # the state of the random number generator
            heat=0.0,
            target=0.0,
            reward=FIRST_REWARD * unit / mean_weight,  # for each unit of weight that is cut off
            pair_cost=0.0,
            best_value=math.inf,
            # The current epoch.
            count=0,
            place=0,
            sweeps_left=0,
            labels=0,
            largest=0,
            joins=0,
        )
        count = len(is_cut_off)
        label_count = (SWEEPS_PER_EPOCH // 2 + 1) * count + 1  # a variable joins every other sweep
        label, queue, proposed = np.zeros((3, count + 1), np.uint32)
        size, marked = np.zeros((2, label_count), np.int64)
        components = Components(
            label[:count], np.zeros(label_count, np.uint32), size, marked, queue
        )
        graph = sides.graph._replace(deletable=self._may_flip)
        best = np.zeros(count, np.uint8)
        return TwoSidedState(
            sides.clauses, graph, sides.weight, assignment, components, proposed, best, plan, now
        )
