"""The shakes for links. Each is a series of V-cycles, of which those that gain are kept."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cnp_ray.search.annealing.schedule import FRESH, HOT, WARM
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.partition import CostGraph
from cnp_ray.search.links.annealer import PartitionAnnealer, PartitionCooling, ScoredPartition
from cnp_ray.search.links.graphs import contracted
from cnp_ray.search.protocol import Run

CYCLE_LENGTH = 10  # the sweeps that a V-cycle counts as
# A hotter and longer anneal moves a border farther, but leaves time for fewer cycles.
TEMPERATURE = 0.28
TEMPERATURE_SPREAD = 0.35
SWEEPS = 100  # of the border, on each graph
SWEEPS_SPREAD = 0.6
# The coarsest nodes in a typical part: when starting afresh, and in later cycles.
# Fewer allow larger moves, but rougher borders.
FRESH_NODES = 8
LATER_NODES = 3
NODES_SPREAD = 0.7

# Under a budget.
FIRST_PARTS = 12  # a guess, from which the first pair cost follows
LEEWAY = 0.15  # by what share the cut may exceed the budget before it is fitted
FITTING_SHARE = 0.25  # of the cycles
FITTING_SPREAD = 0.7  # of the pair cost's logarithm
FITTING_TREND = 1.0  # a rising pair cost spends what is left of the budget

# Under a cap.
CAP_TEMPERATURE = 0.4
COARSEST_TEMPERATURE = 0.6
HOT_TEMPERATURE = 0.95
HOT_SWEEPS = 700  # for each cycle that the anneal replaces
CAP_CYCLE_LENGTH = 30
HIGHEST_PAIR_COST = 2  # at 1, a node's pairs in a full part count as much as all its edges
RELAXING = -5  # the trend of that pair cost
SQUEEZED_SHARE = 0.5  # of the later cycles start with a pair cost too, which makes room in parts


class _Shakes:
    def __init__(self, graph: CostGraph, random: np.random.Generator) -> None:
        self._annealer = PartitionAnnealer(graph, random)
        self._random = random
        self._total = float(graph.weight.sum()) + 1

    def _varied(self, value: float, spread: float) -> float:
        """No one setting suits every graph, so each cycle draws its own."""
        return value * math.exp(spread * self._random.normal())

    def _cooling(self, temperature: float) -> PartitionCooling:
        heat = self._varied(temperature, TEMPERATURE_SPREAD)
        return PartitionCooling(heat, self._varied(SWEEPS, SWEEPS_SPREAD))


class BudgetShakes(_Shakes):
    """For the fewest pairs. Cycles first minimise the cut plus the pairs at so much a pair.

    That pair cost is steered from cycle to cycle, so that the cut swings around the budget. The
    last cycles of a shake keep to the budget, and minimise the pairs alone.
    """

    def __init__(self, graph: CostGraph, budget: int, random: np.random.Generator) -> None:
        super().__init__(graph, random)
        self._budget = budget
        self._part = self._total / FIRST_PARTS
        self.pair_cost = (budget + 1) / (self._total * self._part)

    def shake(self, run: Run, h: int, parents: Sequence[Array], length: float) -> Array:
        """The labels of a partition within the budget."""
        cycles = max(3, round(length / CYCLE_LENGTH))
        fitting = cycles if h == WARM else math.ceil(FITTING_SHARE * cycles)
        parts = self._annealer.measured(parents[0]) if parents else self._fresh(run)
        best = parts if parts.cut <= self._budget else None
        for _ in range(cycles - fitting):
            if run.should_stop():
                break
            parts = self._relaxed(run, parts, parents[1:])
            parents = ()
            if parts.cut <= self._budget and (not best or parts.pairs < best.pairs):
                best = parts
        if parts.cut > self._budget:
            parts = self._annealer.measured(_merged(self._annealer.graph, parts, self._budget))
        for _ in range(fitting):
            if run.should_stop():
                break
            parts = self._fitted(run, parts)
        return (best if best and best.pairs < parts.pairs else parts).label

    def _fresh(self, run: Run) -> ScoredPartition:
        cooling = replace(self._cooling(TEMPERATURE), pair_cost=self.pair_cost)
        return self._annealer.cycle(run, (), self._varied(self._part / FRESH_NODES, 0.3), cooling)

    def _cycle(self, run: Run, parents: Sequence[Array], **settings: float) -> ScoredPartition:
        heaviest = self._varied(self._part / LATER_NODES, NODES_SPREAD)
        cooling = replace(self._cooling(TEMPERATURE), **settings)  # type: ignore[arg-type]
        return self._annealer.cycle(run, parents, heaviest, cooling)

    def _relaxed(
        self, run: Run, parts: ScoredPartition, others: Sequence[Array]
    ) -> ScoredPartition:
        """The better of `parts` and its successor, by cut and pairs together."""
        cost = self.pair_cost
        budget = self._budget
        self._part = 2 * parts.pairs / self._total
        most = budget + math.ceil(LEEWAY * budget)
        new = self._cycle(run, [parts.label, *others], pair_cost=cost, budget=most)
        parts = min(new, parts, key=lambda partition: partition.cut + cost * partition.pairs)
        step = min(4, max(1 / 4, (budget + 0.5) / (parts.cut + 0.01)))
        # Beyond these limits, no link or every link is worth cutting.
        self.pair_cost = min(max(cost * step, 1 / self._total**2), budget + 1)
        return parts

    def _fitted(self, run: Run, parts: ScoredPartition) -> ScoredPartition:
        cost = self._varied(self.pair_cost, FITTING_SPREAD)
        new = self._cycle(
            run, [parts.label], pair_cost=cost, trend=FITTING_TREND, budget=self._budget
        )
        return min(new, parts, key=lambda partition: partition.pairs)


class CapShakes(_Shakes):
    """For the cheapest cut that leaves no part above a cap."""

    def __init__(self, graph: CostGraph, cap: int, random: np.random.Generator) -> None:
        super().__init__(graph, random)
        self._cap = cap

    def shake(self, run: Run, h: int, parents: Sequence[Array], length: float) -> Array:
        """The labels of a partition under the cap."""
        cycles = max(1, round(length / CAP_CYCLE_LENGTH))
        annealer = self._annealer
        if h in (HOT, FRESH):
            parts = self._hot(run, parents, HOT_SWEEPS * cycles)
            cycles = 2
        else:
            parts = annealer.measured(parents[0]) if parents else self._fresh_cycle(run)
        for _ in range(cycles - 1):
            if run.should_stop():
                break
            cooling = replace(self._cooling(CAP_TEMPERATURE), cap=self._cap)
            if self._random.random() < SQUEEZED_SHARE:
                cooling = self._squeezing(cooling)
            heaviest = self._varied(self._cap / FRESH_NODES, NODES_SPREAD)
            new = annealer.cycle(run, [parts.label, *parents[1:]], heaviest, cooling)
            parents = ()
            parts = min(new, parts, key=lambda partition: partition.cut)
        return parts.label

    def _hot(self, run: Run, parents: Sequence[Array], sweeps: float) -> ScoredPartition:
        """One long anneal of the graph itself, which suits graphs with hubs."""
        hot = PartitionCooling(
            self._varied(HOT_TEMPERATURE, TEMPERATURE_SPREAD), sweeps, cap=self._cap
        )
        return self._annealer.cycle(run, parents, 0, hot if parents else self._squeezing(hot))

    def _fresh_cycle(self, run: Run) -> ScoredPartition:
        first = self._squeezing(replace(self._cooling(COARSEST_TEMPERATURE), cap=self._cap))
        later = replace(self._cooling(CAP_TEMPERATURE), cap=self._cap)
        heaviest = self._cap / self._random.uniform(4, 16)
        return self._annealer.cycle(run, (), heaviest, first, later)

    def _squeezing(self, cooling: PartitionCooling) -> PartitionCooling:
        """This cooling with a falling pair cost, so that parts grow evenly and fill up last."""
        costs = float(self._annealer.graph.cost.sum())
        most = HIGHEST_PAIR_COST * costs / (self._total * (self._cap + 1))
        return replace(cooling, pair_cost=most * self._random.random(), trend=RELAXING)


def _merged(graph: CostGraph, parts: ScoredPartition, budget: int) -> Array:
    """The labels after merging parts until the cut is within the budget, at few pairs for that."""
    label = parts.label
    excess = parts.cut - budget
    while excess > 0:
        merged = contracted(graph, label).graph
        tails = np.repeat(np.arange(len(merged.weight)), np.diff(merged.start))
        pairs = merged.weight[tails] * merged.weight[merged.neighbour].astype(float)
        order = np.argsort(pairs / np.minimum(merged.cost, excess), kind="stable")
        # Each round halves the excess by disjoint mergers, whose gains add up.
        name = np.arange(len(merged.weight))
        is_merged = set[int]()
        goal = excess // 2
        for arc in order[: len(order) // 4 + 1].tolist():
            ends = (int(tails[arc]), int(merged.neighbour[arc]))
            if is_merged.isdisjoint(ends):
                name[ends[1]] = ends[0]
                excess -= int(merged.cost[arc])
                is_merged.update(ends)
                if excess <= goal:
                    break
        label = np.unique(name, return_inverse=True)[1].astype(np.uint32)[label]
    return label
