"""The shakes, from reheating one region to a fresh start, and the crossing of two solutions."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.improvement import Start
from cnp_ray.search.kernels.base import Adjacency, Array
from cnp_ray.search.kernels.regions import grow_ball
from cnp_ray.search.steps import flags, highest_degree

REGION, WARM, HOT, FRESH, CROSS = 1, 2, 3, 4, 5

TEMPERATURE = {REGION: 0.35, WARM: 0.14, HOT: 0.25, FRESH: 0.35}  # of the price
EXCESS = {HOT: 0.1, FRESH: 0.24}  # as a share of k
WANTED_DISTANCE = {WARM: 0.12, HOT: 0.35}  # as a share of k
REGION_SHARES = (0.1, 0.5)  # of k
CROSS_TEMPERATURES = (0.2, 0.3)  # from one parent, and from both
SETTLE_TEMPERATURE = 0.1
TEMPERATURE_STEP = 1.15
SPARSE_DEGREE = 6
STIFFNESS = 0.2  # over the square root of k
FRESH_PRICE = 0.002  # times n: so low that the graph is first cut too much


class Shaker:
    def __init__(self, graph: Adjacency, k: int, random: np.random.Generator) -> None:
        self._graph, self._k, self._random = graph, k, random
        # In a dense graph a cut takes many nodes at once, so the strong shakes must be stronger.
        mean_degree = len(graph.neighbour) / max(1, len(graph.deletable))
        self._density = min(2.0, max(1.0, mean_degree / SPARSE_DEGREE) ** 0.55)
        self._temperature = {h: t * self._density ** (h >= HOT) for h, t in TEMPERATURE.items()}

    def choose_base(self, elite: Elite[Candidate], is_stalled: bool) -> Candidate:
        """While the best solution does not move, the other members get half the attention."""
        if is_stalled and self._random.random() < 0.5:
            return elite.members[self._random.integers(len(elite.members))]
        return elite.best

    def shake(self, h: int, base: Candidate) -> Start:
        deleted, price, k = base.deleted, base.price, self._k
        excess = self._varied(EXCESS.get(h, 0.0), 0.3) * self._density * k
        movable = self._graph.deletable
        if h == REGION:
            movable = movable & self._region(deleted)
        elif h == FRESH:
            hubs = highest_degree(self._graph, self._graph.deletable, int(k + excess))
            deleted, price = flags(len(deleted), hubs), min(FRESH_PRICE * len(deleted), price / 4)
        temperature = self._varied(self._temperature[h], 0.25)
        stiffness = self._stiffness(int(np.count_nonzero(deleted & movable)))
        return Start(h, deleted, movable, price, temperature, excess, stiffness)

    def cross(self, base: Candidate, donor: Candidate) -> Start:
        """Keep what both delete and what both leave in their giant; reheat all the rest."""
        agreed = base.deleted & donor.deleted
        if base.has_giant and donor.has_giant:
            agreed |= base.in_largest & donor.in_largest
        movable, distance = self._graph.deletable & ~agreed, base.distance(donor)
        from_both = self._random.random() < 0.5
        deleted = base.deleted | donor.deleted if from_both else base.deleted
        temperature = self._varied(CROSS_TEMPERATURES[from_both], 0.25)
        excess, stiffness = distance / (2 if from_both else 4), self._stiffness(distance)
        return Start(CROSS, deleted, movable, base.price, temperature, excess, stiffness)

    def settle(self, child: Candidate) -> Start:
        movable, stiffness = self._graph.deletable, self._stiffness(self._k)
        return Start(CROSS, child.deleted, movable, child.price, SETTLE_TEMPERATURE, 0, stiffness)

    def _stiffness(self, moving: int) -> float:
        return self._varied(STIFFNESS / math.sqrt(moving + 1), 0.75)

    def _region(self, deleted: Array) -> Array:
        """Two balls, so that deletions can move from one place to another."""
        inside, queue = np.zeros(len(deleted), bool), np.empty(len(deleted), np.uint32)
        wanted = int(self._k * math.exp(self._random.uniform(*np.log(REGION_SHARES)))) + 2
        first_share = int(self._random.integers(wanted))
        places = np.flatnonzero(deleted if deleted.any() else self._graph.deletable)
        centres = self._random.choice(places, 2).tolist()
        for centre, count in zip(centres, (first_share, wanted - first_share), strict=True):
            grow_ball(self._graph, centre, deleted, count, inside, queue)
        return inside

    def learn(self, h: int, base: Candidate, result: Candidate) -> None:
        """A reheat that failed gets hotter if it stayed near its base, and cooler if not."""
        if h in WANTED_DISTANCE and result.f >= base.f:
            stayed_near = result.distance(base) < WANTED_DISTANCE[h] * self._k
            step = TEMPERATURE_STEP if stayed_near else 1 / TEMPERATURE_STEP
            self._temperature[h] = min(1.0, max(0.01, self._temperature[h] * step))

    def _varied(self, value: float, spread: float) -> float:
        """No one setting suits every graph, so each shake draws its own."""
        return value * math.exp(spread * self._random.normal())
