"""VNS-A's outline: shake, improve, recombine, move or not."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.cooling import State
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.improvement import Improver
from cnp_ray.search.annealing.numbering import Numbering, RenumberedRun
from cnp_ray.search.annealing.recombination import recombine
from cnp_ray.search.annealing.schedule import Schedule
from cnp_ray.search.annealing.shakes import Shaker
from cnp_ray.search.protocol import Problem, Run
from cnp_ray.search.steps import adjacency_of, flags, highest_degree, padded

FIRST_EXCHANGES = 20  # in sweeps


class AnnealingVns:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.numbering = Numbering(adjacency_of(problem))
        self.graph = self.numbering.graph
        self.random = np.random.default_rng(problem.seed)
        self.improver = Improver(self.graph, problem.k, self.random)
        self.shaker = Shaker(self.graph, problem.k, self.random)
        self.schedule = Schedule(self.improver.sweep)
        self.is_stalled = False

    def solve(self, run: Run) -> None:
        run = RenumberedRun(run, self.numbering)
        elite = Elite(self.problem.k, [self.initial_solution(run)])
        while run.next_iteration() and self.iterate(run, elite, *self.schedule.next()):
            pass

    def initial_solution(self, run: Run) -> Candidate:
        graph, k = self.graph, self.problem.k
        if self.problem.start is None:
            nodes = highest_degree(graph, graph.deletable, k)
        else:
            nodes = padded(graph, self.numbering.own_number[self.problem.start], k)
        f = run.report(nodes)
        # In a component of s nodes, a deletion saves at least s - 1 pairs.
        price = 2 * math.sqrt(2 * f) + 1
        state = State(flags(len(graph.deletable), nodes), price)
        first = self.improver.exchanged(run, state, FIRST_EXCHANGES)
        if first.f < f:
            run.report(np.flatnonzero(first.deleted))
        return first

    def iterate(self, run: Run, elite: Elite[Candidate], h: int, length: float) -> Candidate | None:
        """What one shake led to. None if the run had to stop first."""
        best_f = elite.best.f
        base = self.shaker.choose_base(elite, self.is_stalled)
        annealed = self.improver.improve(run, self.shaker.shake(h, base, elite), length)
        if annealed is None:
            return None
        result = self.recombined(run, annealed, elite)
        elite.offer(result)
        self.shaker.learn(h, base, annealed)
        self.schedule.learn(h, length, best_f, annealed.f, elite.best.f)
        self.is_stalled = elite.best.f == best_f
        if not self.is_stalled:
            run.report(np.flatnonzero(elite.best.deleted), h)
        return result

    def recombined(self, run: Run, result: Candidate, elite: Elite[Candidate]) -> Candidate:
        """`result` after trading regions with its partners, which may gain from it too."""
        for partner in elite.partners(result):
            base, donor = (result, partner) if result.f <= partner.f else (partner, result)
            if run.should_stop() or (mixed := recombine(self.graph, base, donor)) is None:
                continue
            child = self.improver.polish(run, self.improver.measured(mixed, base.price))
            if child.f < base.f:
                elite.offer(child)
                result = child if base is result else result
        return result
