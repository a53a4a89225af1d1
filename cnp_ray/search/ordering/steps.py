"""The three ways to a better order: a greedy one, moving single nodes, and a better prefix."""

import math
from dataclasses import replace

import numpy as np

from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.kernels.base import Array, new_stream
from cnp_ray.search.kernels.orders import (
    GrowingGraph,
    move_nodes,
    new_growing_graph,
    reinsert_cheapest,
)
from cnp_ray.search.links.agglomeration import merging_rounds
from cnp_ray.search.links.graphs import LinkGraph
from cnp_ray.search.links.operators import LinkPairsOperators
from cnp_ray.search.ordering.order import Order
from cnp_ray.search.pairs.constraints import BudgetConstraint, CardinalityConstraint, Constraint
from cnp_ray.search.pairs.operators import PairsOperators
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import SLICE_WORK, SilentRun, flags

# A greedy pass reinserts one in so many waiting nodes: a larger share while very many wait.
# More draws come closer to a true greedy order, and take more passes.
DRAWS = (4, 40)
DRAWS_WORK = 1e7
MOVES_PER_NODE = 3  # each costs a search of the segment, and later ones rarely gain
LOG_STEPS = (0.2, 0.7)  # from one round of an agglomeration to the next, at the powers 0 and 1


class Steps:
    def __init__(self, run: Run, random: np.random.Generator) -> None:
        self._run = SilentRun(run)
        self._random = random
        self._stream = new_stream(random)

    def greedy(self, order: Order, count: int, power: float) -> Order:
        """Reorder the first `count` nodes, and the others, by reinserting the most harmless first.

        At a `power` of 1 harm is the pairs added, and at 0 the number of components joined.
        """
        growing = self._growing_graph(order)
        nodes = order.nodes.copy()
        damage = np.zeros(len(order.level.weight))
        affordable = DRAWS_WORK * len(damage) / (order.level.sweep + 1)
        for tier in (nodes[count:], nodes[:count]):
            waiting = np.sort(tier)  # neighbours then lie together in the cache
            while len(waiting) and not self._run.should_stop():
                draws = min(DRAWS[1], max(DRAWS[0], int(affordable / len(waiting))))
                waiting = waiting[: reinsert_cheapest(growing, waiting, tier, damage, power, draws)]
            tier[: len(waiting)] = waiting
        return order.of(nodes)

    def polished(self, order: Order, work: float) -> Order:
        """The order after moving single nodes to their best places, for about this much work."""
        growing = self._growing_graph(order)
        nodes = order.nodes.copy()
        work = min(int(work), MOVES_PER_NODE * len(nodes) * order.level.sweep)
        while (done := int(growing.now["work"])) < work and not self._run.should_stop():
            move_nodes(growing, nodes, order.measure == "pairs", min(work, done + SLICE_WORK))
        return order.better(order.of(nodes))

    def _growing_graph(self, order: Order) -> GrowingGraph:
        return new_growing_graph(
            order.level.graph, order.level.weight, order.level.cost, self._stream
        )

    def prefix(self, order: Order, count: int, h: int, sweeps: float) -> Array | None:
        """Anneal the set of the first `count` nodes with shake h, at no more than their cost.

        Returns the new set as flags, or None if the run had to stop.
        """
        level = order.level
        spent = np.append(0, np.cumsum(order.cost))
        constraint: Constraint = CardinalityConstraint(level, count)
        if (order.cost != 1).any():
            is_affordable = level.graph.deletable & (level.cost <= spent[count])
            level = replace(level, graph=level.graph._replace(deletable=is_affordable))
            # A prefix need not use its budget up, so there is no reason to forbid nodes.
            constraint = BudgetConstraint(level, int(spent[count]), forbids_nodes=False)
        pairs = order.forest.curve("pairs", len(order.nodes))
        low = count // 2
        high = min(len(order.nodes), count + count // 2 + 1)
        multiplier = max(1, float(pairs[low] - pairs[high])) / max(1, spent[high] - spent[low])
        operators = self._operators(constraint, multiplier)
        base = operators.to_candidate(flags(len(level.weight), order.nodes[:count]), 0, multiplier)
        operators.note_best(base)
        result = operators.shake(self._run, h, base, Elite(None, [base]), sweeps)
        return None if result is None else result.deleted

    def _operators(self, constraint: Constraint, multiplier: float) -> PairsOperators:
        return PairsOperators(constraint, self._random)


class LinkSteps(Steps):
    """The steps for an order of links, which work on partitions of the network's own nodes."""

    def greedy(self, order: Order, count: int, power: float) -> Order:
        """Reorder both sides of place `count` by agglomeration, whose steps grow with `power`."""
        nodes = order.nodes.copy()
        for first, end in [(0, count), (count, len(nodes))]:
            if first < end and not self._run.should_stop():
                segment, members = order.segment(first, end)
                step = math.exp(-np.interp(power, (0, 1), LOG_STEPS))
                rounds = merging_rounds(self._run, LinkGraph(segment.level), step, self._random)
                nodes[first:end] = members[
                    segment.nodes[np.argsort(-rounds[segment.nodes], kind="stable")]
                ]
        return order.of(nodes)

    def _operators(self, constraint: Constraint, multiplier: float) -> PairsOperators:
        operators = LinkPairsOperators(constraint, self._random)
        operators.shakes.pair_cost = 1 / multiplier
        return operators
