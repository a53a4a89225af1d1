"""VNS-A's operators for the most components: random swaps, of which the worse are undone."""

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.operators import Operators
from cnp_ray.search.steps import flags, padded


class SwapOperators(Operators):
    def __init__(self, problem, numbering, random):
        self._k = problem.k
        self._graph = numbering.graph
        self._random = random

    def initial(self, run, start):
        nodes = np.empty(0, int) if start is None else start
        return self._scored(run, padded(self._graph, nodes, self._k))

    def shake(self, run, h, base, elite, length):
        for _ in range(int(length)):
            if run.should_stop():
                return None
            nodes = np.flatnonzero(base.deleted)
            others = np.flatnonzero(self._graph.deletable & ~base.deleted)
            nodes[self._random.integers(len(nodes))] = self._random.choice(others)
            base = min(self._scored(run, nodes), base, key=lambda candidate: candidate.f)
        return base

    def _scored(self, run, nodes):
        return Candidate.counted(flags(len(self._graph.deletable), nodes), run.report(nodes))
