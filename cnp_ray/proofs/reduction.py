"""A smaller problem with the same optimum."""

import math
from dataclasses import dataclass

import numpy as np

from cnp_ray.graph.model import Graph, Nodes, build_graph
from cnp_ray.problems.budgeted import BudgetedFormulation
from cnp_ray.problems.node_values import Units
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.problem_data import ProblemData

_MOST_DOMINATORS = 4  # kept for each node. Each is a row of the LP, and later ones add little
_MOST_CANDIDATES = 200  # trying all the neighbours of a larger hub would take quadratic time


@dataclass(frozen=True)
class Reduced:
    """A reduced problem. A node's weight is the number of original nodes that it stands for.

    The labels of `graph` are the original nodes, with the hubs first.
    """

    graph: Graph
    weight: Array
    deletable: Array
    cost: Units  # exact, and 0 for a node that is not deletable
    budget: int
    hops: int | None
    dominated: list[tuple[int, int]]  # the first is deleted only if the second is

    @property
    def inner_pairs(self) -> Array:
        """For each node, the pairs among the nodes that it stands for. Deleting it ends them."""
        return self.weight * (self.weight - 1) // 2

    def is_affordable(self, nodes: Nodes) -> bool:
        return bool(self.cost[nodes].sum() <= self.budget)

    def given(self, nodes: Nodes) -> Nodes:
        """These nodes as nodes of the original problem."""
        return np.asarray(self.graph.labels, np.int32)[nodes]

    def rounded_costs(self, most: int) -> tuple[Array, int]:
        """The costs and the budget, scaled to a budget of at most `most`.

        Whatever was affordable still is, so a bound for the rounded problem holds.
        """
        divisor = max(math.gcd(*self.cost.tolist()), -(-self.budget // most), 1)
        return (self.cost // divisor).astype(np.int64), self.budget // divisor


def reduced(problem: ProblemData) -> Reduced:
    """Reduce a problem by dominance.

    Node u dominates v if it has all of v's other neighbours and costs no more. Then deleting u in
    place of v is no worse, so some optimum deletes v only together with u. If all of v's neighbours
    dominate it, deleting v would cut nothing, so it is fixed. A fixed leaf is connected to whatever
    its neighbour is, so unless hops count it is merged into that neighbour.
    """
    graph = problem.graph
    assert isinstance(problem.formulation, BudgetedFormulation)
    units = problem.formulation.costs(graph).units
    budget = problem.formulation.budget_left(graph)
    cost = units.tolist()
    beside = [set(row.tolist()) for row in np.split(graph.indices, graph.indptr[1:-1])]
    is_allowed = problem.deletable & np.asarray(units <= budget, bool)

    def rank(v: int) -> tuple[int, int, int]:
        return len(beside[v]), -cost[v], v

    def dominates(u: int, v: int) -> bool:
        is_no_dearer = is_allowed[u] and cost[u] <= cost[v]
        return is_no_dearer and rank(u) > rank(v) and beside[v] - {u} <= beside[u]

    deletable = is_allowed.copy()
    dominated = []
    for v in np.flatnonzero(is_allowed).tolist():
        if all(dominates(u, v) for u in beside[v]):
            deletable[v] = False
            continue
        least = min(beside[v], key=rank)  # a dominator is this neighbour, or next to it
        near = beside[least] if len(beside[least]) <= _MOST_CANDIDATES else set()
        found = sorted((u for u in near | {least} if dominates(u, v)), key=rank)
        dominated += [(v, u) for u in found[:_MOST_DOMINATORS]]

    weight = np.ones(graph.node_count, np.int64)
    for v in np.flatnonzero(~deletable).tolist() if problem.hops is None else []:
        if len(beside[v]) == 1 and rank(u := min(beside[v])) > rank(v):
            weight[u] = weight[u] + 1
            weight[v] = 0
    for v, u in dominated:
        deletable[v] &= weight[u] > 0

    kept = sorted(np.flatnonzero(weight).tolist(), key=rank, reverse=True)
    name = np.full(graph.node_count, -1)
    name[kept] = range(len(kept))
    edges = name[graph.edges()]
    edges = edges[(edges >= 0).all(axis=1)]
    return Reduced(
        build_graph(kept, edges[:, 0], edges[:, 1]),
        weight[kept],
        deletable[kept],
        np.where(deletable, units, 0)[kept],
        budget,
        problem.hops,
        [(int(name[v]), int(name[u])) for v, u in dominated if deletable[v]],
    )
