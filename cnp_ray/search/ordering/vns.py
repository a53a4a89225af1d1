"""The search for an order: anneal one prefix as a set, then recurse on both sides of its end."""

import itertools
from collections.abc import Callable

import numpy as np

from cnp_ray.search.annealing.levels import kernel_weights
from cnp_ray.search.annealing.numbering import Numbering, RenumberedRun
from cnp_ray.search.annealing.schedule import COARSE, COARSE_FRESH, FRESH, WARM
from cnp_ray.search.ordering.order import Order
from cnp_ray.search.ordering.steps import LinkSteps, Steps
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import adjacency_of

DEPTHS = (0, 0, 1, 0, 2, 1, 3)  # in turn: how often the order is halved before it is shaken
FIRST_SHAKES = (COARSE, COARSE_FRESH)
LATER_SHAKES = (WARM, WARM, FRESH)
FIRST_POWERS = (0.05, 1.0)  # of the greedy step, for the two first orders
POWERS = (0.1, 0.8)  # the range from which later ones are drawn
SHORT = 200  # a segment of up to so many nodes is polished, not halved
# Effort, in sweeps of the whole graph. A segment gets its share of the area, to a power.
FIRST_SWEEPS = (8, 30)  # more give a better first iteration, but later
FIRST_WORK = 6e7
SHARE_POWER = 0.7  # at 1, the segments near the end would get next to nothing
FIRST_ANNEAL = 5  # times a segment's effort
POLISH = 20  # likewise
LEAST_ANNEAL = 4  # the fewest sweeps of a segment that are worth an anneal
MIDDLE_SPREAD = 0.2  # a wider one moves the seams more, and gives less even halves


class OrderVns:
    """The solver that runs as VNS-A for the ranking problem."""

    def __init__(self, problem: ProblemData) -> None:
        self._problem = problem
        self._numbering = Numbering(adjacency_of(problem))
        self._level = self._numbering.finest(kernel_weights(problem.weight), problem.cost)

    def solve(self, run: Run) -> None:
        run = RenumberedRun(run, self._numbering)
        random = np.random.default_rng(self._problem.seed)
        steps = (LinkSteps if self._problem.formulation.delete else Steps)(run, random)
        sweep = self._level.sweep
        best = self._given()
        run.report(best.nodes)
        for power in FIRST_POWERS:
            best = _reported(run, best, steps.greedy(best, 0, power).interleaved(), 0)
        first_sweeps = np.clip(FIRST_WORK / (sweep + 1), *FIRST_SWEEPS)
        for turn, depth in enumerate(itertools.cycle(DEPTHS)):
            if not best.area or len(best.nodes) < 2 or not run.next_iteration():
                break
            work = first_sweeps * (1 + turn / len(DEPTHS)) ** (1 / 3) * sweep
            iteration = _Iteration(run, steps, random, work / best.area**SHARE_POWER)
            best = _reported(run, best, iteration.shaken(best, depth), depth + 1)

    def _given(self) -> Order:
        start = self._problem.start
        measure = self._problem.formulation.options["measure"]
        nodes = (
            self._level.by_degree_per_cost() if start is None else self._numbering.new_number[start]
        )
        return Order(self._level, measure, nodes.astype(np.uint32))


def _reported(run: Run, best: Order, result: Order, h: int) -> Order:
    """The better of two orders. `result` is reported if it is an improvement."""
    if result.area < best.area:
        run.report(result.nodes, h)
    return best.better(result)


class _Iteration:
    """One iteration. No step gives a worse order than it was given."""

    def __init__(self, run: Run, steps: Steps, random: np.random.Generator, effort: float) -> None:
        self._run = run
        self._steps = steps
        self._random = random
        self._effort = effort

    def shaken(self, order: Order, depth: int) -> Order:
        """Halve the order `depth` times, and rebuild each segment with a strong shake."""
        if self._is_settled(order):
            return order
        if depth and len(order.nodes) > SHORT:
            return self._halved(order, self._middle(order), lambda o: self.shaken(o, depth - 1))
        return self._rebuilt(order, FIRST_SHAKES, FIRST_ANNEAL)

    def _refined(self, order: Order) -> Order:
        """A segment after a mild shake or, if it is short, after moves of single nodes."""
        if self._is_settled(order):
            return order
        if len(order.nodes) <= SHORT:
            return self._steps.polished(order, POLISH * self._work(order))
        return self._rebuilt(order, LATER_SHAKES, 1)

    def _rebuilt(self, order: Order, shakes: tuple[int, ...], boost: float) -> Order:
        """Anneal a prefix, reorder both sides greedily, and refine each side."""
        new = order
        count = self._middle(order)
        sweeps = self._work(order) / order.level.sweep
        h = int(self._random.choice(shakes))
        deleted = None
        if sweeps > LEAST_ANNEAL:
            deleted = self._steps.prefix(order, count, h, boost * sweeps)
        if deleted is not None and deleted.any():
            is_early = deleted[order.nodes]
            count = int(deleted.sum())
            new = order.of(np.concatenate([order.nodes[is_early], order.nodes[~is_early]]))
            new = new.better(self._steps.greedy(new, count, self._random.uniform(*POWERS)))
        if len(order.nodes) <= SHORT or count == len(order.nodes):
            return order.better(self._steps.polished(new.interleaved(), POLISH * self._work(order)))
        return order.better(self._halved(new, count, self._refined))

    def _halved(self, order: Order, count: int, step: Callable[[Order], Order]) -> Order:
        """Apply `step` to the segments before and after place `count`."""
        nodes = order.nodes.copy()
        for first, end in [(0, count), (count, len(nodes))]:
            if not self._run.should_stop():
                segment, members = order.segment(first, end)
                nodes[first:end] = members[step(segment).nodes]
        return order.of(nodes).interleaved()

    def _work(self, order: Order) -> float:
        return self._effort * order.area**SHARE_POWER

    def _is_settled(self, order: Order) -> bool:
        """Whether a segment's share of the effort is too small, or the run must stop."""
        return self._work(order) < order.level.sweep or self._run.should_stop()

    def _middle(self, order: Order) -> int:
        """A place about halfway down the curve. Its long flat tail does not count."""
        spent = np.cumsum(order.cost)
        saved = 1 - order.curve[1:] / order.curve[0]
        reach = min(spent[-1], 3 * order.area / order.curve[0])
        progress = (np.minimum(1, spent / reach) + saved) / 2
        share = np.clip(self._random.normal(0.5, MIDDLE_SPREAD), 0.1, 0.95)
        return int(np.clip(np.searchsorted(progress, share), 1, len(spent) - 1))
