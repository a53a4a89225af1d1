"""The shakes, from a mild reheat to a fresh start at the coarsest scale, and crossings."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.schedule import COARSE, COARSE_FRESH, CROSS, FRESH, HOT, WARM
from cnp_ray.search.pairs.annealer import Cooling, State
from cnp_ray.search.pairs.constraints import Constraint
from cnp_ray.search.pairs.improvement import STIFFNESS, Start
from cnp_ray.search.steps import flags

# Relative to the multiplier. A hotter start leaves its basin, but needs longer to settle again.
TEMPERATURE = {WARM: 0.18, HOT: 0.25, FRESH: 0.3, COARSE: 0.36, COARSE_FRESH: 0.36}
# The range from which the excess is drawn, as shares of the budget. Below 0 there is none.
EXCESS = {
    WARM: (0, 0),
    HOT: (0, 0.1),
    FRESH: (0.05, 0.4),
    COARSE: (-0.15, 0.25),
    COARSE_FRESH: (0.05, 0.85),
}
# The share of its base's nodes that a reheat should change.
WANTED_DISTANCE = {WARM: 0.12, HOT: 0.35}
# A result above this times its base's f was too hot, however few nodes it changed.
MELTED = {WARM: 1.05, HOT: 1.15}
TEMPERATURE_STEP = 1.15  # a larger step adapts sooner, and then swings more widely
HOTTEST = 0.45
# An anneal starts below its base's multiplier, as a cut is easier closed than opened.
MULTIPLIER_SHARE = 0.5
LOWEST_FRESH_MULTIPLIER = 1 / 16  # of the base's
FRESH_HUBS = 1.15  # times the budget
TEMPERATURE_SPREAD = 0.22  # of its logarithm: a wider one suits more graphs, and each less often
CROSS_TEMPERATURES = (0.2, 0.3)  # from one parent, and from both
QUENCH_TEMPERATURE = 0.1


class Shaker:
    """Makes the starts of anneals, and adapts the temperatures of the reheats."""

    def __init__(self, constraint: Constraint, random: np.random.Generator) -> None:
        self._graph = constraint.fine.graph
        self._constraint = constraint
        self._random = random
        self._temperature = dict(TEMPERATURE)

    def shake(self, h: int, base: Candidate, elite: Elite[Candidate]) -> Start:
        """The start of shake h, with its settings drawn at random around their usual values."""
        graph = self._graph
        constraint = self._constraint
        random = self._random
        excess = constraint.budget * max(0.0, random.uniform(*EXCESS[h]))
        state = State(base.deleted, base.multiplier * MULTIPLIER_SHARE)
        parents: tuple[Candidate, ...] | None = None
        if h == FRESH:
            hubs = constraint.hubs(FRESH_HUBS * constraint.budget + excess)
            multiplier = state.multiplier * LOWEST_FRESH_MULTIPLIER ** random.random()
            state = State(flags(len(base.deleted), hubs), multiplier)
        elif h == COARSE:
            parents = elite.with_another(base, random)
        elif h == COARSE_FRESH:
            parents = ()
        temperature = self._varied(self._temperature[h], TEMPERATURE_SPREAD)
        cooling = Cooling(temperature, excess, self._stiffness(constraint.count))
        forbidden = np.zeros(len(base.deleted), bool)
        if parents is None:
            forbidden[constraint.forbidden_nodes(base, random)] = True
        state = State(state.deleted & ~forbidden, state.multiplier)
        return Start(h, state, cooling, graph.deletable & ~forbidden, parents)

    def cross(self, base: Candidate, donor: Candidate) -> Start:
        """A start that fixes what two parents agree on, and reheats the rest.

        They agree on the nodes that both delete, and on those that both leave in a giant component.
        """
        agreed = base.deleted & donor.deleted
        if base.has_giant and donor.has_giant:
            agreed |= base.in_largest & donor.in_largest
        movable = self._graph.deletable & ~agreed
        distance = base.distance(donor)
        from_both = self._random.random() < 0.5
        deleted = base.deleted | donor.deleted if from_both else base.deleted
        temperature = self._varied(CROSS_TEMPERATURES[from_both], 0.25)
        excess = distance * self._constraint.unit / (2 if from_both else 4)
        cooling = Cooling(temperature, excess, self._stiffness(distance))
        return Start(CROSS, State(deleted, base.multiplier), cooling, movable)

    def quench(self, child: Candidate) -> Start:
        cooling = Cooling(QUENCH_TEMPERATURE, 0, self._stiffness(self._constraint.count))
        return Start(CROSS, State(child.deleted, child.multiplier), cooling, self._graph.deletable)

    def learn(self, h: int, base: Candidate, result: Candidate) -> None:
        """Adapt a reheat that failed: hotter if it stayed near its base, and otherwise cooler."""
        if h in WANTED_DISTANCE and result.f >= base.f:
            stayed_near = result.distance(base) < WANTED_DISTANCE[h] * self._constraint.count
            stayed_near &= result.f < MELTED[h] * base.f
            step = TEMPERATURE_STEP if stayed_near else 1 / TEMPERATURE_STEP
            self._temperature[h] = min(HOTTEST, max(0.01, self._temperature[h] * step))

    def _stiffness(self, moving: int) -> float:
        return self._varied(STIFFNESS / math.sqrt(moving + 1), 0.75)

    def _varied(self, value: float, spread: float) -> float:
        """No one setting suits every graph, so each shake draws its own."""
        return value * math.exp(spread * self._random.normal())
