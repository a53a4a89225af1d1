"""One anneal of one level, for the fewest connected pairs."""

import math
from dataclasses import dataclass

from cnp_ray.search import steps
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.anneal import NOTHING_KEPT, anneal, new_anneal_state
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.moves import AnnealState
from cnp_ray.search.kernels.parts import DELETED, relabel
from cnp_ray.search.pairs.constraints import Constraint
from cnp_ray.search.protocol import Run

FINAL_TEMPERATURE = 0.07  # below it hardly any move is accepted, so more cooling is wasted work
SHIFTS_PER_ROUND = 4  # shifts move a coarse cut far, but cost more than other moves
# Each epoch begins by finding the true components. More epochs keep the estimate of the pairs
# closer, and spend more on relabelling.
EPOCHS = 24  # in an anneal, as far as these limits allow
SHORTEST_EPOCH = 4  # in sweeps
LONGEST_EPOCH = 40
LEAST_EPOCH_WORK = 2e5  # so that on a small graph Python's share of the time stays small
LEEWAY = 0.08  # by what share of the budget a solution on a coarse level may exceed it

# The mix of moves, from where one giant part holds all the pairs to where the graph shatters.
HEAT_BATH_SHARES = (0.05, 0.75)
DELETIONS_PER_ROUND = (2, 3)
SHATTERED_SIZE = 400  # parts of up to this many nodes count as small


@dataclass(frozen=True)
class State:
    """Where an anneal starts or ends."""

    deleted: Array
    multiplier: float  # the Lagrange multiplier: the pairs that one more unit of cost must save


@dataclass(frozen=True)
class Cooling:
    """The settings of one anneal."""

    temperature: float  # at the start, relative to the multiplier
    excess: float  # by how much the budget is exceeded at first
    stiffness: float  # the share by which the multiplier grows with each node beyond the target


class PairsAnnealer:
    """Runs the annealing kernel under a constraint. Lengths are in units of work, not sweeps."""

    def __init__(self, constraint: Constraint, stream: Array) -> None:
        self._constraint = constraint
        self._stream = stream

    def anneal(
        self, run: Run, level: Level, start: State, cooling: Cooling, length: float
    ) -> State | None:
        """Anneal the graph itself, and return the best feasible state of the second half.

        Returns None if the run had to stop before there was one.
        """
        frozen = start.deleted & ~level.graph.deletable
        state = self._new_state(level, start, cooling, length)
        if not len(state.movable):
            return start
        state.plan["budget"] -= level.cost[frozen].sum()
        state.plan["excess"] = cooling.excess
        _anneal(run, level, state, must_fit=True)
        if state.now["best_bound"] == NOTHING_KEPT:
            return None
        kept = steps.flags(len(frozen), state.best_solution[: state.now["best_count"]])
        return State(frozen | kept, _mean_multiplier(state))

    def anneal_coarse_level(
        self, run: Run, level: Level, start: State, cooling: Cooling, length: float
    ) -> State:
        """Anneal a coarse level, and return the last state.

        That may exceed the budget, as finer levels make every cut cheaper.
        """
        state = self._new_state(level, start, cooling, length)
        state.plan["leeway"] = cooling.excess + LEEWAY * self._constraint.budget
        state.plan["shifts"] = SHIFTS_PER_ROUND
        state.plan["least_thermal"] = 0
        state.plan["roughness"] = level.roughness(self._constraint.unit)
        _anneal(run, level, state, must_fit=False)
        return State(state.parts.label == DELETED, _mean_multiplier(state))

    def _new_state(
        self, level: Level, start: State, cooling: Cooling, length: float
    ) -> AnnealState:
        state = new_anneal_state(level.graph, level.components(start.deleted), self._stream)
        state.parts.totals["work"] = 0
        state.now["multiplier"] = start.multiplier
        state.plan["budget"] = self._constraint.budget
        state.plan["unit"] = self._constraint.unit
        state.now["leaves_are_nodes"] = not self._constraint.has_weights
        state.plan["length"] = max(1, length)
        state.plan["temperature"] = cooling.temperature
        state.plan["stiffness"] = cooling.stiffness
        state.plan["final_temperature"] = min(cooling.temperature / 2, FINAL_TEMPERATURE)
        return state


def _anneal(run: Run, level: Level, state: AnnealState, must_fit: bool) -> None:
    """Anneal in epochs, each of which starts with the true components as its parts.

    With `must_fit`, it goes on past its length until it has met a state within the budget.
    """
    totals = state.parts.totals
    length = int(state.plan["length"])
    sweeps = min(LONGEST_EPOCH, max(SHORTEST_EPOCH, length / level.sweep / EPOCHS))
    epoch = int(max(sweeps * level.sweep, min(LEAST_EPOCH_WORK, length / 2)))
    while True:
        _choose_moves(state, level)
        done = int(totals["work"])
        overtime = min(epoch, length) // 16 + 1
        end = min(done + epoch, length) if done < length else done + overtime
        while totals["work"] < end:
            anneal(state, min(end, int(totals["work"]) + steps.SLICE_WORK))
            if run.should_stop():
                return
        if totals["work"] >= length and (not must_fit or state.now["best_bound"] < NOTHING_KEPT):
            return
        relabel(level.graph, state.parts)


def _choose_moves(state: AnnealState, level: Level) -> None:
    """Set the mix of moves.

    A heat-bath searches a whole part, which pays only where parts are small.
    """
    totals = state.parts.totals
    dominance = min(1.0, float(totals["largest"]) ** 2 / 2 / max(1, totals["bound"]))
    members = state.parts.part["members"][: totals["first_free"]].astype(float)
    typical = (members * members).sum() / max(1, members.sum())
    shattered = (1 - dominance) * min(1.0, SHATTERED_SIZE / max(1, typical)) ** 2
    state.plan["heat_bath_share"] = _between(HEAT_BATH_SHARES, shattered)
    state.plan["deletions"] = (
        1 if level.cell_count else round(_between(DELETIONS_PER_ROUND, shattered))
    )


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] + share * (ends[1] - ends[0])


def _mean_multiplier(state: AnnealState) -> float:
    weight = state.now["log_multiplier_weight"]
    return (
        math.exp(state.now["log_multiplier"] / weight) if weight else float(state.now["multiplier"])
    )
