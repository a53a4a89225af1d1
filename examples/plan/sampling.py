"""A small solver in Python, as an example of a plug-in."""

import numpy as np

from cnp_ray import Problem, Run


class ByDegree:
    """Draws k nodes at random. The higher `power` is, the more it favours high degrees."""

    def __init__(self, problem: Problem, power: float = 1.0) -> None:
        self.k = problem.k
        self.random = np.random.default_rng(problem.seed)
        self.nodes = np.flatnonzero(problem.deletable)
        self.appeal = np.diff(problem.graph.indptr)[self.nodes] ** power

    def solve(self, run: Run) -> None:
        run.report([])
        while run.next_iteration():
            scores = self.appeal * self.random.random(len(self.nodes))
            run.report(self.nodes[np.argsort(-scores)[: self.k]])
