"""What may be deleted: k nodes, or as many as a budget buys."""

import math

import numpy as np

from cnp_ray.problems.node_values import quantize
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import HEAVIEST_GRAPH, Level
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.greedy import keep_independent_set
from cnp_ray.search.pairs.packing import best_flips, changes
from cnp_ray.search.protocol import Problem, Run
from cnp_ray.search.steps import flags, highest_degree, padded

FORBIDDEN_NODES = 5  # nodes, on average at most
FORBIDDEN_WORTH = 2  # no node is spared that is worth more than this many times its price
PACKING_ROUNDS = 4


class CardinalityConstraint:
    """For k nodes. Heat and prices go by `unit`, which is what a typical deleted node costs."""

    def __init__(self, fine: Level, k: int) -> None:
        self.fine, self.budget = fine, k
        self.has_weights = bool(fine.weight.max(initial=0) > 1)
        self.count, self.unit = k, 1.0

    def initial_multiplier(self, f: int) -> float:
        """In a component of s nodes, a deletion saves at least s - 1 pairs."""
        return (2 * math.sqrt(2 * f) * self.fine.mean_weight + 1) / self.unit

    def hubs(self, amount: float) -> Array:
        """The most promising nodes that this much buys."""
        return highest_degree(self.fine.graph, self.fine.graph.deletable, int(amount))

    def filled_up(self, nodes: Array) -> Array:
        return padded(self.fine.graph, nodes, self.budget)

    def without_redundant(self, nodes: Array) -> Array:
        """A solution as it is to be reported."""
        return nodes

    def unspent(self, deleted: Array) -> int:
        """What a solution leaves to spend. One with fewer than k nodes is filled up anyway."""
        return 0

    def forbidden_nodes(self, base: Candidate, random: np.random.Generator) -> Array:
        """Nodes that the next anneal must do without."""
        return np.empty(0, int)

    def packed(self, run: Run, base: Candidate, random: np.random.Generator) -> Candidate:
        """`base`, or a better use of the budget that is close to it."""
        return base

    def learn(self, deleted: Array) -> None:
        """Take note of a good solution."""


class BudgetConstraint(CardinalityConstraint):
    def __init__(self, fine: Level, budget: int) -> None:
        super().__init__(fine, budget)
        self.count, self._order = 1, fine.by_degree_per_cost()
        self.learn(self.hubs(budget))

    def hubs(self, amount: float) -> Array:
        spent = np.cumsum(self.fine.cost[self._order])
        return self._order[: np.searchsorted(spent, int(amount), side="right")]

    def filled_up(self, nodes: Array) -> Array:
        return self.without_redundant(nodes)

    def without_redundant(self, nodes: Array) -> Array:
        """Without the nodes that cut nothing."""
        deleted, cost = flags(len(self.fine.cost), nodes), self.fine.cost[nodes]
        dearest_first = nodes[np.argsort(-cost, kind="stable")].astype(np.int64)
        keep_independent_set(self.fine.graph, dearest_first, deleted)
        return np.flatnonzero(deleted)

    def unspent(self, deleted: Array) -> int:
        return self.budget - int(self.fine.cost[deleted].sum())

    def forbidden_nodes(self, base: Candidate, random: np.random.Generator) -> Array:
        """Anneals go by price, so a dear node that only packs badly would never be given up."""
        if (wanted := FORBIDDEN_NODES * random.uniform(-1, 1)) <= 0:
            return np.empty(0, int)
        cost = self.fine.cost * base.deleted
        cost[changes(self.fine, base.deleted) > FORBIDDEN_WORTH * base.multiplier * cost] = 0
        odds = min(wanted, self.count / 8) * cost / max(1, cost.sum())
        return np.flatnonzero(random.random(len(cost)) < odds)

    def packed(self, run: Run, base: Candidate, random: np.random.Generator) -> Candidate:
        for _ in range(PACKING_ROUNDS):
            if run.should_stop():
                break
            flips = best_flips(self.fine, base, self.unit, self.unspent(base.deleted), random)
            if not len(flips):
                break
            deleted = base.deleted ^ flags(len(base.deleted), flips)
            base = Candidate.measured(self.fine, deleted, base.multiplier)
        return base

    def learn(self, deleted: Array) -> None:
        cost = self.fine.cost[deleted]
        if len(paid := cost[cost > 0]):
            self.count, self.unit = len(paid), float(paid.mean())


def constraint_for(problem: Problem, numbering: Numbering) -> CardinalityConstraint:
    weight = None if problem.weight is None else quantize(problem.weight, None, HEAVIEST_GRAPH)[0]
    fine = numbering.finest(weight, problem.cost)
    if problem.budget is None:
        return CardinalityConstraint(fine, problem.k)
    fine.graph.deletable[fine.cost > problem.budget] = False
    return BudgetConstraint(fine, problem.budget)
