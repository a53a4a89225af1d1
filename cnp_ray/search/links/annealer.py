"""Anneals a partition on one graph, or in a *V-cycle* on each from a coarse one to the finest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cnp_ray.search.kernels.base import Array, new_record, new_stream
from cnp_ray.search.kernels.flows import UNLIMITED
from cnp_ray.search.kernels.partition import CostGraph, Partition, anneal_partition, load
from cnp_ray.search.links.graphs import coarsened, components, lifted
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import finish

LEAST_BORDER = 30  # nodes. A shorter border gets as much work, as new labels need their turns too
MOST_SWEEPS = 12  # of the finest graph, for one anneal


class ScoredPartition(NamedTuple):
    """A partition whose labels are connected, and numbered from 0."""

    label: Array
    cut: int  # the cost of the links between the labels
    pairs: float  # half the sum of the squares of their weights


@dataclass(frozen=True)
class PartitionCooling:
    """The settings of one anneal."""

    temperature: float  # at the start, relative to the delta of a typical move
    sweeps: float  # of the border
    pair_cost: float = 0  # what a connected pair counts at the start, in units of cost
    trend: float = 0  # how far the logarithm of that moves
    cap: int = UNLIMITED  # no move makes a label heavier
    budget: int = UNLIMITED  # no move raises the cut above it


class PartitionAnnealer:
    """Its methods end early if the run must stop, with a partition that keeps to the limits."""

    def __init__(self, graph: CostGraph, random: np.random.Generator) -> None:
        self.graph = graph
        self._random = random
        self._stream = new_stream(random)
        self._most_work = MOST_SWEEPS * (4 * len(graph.weight) + len(graph.neighbour))

    def measured(self, label: Array) -> ScoredPartition:
        graph = self.graph
        label = components(self.graph, label)
        is_cut = np.repeat(label, np.diff(graph.start)) != label[graph.neighbour]
        return _parts(graph, label, int(graph.cost @ is_cut) // 2)

    def cycle(
        self,
        run: Run,
        parents: Sequence[Array],
        heaviest: float,
        first: PartitionCooling,
        later: PartitionCooling | None = None,
    ) -> ScoredPartition:
        """A V-cycle from the first parent's labels, or without parents from single nodes.

        The coarse nodes weigh `heaviest` at most, and every parent stays representable. `first` is
        for the coarsest graph, and for the others too unless there is `later`.
        """
        side = np.zeros(len(self.graph.weight), np.int64)
        for label in parents:
            side = side * len(side) + label
        levels = coarsened(self.graph, side, heaviest, self._random)
        graphs = [self.graph, *(level.graph for level in levels)]
        if parents:
            label = parents[0]
            for level in levels:
                label = lifted(label, level)
        else:
            label = np.arange(len(graphs[-1].weight), dtype=np.uint32)
        parts = self._annealed(run, graphs.pop(), label, first)
        for level in reversed(levels):
            parts = self._annealed(run, graphs.pop(), parts.label[level.holder], later or first)
        return parts

    def _annealed(
        self, run: Run, graph: CostGraph, label: Array, cooling: PartitionCooling
    ) -> ScoredPartition:
        plan = new_record(
            length=0,  # in units of work
            heat=0.0,
            pair_cost=float(cooling.pair_cost),
            trend=float(cooling.trend),
            cap=cooling.cap,
            budget=cooling.budget,
        )
        now = new_record(
            pair_cost=0.0,
            heat=0.0,
            cut=0,
            work=0,
            count=0,
            place=0,  # in `border`, of the last proposal
            turn=0,  # the node to which a new label was last proposed
            next_pass=0,  # the work at which that is next done
            unused=0,
            # Of the first state.
            cut_arcs=0,
            log_costs=0.0,  # summed over the cut's arcs
            border_arcs=0,
        )
        count = len(label)
        size, inner, total = np.zeros((3, count), np.int64)
        members, unused, border = np.zeros((3, count + 1), np.uint32)
        partition = Partition(
            graph,
            label.copy(),
            size,
            members[:count],
            unused,
            inner,
            total,
            border,
            np.zeros(count, bool),
            self._stream,
            plan,
            now,
        )
        load(partition)
        # A move's delta is a sum of costs with random signs. The square grid has the factor 1.
        degree = now["border_arcs"] / max(1, now["count"])
        typical = math.exp(now["log_costs"] / max(1, now["cut_arcs"])) * math.sqrt(degree / 4)
        plan["heat"] = cooling.temperature * typical
        work = cooling.sweeps * (now["count"] + LEAST_BORDER) * (4 + degree)
        plan["length"] = min(work, self._most_work * cooling.sweeps / 100) + 2 * count
        finish(run, anneal_partition, partition)
        return _parts(graph, components(graph, partition.label), int(now["cut"]))


def _parts(graph: CostGraph, label: Array, cut: int) -> ScoredPartition:
    return ScoredPartition(label, cut, float(np.square(np.bincount(label, graph.weight)).sum()) / 2)
