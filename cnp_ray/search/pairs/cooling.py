"""One anneal of one level."""

import math
from dataclasses import dataclass

from cnp_ray.search import steps
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.anneal import NOTHING_KEPT, anneal, new_annealer
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.moves import Annealer
from cnp_ray.search.kernels.parts import DELETED, relabel
from cnp_ray.search.pairs.allowance import Allowance
from cnp_ray.search.protocol import Run

FINAL_TEMPERATURE = 0.07
SHIFTS_A_RETURN = 4
LEEWAY = 0.08  # on coarse levels, as a share of the budget

# Where one giant part holds all the pairs, and where the graph shatters.
HEAT_BATH_SHARES = (0.05, 0.75)
DELETIONS_A_RETURN = (2, 3)
SHATTERED_SIZE = 400


@dataclass(frozen=True)
class State:
    """Where an anneal starts or ends."""

    deleted: Array
    price: float  # of one more unit of cost, in pairs


@dataclass(frozen=True)
class Cooling:
    temperature: float  # at the start, as a share of the price
    excess: float  # by how much the budget is exceeded at first
    stiffness: float  # by what share of the price each node beyond the target is dearer


class Cooler:
    """Lengths are in units of work."""

    def __init__(self, allowance: Allowance, stream: Array) -> None:
        self._allowance, self._stream = allowance, stream

    def cool(
        self, run: Run, level: Level, start: State, cooling: Cooling, length: float
    ) -> State | None:
        """The best late state within the budget. None if the run had to stop before any."""
        frozen = start.deleted & ~level.graph.deletable
        a = self._annealer(level, start, cooling, length)
        if not len(a.movable):
            return start
        a.plan["budget"] -= level.cost[frozen].sum()
        a.plan["excess"] = cooling.excess
        _anneal(run, level, a, must_fit=True)
        if a.now["best_bound"] == NOTHING_KEPT:
            return None
        kept = steps.flags(len(frozen), a.best_solution[: a.now["best_count"]])
        return State(frozen | kept, _settled_price(a))

    def cool_coarsely(
        self, run: Run, level: Level, start: State, cooling: Cooling, length: float
    ) -> State:
        """The last state. It may exceed the budget, as finer levels make every cut cheaper."""
        a = self._annealer(level, start, cooling, length)
        a.plan["leeway"] = cooling.excess + LEEWAY * self._allowance.budget
        a.plan["shifts"] = SHIFTS_A_RETURN
        a.plan["least_thermal"] = 0
        a.plan["roughness"] = level.roughness(self._allowance.unit)
        _anneal(run, level, a, must_fit=False)
        return State(a.parts.label == DELETED, _settled_price(a))

    def _annealer(self, level: Level, start: State, cooling: Cooling, length: float) -> Annealer:
        a = new_annealer(level.graph, level.components(start.deleted), self._stream)
        a.parts.totals["work"], a.now["price"] = 0, start.price
        a.plan["budget"], a.plan["unit"] = self._allowance.budget, self._allowance.unit
        a.now["leaves_are_nodes"] = not self._allowance.has_weights
        a.plan["length"] = max(1, length)
        a.plan["temperature"], a.plan["stiffness"] = cooling.temperature, cooling.stiffness
        a.plan["final_temperature"] = min(cooling.temperature / 2, FINAL_TEMPERATURE)
        return a


def _anneal(run: Run, level: Level, a: Annealer, must_fit: bool) -> None:
    """Anneal in stretches, each of which starts with the true components as its labels."""
    totals, length = a.parts.totals, int(a.plan["length"])
    stretch = int(max(2e5, min(40 * level.sweep, max(4 * level.sweep, length / 8))))
    while True:
        _choose_moves(a, level)
        done = int(totals["work"])
        overtime = min(stretch, length) // 16 + 1
        end = min(done + stretch, length) if done < length else done + overtime
        while totals["work"] < end:
            anneal(a, min(end, int(totals["work"]) + steps.SLICE_WORK))
            if run.should_stop():
                return
        if totals["work"] >= length and (not must_fit or a.now["best_bound"] < NOTHING_KEPT):
            return
        relabel(level.graph, a.parts)


def _choose_moves(a: Annealer, level: Level) -> None:
    """A heat-bath searches a whole part, which pays only where parts are small."""
    totals = a.parts.totals
    dominance = min(1.0, float(totals["largest"]) ** 2 / 2 / max(1, totals["bound"]))
    members = a.parts.part["members"][: totals["first_free"]].astype(float)
    typical = (members * members).sum() / max(1, members.sum())
    shattered = (1 - dominance) * min(1.0, SHATTERED_SIZE / max(1, typical)) ** 2
    a.plan["heat_bath_share"] = _between(HEAT_BATH_SHARES, shattered)
    a.plan["deletions"] = 1 if level.cell_count else round(_between(DELETIONS_A_RETURN, shattered))


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] + share * (ends[1] - ends[0])


def _settled_price(a: Annealer) -> float:
    weight = a.now["log_price_weight"]
    return math.exp(a.now["log_price"] / weight) if weight else float(a.now["price"])
