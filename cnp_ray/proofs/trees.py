"""The optimum of a forest, by dynamic programming. A Lagrangian bound prunes its states."""

import math
from typing import NamedTuple

import numpy as np

from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.proofs.prover import ProofNews, Report
from cnp_ray.proofs.reduction import Reduced
from cnp_ray.search.kernels.base import Array

_MOST_MULTIPLIERS = 30  # each costs a pass, and a tighter bound spares states in the last one
_ROUNDING = 1e-9  # far above that of the sums of floats here


def is_forest(graph: Graph) -> bool:
    return graph.edge_count == graph.node_count - len(ResidualGraph(graph).sizes)


class _States(NamedTuple):
    """Ways to treat a subtree. `size` is what stays joined to its root: 0 if that is deleted."""

    size: Array
    cost: Array
    pairs: Array


class _Totals(NamedTuple):
    cost: int
    pairs: int


class _Limits(NamedTuple):
    multiplier: float
    regret: float  # how far a state's Lagrangian value may exceed that of a state of no larger size
    cost: float = math.inf
    pairs: float = math.inf


def prove_forest(problem: Reduced, known: int, report: Report) -> bool:
    """Report bounds up to the optimum, given a solution of value `known`.

    With the budget relaxed, the least value of pairs + multiplier x cost is quickly found, and
    gives a bound. A solution below `known` cannot be far above that least value in any subtree,
    which leaves few states. Returns False if rounded costs kept it from the optimum.
    """
    programme = _Programme(problem)
    budget = programme.budget
    best_bound = -math.inf
    best_multiplier = 0.0
    # Two solutions on either side of the budget. The next multiplier makes them equally good.
    spending = programme.least(0.0)
    saving = programme.least(float(problem.weight.sum()) ** 2)
    for _ in range(_MOST_MULTIPLIERS):
        multiplier = 0.0
        if spending.cost > budget:
            multiplier = (saving.pairs - spending.pairs) / (spending.cost - saving.cost)
        found = programme.least(multiplier)
        rounding = _ROUNDING * (1 + found.pairs + multiplier * (found.cost + budget))
        bound = found.pairs + multiplier * (found.cost - budget) - rounding
        if bound > best_bound:
            best_bound = bound
            best_multiplier = multiplier
        report(ProofNews(min(known, math.ceil(best_bound))))
        if best_bound > known - 1:
            return True
        if found in (spending, saving):
            break
        if found.cost > budget:
            spending = found
        else:
            saving = found
    regret = known - 1 - best_bound
    states, origins = programme.run(_Limits(best_multiplier, regret, budget, known - 1))
    if not len(states.pairs):
        report(ProofNews(known))
        return True
    nodes = programme.deleted(int(states.pairs.argmin()), origins)
    given = problem.given(nodes) if problem.is_affordable(nodes) else None
    report(ProofNews(int(states.pairs.min()), given))
    return given is not None


class _Programme:
    """The dynamic programme. All trees hang from one added root, which is always deleted."""

    def __init__(self, problem: Reduced) -> None:
        self._cost, self.budget = problem.rounded_costs(2**61 // (len(problem.weight) + 1))
        self._top = len(problem.weight)
        self._edges = self._leaves_first(problem.graph)
        nodes = zip(problem.weight, self._cost, problem.inner_pairs, problem.deletable, strict=True)
        self._alone = []
        for weight, cost, pairs, may_go in nodes:
            kept = (weight, 0, pairs)
            deleted = (0, cost, 0)
            self._alone.append(_States(*np.array([kept, deleted] if may_go else [kept]).T))
        self._alone.append(_States(*np.zeros((3, 1), np.int64)))

    def _leaves_first(self, graph: Graph) -> list[tuple[int, int]]:
        """Each node with its parent, children before parents."""
        roots = np.unique(ResidualGraph(graph).root).tolist()
        edges = [(root, self._top) for root in roots]
        for v, parent in edges:
            beside = graph.indices[graph.indptr[v] : graph.indptr[v + 1]].tolist()
            edges += [(child, v) for child in beside if child != parent]
        return edges[::-1]

    def least(self, multiplier: float) -> _Totals:
        """The cost and the pairs of a solution that minimises pairs + multiplier x cost."""
        states, _ = self.run(_Limits(multiplier, 0.0))
        return _Totals(int(states.cost[0]), int(states.pairs[0]))

    def run(self, limits: _Limits) -> tuple[_States, list[tuple[Array, Array]]]:
        """The whole forest's states, and for each edge the two states that each new one joins."""
        states = dict(enumerate(self._alone))
        origins = []
        for child, parent in self._edges:
            above = states[parent]
            below = states.pop(child)
            size = above.size[:, None]
            joined = _States(
                ((size + below.size) * (size > 0)).ravel(),
                (above.cost[:, None] + below.cost).ravel(),
                (above.pairs[:, None] + below.pairs + size * below.size).ravel(),
            )
            kept = _worth_keeping(joined, limits)
            states[parent] = _States(*(column[kept] for column in joined))
            origins.append(np.divmod(kept, max(1, len(below.size))))
        return states[self._top], origins

    def deleted(self, state: int, origins: list[tuple[Array, Array]]) -> Nodes:
        """The solution of one final state, traced back through `origins`."""
        chosen = {self._top: state}
        for (child, parent), (above, below) in zip(self._edges[::-1], origins[::-1], strict=True):
            joined = chosen[parent]
            chosen[parent] = above[joined]
            chosen[child] = below[joined]
        return np.array([v for v, alone in chosen.items() if alone == 1], np.int64)


def _worth_keeping(states: _States, limits: _Limits) -> Array:
    """The indices of the states that the limits allow and that no other state dominates."""
    score = states.pairs + limits.multiplier * states.cost
    order = np.lexsort((score, states.size))
    least = np.minimum.accumulate(score[order])
    if limits.cost == math.inf:
        return order[np.append(True, least[1:] < least[:-1])]
    kept = order[score[order] <= least + limits.regret]
    kept = kept[(states.cost[kept] <= limits.cost) & (states.pairs[kept] <= limits.pairs)]
    # Of one size, a state must have fewer pairs than all that cost no more.
    kept = kept[np.lexsort((states.pairs[kept], states.cost[kept], states.size[kept]))]
    least = np.minimum.accumulate(states.pairs[kept] - states.size[kept] * int(limits.pairs + 1))
    return kept[np.append(True, least[1:] < least[:-1])[: len(kept)]]
