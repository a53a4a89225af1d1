"""The trajectories of one experiment, as step functions of CPU time."""

from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from cnp_ray.store.experiment import Experiment

Steps = tuple[NDArray[np.float64], NDArray[Any]]  # CPU seconds, and f from then on


def from_log(objective: Any) -> float:
    """As an int, if it is whole and a float holds all its digits."""
    value = objective.item()
    return int(value) if value % 1 == 0 and value < 2**53 else value


class Curves:
    """Runs are addressed by their row in `experiment.runs`."""

    def __init__(self, experiment: Experiment) -> None:
        table = experiment._trajectory_columns(["run_id", "cpu_s", "objective"])
        rows = np.asarray(pc.index_in(table["run_id"], experiment.runs["run_id"].combine_chunks()))
        order = np.argsort(rows, kind="stable")
        self._starts = np.searchsorted(rows[order], np.arange(experiment.runs.num_rows + 1))
        self._times = np.asarray(table["cpu_s"])[order]
        self._objectives = np.asarray(table["objective"])[order]

    def steps(self, row: int) -> Steps:
        span = slice(self._starts[row], self._starts[row + 1])
        return self._times[span], self._objectives[span]
