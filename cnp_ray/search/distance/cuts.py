"""The classic problem's annealer as a shake. It finds cuts that pay only once they are whole."""

from dataclasses import replace

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.schedule import COARSE_FRESH, FRESH, HOT
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.pairs.allowance import Allowance
from cnp_ray.search.pairs.improvement import Improver
from cnp_ray.search.pairs.shakes import Shaker
from cnp_ray.search.protocol import Run

SHAKES = (FRESH, COARSE_FRESH, HOT)
LEAST_SWEEPS = 5


class Cutter:
    def __init__(self, allowance: Allowance, random: np.random.Generator) -> None:
        self._allowance, self._turns, self._price = allowance, 0, 0.0
        self._improver, self._shaker = Improver(allowance, random), Shaker(allowance, random)

    def cut(self, run: Run, deleted: Array, work: float) -> Array | None:
        """Nodes that leave few pairs at any distance. None if the run had to stop."""
        allowance, h = self._allowance, SHAKES[self._turns % len(SHAKES)]
        base = Candidate.measured(allowance.fine, deleted, 0)
        base = replace(base, price=self._price or allowance.first_price(base.f))
        start = self._shaker.shake(h, base, Elite(None, [base]))
        result = self._improver.improve(run, start, max(LEAST_SWEEPS, work / allowance.fine.sweep))
        if result is None:
            return None
        self._turns, self._price = self._turns + 1, result.price
        return allowance.completed(np.flatnonzero(result.deleted))
