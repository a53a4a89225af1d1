"""What may be deleted: k nodes, or as many as a budget buys."""

import math

import numpy as np

from cnp_ray.problems.amounts import fitted
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import HEAVIEST_GRAPH, Level
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.greedy import keep_independent_set
from cnp_ray.search.pairs.packing import best_flips, changes
from cnp_ray.search.protocol import Problem, Run
from cnp_ray.search.steps import flags, highest_degree, padded

SPARED = 5  # nodes, on average at most
SPARED_WORTH = 2  # no node is spared that is worth more than this many times its price
PACKING_ROUNDS = 4


class Allowance:
    """For k nodes. Heat and prices go by `unit`, which is what a typical deleted node costs."""

    def __init__(self, fine: Level, k: int) -> None:
        self.fine, self.budget = fine, k
        self.has_weights = bool(fine.weight.max(initial=0) > 1)
        self.count, self.unit = k, 1.0

    def first_price(self, f: int) -> float:
        """In a component of s nodes, a deletion saves at least s - 1 pairs."""
        return (2 * math.sqrt(2 * f) * self.fine.mean_weight + 1) / self.unit

    def hubs(self, amount: float) -> Array:
        """The most promising nodes that this much buys."""
        return highest_degree(self.fine.graph, self.fine.graph.deletable, int(amount))

    def completed(self, nodes: Array) -> Array:
        return padded(self.fine.graph, nodes, self.budget)

    def needed(self, nodes: Array) -> Array:
        """A solution as it is to be reported."""
        return nodes

    def spare(self, deleted: Array) -> int:
        """What a solution leaves to spend. One with fewer than k nodes is filled up anyway."""
        return 0

    def to_spare(self, base: Candidate, random: np.random.Generator) -> Array:
        """Nodes that the next anneal must do without."""
        return np.empty(0, int)

    def packed(self, run: Run, base: Candidate, random: np.random.Generator) -> Candidate:
        """`base`, or a better use of the budget that is close to it."""
        return base

    def learn(self, deleted: Array) -> None:
        """Take note of a good solution."""


class CostAllowance(Allowance):
    def __init__(self, fine: Level, budget: int) -> None:
        super().__init__(fine, budget)
        self.count, self._order = 1, fine.by_promise()
        self.learn(self.hubs(budget))

    def hubs(self, amount: float) -> Array:
        spent = np.cumsum(self.fine.cost[self._order])
        return self._order[: np.searchsorted(spent, int(amount), side="right")]

    def completed(self, nodes: Array) -> Array:
        return self.needed(nodes)

    def needed(self, nodes: Array) -> Array:
        """Without the nodes that cut nothing."""
        deleted, cost = flags(len(self.fine.cost), nodes), self.fine.cost[nodes]
        dearest_first = nodes[np.argsort(-cost, kind="stable")].astype(np.int64)
        keep_independent_set(self.fine.graph, dearest_first, deleted)
        return np.flatnonzero(deleted)

    def spare(self, deleted: Array) -> int:
        return self.budget - int(self.fine.cost[deleted].sum())

    def to_spare(self, base: Candidate, random: np.random.Generator) -> Array:
        """Anneals go by price, so a dear node that only packs badly would never be given up."""
        if (wanted := SPARED * random.uniform(-1, 1)) <= 0:
            return np.empty(0, int)
        cost = self.fine.cost * base.deleted
        cost[changes(self.fine, base.deleted) > SPARED_WORTH * base.price * cost] = 0
        odds = min(wanted, self.count / 8) * cost / max(1, cost.sum())
        return np.flatnonzero(random.random(len(cost)) < odds)

    def packed(self, run: Run, base: Candidate, random: np.random.Generator) -> Candidate:
        for _ in range(PACKING_ROUNDS):
            if run.should_stop():
                break
            flips = best_flips(self.fine, base, self.unit, self.spare(base.deleted), random)
            if not len(flips):
                break
            deleted = base.deleted ^ flags(len(base.deleted), flips)
            base = Candidate.measured(self.fine, deleted, base.price)
        return base

    def learn(self, deleted: Array) -> None:
        cost = self.fine.cost[deleted]
        if len(paid := cost[cost > 0]):
            self.count, self.unit = len(paid), float(paid.mean())


def allowance_for(problem: Problem, numbering: Numbering) -> Allowance:
    weight = None if problem.weight is None else fitted(problem.weight, None, HEAVIEST_GRAPH)[0]
    fine = numbering.finest(weight, problem.cost)
    if problem.budget is None:
        return Allowance(fine, problem.k)
    fine.graph.deletable[fine.cost > problem.budget] = False
    return CostAllowance(fine, problem.budget)
