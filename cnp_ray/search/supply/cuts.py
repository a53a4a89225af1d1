"""Solutions of the supply problem inside the search, and the minimum cuts that make them."""

from dataclasses import dataclass

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Array, new_record, new_stream
from cnp_ray.search.kernels.flows import UNLIMITED, Flow, grow, reach_sources, spread_from
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import finish, flags, opposite_arcs

RESOLUTION = 2**40  # the flow that the whole weight sends, where flows are priced


@dataclass(frozen=True, eq=False)
class Supply(Candidate):
    """A solution whose `f` is the weight supplied. All supplied nodes are its giant component."""

    @classmethod
    def of(cls, level: Level, deleted: Array, is_supplied: Array) -> "Supply":
        side = 2 * ~deleted - is_supplied  # the components: 0 deleted, 1 supplied and 2 cut off
        return cls(deleted, int(level.weight @ is_supplied), side, is_supplied, 0.0)

    @property
    def has_giant(self) -> bool:
        return True

    @property
    def in_giant(self) -> Array:
        return self.component_size


class Cutter:
    """Finds the cheapest cuts between given nodes and the sources. `work` counts its steps."""

    def __init__(self, level: Level, is_source: Array, random: np.random.Generator) -> None:
        self._level = level
        self._stream = new_stream(random)
        self.work = 0
        self.is_source = is_source
        # What cannot be cut off is as good as a source, and would only end a growth early.
        self.is_source = self.measured(level.graph.deletable).in_giant
        graph = level.graph
        self._reverse = opposite_arcs(graph)
        self._capacity = np.where(graph.deletable, level.cost, UNLIMITED)

    def measured(self, deleted: Array) -> Supply:
        """The candidate of these deleted nodes."""
        label = self._level.components(deleted).label
        return Supply.of(self._level, deleted, flags(len(label) + 2, label[self.is_source])[label])

    def cut(
        self, run: Run, terminals: Array, limit: int, first: Array | None = None
    ) -> Supply | None:
        """Cut off as many of the terminals, in their order, as a cost of `limit` allows.

        With `first`, the terminals then spread to their neighbours at random, but first to those
        that it flags. Of the cheapest cuts, the result is the one that leaves least supplied. It is
        None if the run had to stop.
        """
        send = np.full(len(self.is_source), UNLIMITED)
        return self._flowed(run, terminals, first, self._capacity, send, limit=limit)

    def inwards(self, run: Run, kept: Array, limit: int) -> Supply | None:
        """Cut off the nodes that are farthest from those in `kept`, as far as `limit` allows."""
        kept = np.unique(kept)
        order = np.empty(len(self.is_source), np.uint32)
        order[: len(kept)] = kept
        order = order[: spread_from(self._level.graph, flags(len(order), kept), order, len(kept))]
        is_terminal = ~self.is_source[order] & (self._level.weight[order] > 0)
        return self.cut(run, order[is_terminal][::-1], limit)

    def priced(
        self, run: Run, seed: Array, first: Array, multiplier: float, work: int
    ) -> Supply | None:
        """The solution whose loss most exceeds its cost at `multiplier` a unit: a minimum cut too.

        Only the weight around `seed` counts, as far as terminals spread from it in so much work.
        They spread as in `cut`.
        """
        level = self._level
        scale = RESOLUTION / (self._level.weight.sum() + 1)
        price = np.minimum(np.ceil(level.cost * (multiplier * scale)), 2 * RESOLUTION)
        capacity = np.where(level.graph.deletable, price.astype(np.int64), UNLIMITED)
        send = (level.weight * scale).astype(np.int64)
        return self._flowed(run, seed, first, capacity, send, most_work=work)

    def _flowed(
        self,
        run: Run,
        terminals: Array,
        first: Array | None,
        capacity: Array,
        send: Array,
        **limits: int,
    ) -> Supply | None:
        graph = self._level.graph
        count = len(self.is_source)
        mark, came_by, queue = np.zeros((3, 2 * count), np.uint32)
        waiting = np.empty(count + 1, np.uint32)
        waiting[: len(terminals)] = terminals[::-1]
        now = new_record(
            waiting=len(terminals),
            forced=len(terminals),
            spreads=first is not None,
            terminal=-1,  # the one that is sending its flow
            searches=0,
            flow=0,
            work=0,
            **{"limit": UNLIMITED, "most_work": UNLIMITED} | limits,
        )
        through = np.zeros(count, np.int64)
        inflow = np.zeros(len(graph.neighbour), np.int64)
        is_met = flags(count, terminals)
        flow = Flow(
            graph,
            self._reverse,
            capacity,
            self.is_source,
            send,
            through,
            inflow,
            mark,
            came_by,
            queue,
            waiting,
            is_met if first is None else first,
            is_met,
            now,
        )
        if not finish(run, grow, flow, self._stream):
            return None
        reaches = np.zeros(2 * count, bool)
        reach_sources(flow, reaches)
        self.work += int(now["work"]) + self._level.sweep
        entry = reaches[::2].copy()
        exit = reaches[1::2]
        return Supply.of(self._level, exit & ~entry, entry)
