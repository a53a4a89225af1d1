"""Algorithm 1 of Aringhieri, Grosso, Hosteins and Scatamacchia (2015), and nothing else."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cnp_ray.search.kernels.base import Array, new_stream
from cnp_ray.search.kernels.descent import begin_descent, descend, new_descent
from cnp_ray.search.kernels.greedy import keep_independent_set, new_greedy, put_back
from cnp_ray.search.kernels.shake import shake
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import adjacency_of, finish, flags, highest_degree, padded


@dataclass(frozen=True)
class PaperSettings:
    increasing: bool
    use_n2: bool
    h_max: int
    count_moves: bool
    best_improvement: bool


class PaperVns:
    def __init__(self, problem: ProblemData, settings: PaperSettings) -> None:
        self.problem = problem
        self.settings = settings
        self.graph = adjacency_of(problem)
        self.random = np.random.default_rng(problem.seed)
        self.stream = new_stream(self.random)
        self.descent = new_descent(
            self.graph,
            self.stream,
            use_n2=settings.use_n2,
            best_improvement=settings.best_improvement,
            count_moves=settings.count_moves,
        )
        self.scratch = np.zeros((2, problem.graph.node_count), np.uint32)

    def solve(self, run: Run) -> None:
        nodes = self.initial_solution(run)
        best_f = run.report(nodes)
        best = flags(self.problem.graph.node_count, nodes)
        current = self.descent.components
        strengths = self.strengths()
        while run.next_iteration():
            h = next(strengths)
            current.deleted[:] = best
            shake(
                current.deleted,
                self.graph.deletable,
                self.descent.frequency,
                h,
                self.stream,
                self.scratch,
            )
            begin_descent(self.descent)
            finish(run, descend, self.descent)
            if current.totals["f"] < best_f:
                best[:] = current.deleted
                best_f = run.report(np.flatnonzero(best), h)
                self.descent.frequency[best] += 1
                strengths = self.strengths()

    def strengths(self) -> Iterator[int]:
        """The values that h takes for as long as nothing improves."""
        k = self.problem.k
        h_max = min(self.settings.h_max, k, len(self.descent.order) - k)
        sweep = range(min(2, h_max), h_max + 1)
        return itertools.cycle(sweep if self.settings.increasing else reversed(sweep))

    def initial_solution(self, run: Run) -> Array:
        k = self.problem.k
        node_count = self.problem.graph.node_count
        if self.problem.start is not None:
            return padded(self.graph, self.problem.start, k)
        deleted = self.graph.deletable.copy()
        keep_independent_set(self.graph, self.random.permutation(node_count), deleted)
        greedy = new_greedy(deleted, rank=self.random.permutation(node_count))
        finish(run, put_back, self.graph, greedy, k)
        # Should time run out first, the best connected of the remaining nodes stay deleted.
        return padded(self.graph, highest_degree(self.graph, greedy.deleted, k), k)
