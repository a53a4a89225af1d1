"""The classic problem's annealer as a shake for the problem with hops.

It finds separators, which single swaps miss because they only pay once they are complete.
"""

from dataclasses import replace

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.schedule import COARSE_FRESH, FRESH, HOT
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.constraints import Constraint
from cnp_ray.search.pairs.improvement import Improver
from cnp_ray.search.pairs.shakes import Shaker
from cnp_ray.search.protocol import Run

SHAKES = (FRESH, COARSE_FRESH, HOT)
LEAST_SWEEPS = 5  # a shorter anneal completes no separator


class CutShake:
    def __init__(self, constraint: Constraint, random: np.random.Generator) -> None:
        self._constraint = constraint
        self._turns = 0
        self._multiplier = 0.0
        self._improver = Improver(constraint, random)
        self._shaker = Shaker(constraint, random)

    def cut(self, run: Run, deleted: Array, work: float) -> Array | None:
        """Nodes that leave few pairs at any distance. None if the run had to stop."""
        constraint = self._constraint
        h = SHAKES[self._turns % len(SHAKES)]
        base = Candidate.measured(constraint.fine, deleted, 0)
        base = replace(base, multiplier=self._multiplier or constraint.initial_multiplier(base.f))
        start = self._shaker.shake(h, base, Elite(None, [base]))
        result = self._improver.improve(run, start, max(LEAST_SWEEPS, work / constraint.fine.sweep))
        if result is None:
            return None
        self._turns += 1
        self._multiplier = result.multiplier
        return constraint.filled_up(np.flatnonzero(result.deleted))
