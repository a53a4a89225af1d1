"""The two limits on a solution: k nodes, or a budget on their costs."""

import math
from abc import ABC, abstractmethod

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import Level, kernel_weights
from cnp_ray.search.annealing.numbering import Numbering
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.greedy import keep_independent_set
from cnp_ray.search.pairs.packing import best_flips, changes
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import flags, highest_degree, padded

FORBIDDEN_NODES = 5  # the most that one anneal is expected to do without
FORBIDDEN_WORTH = 2  # a node is never forbidden if it saves this many times multiplier x cost
PACKING_ROUNDS = 4  # each costs a search of the graph, and later ones rarely gain


class Constraint(ABC):
    """The limit on a solution, and the steps of the search that depend on its kind.

    The annealers see every limit as a budget: with k nodes, each node costs 1.
    """

    def __init__(self, fine: Level, budget: int, count: int) -> None:
        self.fine = fine
        self.budget = budget
        self.has_weights = bool(fine.weight.max(initial=0) > 1)
        self.count = count  # how many nodes a good solution pays for
        self.unit = 1.0  # their mean cost. Temperatures and multipliers are scaled by it

    def initial_multiplier(self, f: int) -> float:
        """A first guess at the pairs that one more unit of cost would save, when f are left.

        The largest component has about s = sqrt(2 f) nodes, and a deletion there saves s - 1.
        """
        return (2 * math.sqrt(2 * f) * self.fine.mean_weight + 1) / self.unit

    @abstractmethod
    def hubs(self, amount: float) -> Array:
        """The nodes of highest degree for their cost, as many as this amount buys."""

    @abstractmethod
    def filled_up(self, nodes: Array) -> Array:
        """A feasible set of nodes as a starting solution."""

    def without_redundant(self, nodes: Array) -> Array:
        """A solution as it is to be reported, without the nodes whose deletion gains nothing."""
        return nodes

    def unspent(self, deleted: Array) -> int:
        """How much of the budget a solution leaves for other nodes."""
        return 0

    def forbidden_nodes(self, base: Candidate, random: np.random.Generator) -> Array:
        """Nodes of `base` that the next anneal may not delete."""
        return np.empty(0, int)

    def packed(self, run: Run, base: Candidate, random: np.random.Generator) -> Candidate:
        """`base`, or a nearby solution that uses the budget better."""
        return base

    def learn(self, deleted: Array) -> None:  # noqa: B027
        """Update `count` and `unit` from a good solution."""


class CardinalityConstraint(Constraint):
    """Exactly k nodes. A solution with fewer is filled up when it is reported."""

    def __init__(self, fine: Level, k: int) -> None:
        super().__init__(fine, k, k)

    def hubs(self, amount: float) -> Array:
        return highest_degree(self.fine.graph, self.fine.graph.deletable, int(amount))

    def filled_up(self, nodes: Array) -> Array:
        return padded(self.fine.graph, nodes, self.budget)


class BudgetConstraint(Constraint):
    """Nodes whose costs add up to the budget at most."""

    def __init__(self, fine: Level, budget: int, forbids_nodes: bool = True) -> None:
        super().__init__(fine, budget, 1)
        self._order = fine.by_degree_per_cost()
        self._forbids_nodes = forbids_nodes
        self.learn(self.hubs(budget))

    def hubs(self, amount: float) -> Array:
        spent = np.cumsum(self.fine.cost[self._order])
        return self._order[: np.searchsorted(spent, int(amount), side="right")]

    def filled_up(self, nodes: Array) -> Array:
        return self.without_redundant(nodes)

    def without_redundant(self, nodes: Array) -> Array:
        deleted = flags(len(self.fine.cost), nodes)
        cost = self.fine.cost[nodes]
        dearest_first = nodes[np.argsort(-cost, kind="stable")].astype(np.int64)
        keep_independent_set(self.fine.graph, dearest_first, deleted)
        return np.flatnonzero(deleted)

    def unspent(self, deleted: Array) -> int:
        return self.budget - int(self.fine.cost[deleted].sum())

    def forbidden_nodes(self, base: Candidate, random: np.random.Generator) -> Array:
        """A few random nodes of `base`, the expensive ones more often.

        An anneal weighs a node's gain against multiplier x cost alone. It would never give up a
        node that passes this test, but leaves a remainder of the budget that nothing fits.
        """
        wanted = FORBIDDEN_NODES * random.uniform(-1, 1) if self._forbids_nodes else 0
        if wanted <= 0:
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
            self.count = len(paid)
            self.unit = float(paid.mean())


def constraint_for(problem: ProblemData, numbering: Numbering) -> Constraint:
    fine = numbering.finest(kernel_weights(problem.weight), problem.cost)
    if problem.budget is None:
        return CardinalityConstraint(fine, problem.k)
    fine.graph.deletable[fine.cost > problem.budget] = False
    return BudgetConstraint(fine, problem.budget)
