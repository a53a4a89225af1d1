"""The trajectories of one experiment, as step functions of CPU time."""

import math
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray.analysis.loading.samples import FinishedRun, Steps
from cnp_ray.store.folder import Folder


def from_log(objective: Any) -> float:
    """A logged objective as a Python number: an int if it is whole and its float was exact."""
    value = objective.item()
    return int(value) if value % 1 == 0 and value < 2**53 else value


class Curves:
    """The trajectory of each run. Runs are addressed by their row in `experiment.runs`."""

    def __init__(self, experiment: Folder) -> None:
        table = experiment.trajectory_columns(["run_id", "cpu_s", "objective"])
        rows = np.asarray(pc.index_in(table["run_id"], experiment.runs["run_id"].combine_chunks()))
        order = np.argsort(rows, kind="stable")
        self._starts = np.searchsorted(rows[order], np.arange(experiment.runs.num_rows + 1))
        self._times = np.asarray(table["cpu_s"])[order]
        self._objectives = np.asarray(table["objective"])[order]

    def steps(self, row: int, until_s: float = math.inf) -> Steps:
        first, end = self._starts[row : row + 2]
        span = slice(first, first + np.count_nonzero(self._times[first:end] <= until_s))
        return self._times[span], self._objectives[span]


def as_one_run(
    runs: pa.Table, places: list[int], curves: Curves, until_s: float
) -> FinishedRun | None:
    """The team in these rows as a single run, whose clock is its members' total CPU time.

    Each member is taken to have used its CPU time at an even rate, and counts until it has used
    `until_s`. None if no member had a solution by then.
    """
    team = runs.select(["started_at", "wall_s", "cpu_s"]).take(places)
    started_us = np.asarray(team["started_at"].cast(pa.int64()))
    starts = (started_us - started_us.min()) / 1e6
    lengths = np.asarray(team["wall_s"])
    rates = np.maximum(np.asarray(team["cpu_s"]), 1e-9) / np.maximum(lengths, 1e-9)

    times, objectives = zip(*(curves.steps(place, until_s) for place in places), strict=True)
    if not any(map(len, times)):
        return None
    moments = np.concatenate([starts[i] + cpu_s / rates[i] for i, cpu_s in enumerate(times)])
    order = np.argsort(moments, kind="stable")
    lowest = np.minimum.accumulate(np.concatenate(objectives)[order])
    is_new = np.append(True, np.diff(lowest) < 0)
    spent = np.array([np.clip(at - starts, 0, lengths) @ rates for at in moments[order][is_new]])
    return FinishedRun(from_log(lowest[-1]), float(spent[-1]), lambda: (spent, lowest[is_new]))
