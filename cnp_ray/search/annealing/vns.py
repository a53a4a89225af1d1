"""VNS-A's outline: shake, improve, recombine, move or not."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.improvement import Improver
from cnp_ray.search.annealing.recombination import recombine
from cnp_ray.search.annealing.shakes import FRESH, HOT, REGION, WARM, Shaker
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.protocol import Problem, Run
from cnp_ray.search.steps import adjacency_of, flags, highest_degree, padded

# Lengths, in sweeps. They never depend on t_max, so a short run is the start of a longer one.
FIRST_LENGTH = 40
LENGTH_ADDED_A_CYCLE = 700
LONGEST_MILD_SHAKE = 200
LONGEST_OF_MANY_TRIES = 1300
POLISH_LENGTH = 3
LONGEST_FIRST_WORK = 1e8  # shortens the first cycle on huge graphs


def _split(h: int, length: float, longest: float) -> list[tuple[int, float]]:
    count = max(1, math.ceil(length / longest))
    return [(h, length / count)] * count


class AnnealingVns:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.graph = adjacency_of(problem)
        self.random = np.random.default_rng(problem.seed)
        self.improver = Improver(self.graph, problem.k, new_stream(self.random))
        self.shaker = Shaker(self.graph, problem.k, self.random)
        self.is_stalled = False

    def solve(self, run: Run) -> None:
        if (first := self.initial_solution(run)) is None:
            return
        elite = Elite(self.problem.k, [first])
        for h, length in self.schedule():
            if not run.next_iteration() or self.iterate(run, elite, h, length) is None:
                return

    def iterate(self, run: Run, elite: Elite[Candidate], h: int, length: float) -> Candidate | None:
        """What one shake led to. None if the run had to stop first."""
        best_f = elite.best.f
        base = self.shaker.choose_base(elite, self.is_stalled)
        result = self.improver.improve(run, self.shaker.shake(h, base), length)
        if result is None:
            return None
        self.shaker.learn(h, base, result)
        result = self.recombined(run, result, elite)
        elite.offer(result)
        self.is_stalled = elite.best.f == best_f
        if not self.is_stalled:
            run.report(np.flatnonzero(elite.best.deleted), h)
        return result

    def schedule(self) -> Iterator[tuple[int, float]]:
        """Cycles of ever stronger shakes, each cycle longer than the last."""
        first = min(FIRST_LENGTH, max(4, LONGEST_FIRST_WORK / self.improver.sweep))
        for cycle in itertools.count(1):
            length = min(first * 4 ** min(cycle - 1, 20), LENGTH_ADDED_A_CYCLE * cycle)
            if length >= LONGEST_MILD_SHAKE:
                yield from _split(REGION, 0.3 * length, LONGEST_MILD_SHAKE / 2)
            yield from _split(WARM, 0.6 * length, min(LONGEST_MILD_SHAKE, 0.3 * length))
            # Some graphs need one slow anneal and others many tries, so cycles take turns.
            longest = math.inf if cycle % 2 else LONGEST_OF_MANY_TRIES
            if cycle > 1:
                yield from _split(HOT, 0.6 * length, longest)
            yield from _split(FRESH, 1.5 * length, longest)

    def initial_solution(self, run: Run) -> Candidate | None:
        graph, k, node_count = self.graph, self.problem.k, self.problem.graph.node_count
        if self.problem.start is None:
            nodes = highest_degree(graph, graph.deletable, k)
        else:
            nodes = padded(graph, self.problem.start, k)
        f = run.report(nodes)
        # In a component of s nodes, a deletion saves at least s - 1 pairs.
        price = 2 * math.sqrt(2 * f) + 1
        first = self.improver.polish(run, flags(node_count, nodes), price, POLISH_LENGTH)
        if first is not None:
            run.report(np.flatnonzero(first.deleted))
        return first

    def recombined(self, run: Run, result: Candidate, elite: Elite[Candidate]) -> Candidate:
        """`result` after trading regions with its partners, which may gain from it too."""
        for partner in elite.partners(result):
            base, donor = (result, partner) if result.f <= partner.f else (partner, result)
            if run.should_stop() or (mixed := recombine(self.graph, base, donor)) is None:
                continue
            child = self.improver.polish(run, mixed, base.price, POLISH_LENGTH)
            if child is not None and child.f < base.f:
                elite.offer(child)
                result = child if base is result else result
        return result
