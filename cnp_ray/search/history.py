"""A run's improvements, with the best solution in time and the best of all."""

import numpy as np
from numpy.typing import NDArray

from cnp_ray.search.stopping import Improvement

Nodes = NDArray[np.int32]


class History:
    """One thread adds steps, and any may read the results."""

    def __init__(self, deadline_s: float) -> None:
        self.steps: list[Improvement] = []
        self.is_self_reported = False  # the solver named the times, and the values but the last
        self._deadline_s = deadline_s
        self._best: tuple[int, Nodes] = 0, np.empty(0, np.int32)  # the number of steps, and nodes
        self._best_in_time = self._best

    def add(self, step: Improvement, nodes: Nodes | None) -> None:
        """Add a better solution. Without nodes it is only a value that the solver tells of."""
        self.steps.append(step)
        if nodes is None:
            return
        self._best = (len(self.steps), nodes)  # in one step, as other threads read it
        if step.cpu_s <= self._deadline_s:
            self._best_in_time = self._best

    def result(self) -> tuple[list[Improvement], Nodes]:
        """The trajectory, and the solution of its last step."""
        length, nodes = self._best
        return self.steps[:length], nodes

    def result_in_time(self) -> tuple[list[Improvement], Nodes]:
        """Like `result`, without the solutions that came after the deadline."""
        length, nodes = self._best_in_time
        return self.steps[:length], nodes
