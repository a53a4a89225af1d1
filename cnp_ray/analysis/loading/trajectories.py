"""The trajectories of one experiment, as step functions of CPU time."""

import math
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.exact import Number
from cnp_ray.analysis.loading.samples import FinishedRun, Steps
from cnp_ray.store.folder import Folder
from cnp_ray.store.rows import objective_columns, objective_of


class Curves:
    """The trajectory of each run. Runs are addressed by their row in `experiment.runs`."""

    def __init__(self, experiment: Folder) -> None:
        self._experiment = experiment
        schema = experiment.manifest.schemas.trajectory
        wanted = ["run_id", "cpu_s", *objective_columns(schema.empty_table())]
        table = experiment.trajectory_columns(wanted)
        self._order, self._starts = self._by_run(table)
        self._exact = table.drop_columns(["run_id", "cpu_s"])
        self._times = np.asarray(table["cpu_s"])[self._order]
        self._objectives = np.asarray(table["objective"])[self._order]

    def _by_run(self, table: pa.Table) -> tuple[np.ndarray, np.ndarray]:
        """The table's rows in the order of their runs, and where each run begins among them."""
        runs = self._experiment.runs
        rows = np.asarray(pc.index_in(table["run_id"], runs["run_id"].combine_chunks()))
        order = np.argsort(rows, kind="stable")
        return order, np.searchsorted(rows[order], np.arange(runs.num_rows + 1))

    def steps(self, row: int, until_s: float = math.inf) -> Steps:
        first, end = self._starts[row : row + 2]
        span = slice(first, first + np.count_nonzero(self._times[first:end] <= until_s))
        return self._times[span], self._objectives[span]

    def exact(self, row: int, step: int) -> Number:
        """The objective of one step of a run, with all its digits."""
        place = self._starts[row] + step
        if self._objectives.dtype.kind == "i":
            return int(self._objectives[place])
        return objective_of(self._exact.slice(self._order[place], 1).to_pylist()[0])

    def run(self, row: int, until_s: float) -> FinishedRun | None:
        """A run as it stood at this time. None if it had no solution yet."""
        times, objectives = self.steps(row, until_s)
        if not len(times):
            return None
        value = self.exact(row, len(times) - 1)
        return FinishedRun(value, float(times[-1]), lambda: (times, objectives))

    def use_peers_time(self, row: int, cpu_share: float) -> None:
        """Move a peer's only step to the time that the peer gave, in milliseconds, as its `h`.

        Releases before 0.3 logged no more of its course than that.
        """
        first, end = self._starts[row : row + 2]
        self._times[first:end] = np.minimum(self._times[first:end], cpu_share * self._h[row] / 1000)

    @cached_property
    def _h(self) -> np.ndarray:
        """The `h` of each run's first step."""
        table = self._experiment.trajectory_columns(["run_id", "h"])
        order, starts = self._by_run(table)
        return np.append(np.asarray(table["h"])[order], 0)[starts[:-1]]


def as_one_run(
    runs: pa.Table, places: list[int], curves: Curves, until_s: float, cutoff: float
) -> FinishedRun | None:
    """The team in these rows as a single run, whose clock is its members' total CPU time.

    Each member is taken to have used its CPU time at an even rate, and counts until it has used
    `until_s`. The team counts until `cutoff`. None if it had no solution by then.
    """
    team = runs.select(["started_at", "wall_s", "cpu_s"]).take(places)
    started_us = np.asarray(team["started_at"].cast(pa.int64()))
    starts = (started_us - started_us.min()) / 1e6
    lengths = np.asarray(team["wall_s"].fill_null(0))
    rates = np.maximum(np.asarray(team["cpu_s"].fill_null(0)), 1e-9) / np.maximum(lengths, 1e-9)

    found = [
        (starts[member] + cpu_s / rates[member], curves.exact(place, step))
        for member, place in enumerate(places)
        for step, cpu_s in enumerate(curves.steps(place, until_s)[0])
    ]
    times: list[float] = []
    values: list[Number] = []
    for moment, value in sorted(found):
        if not values or value < values[-1]:
            spent_s = float(np.clip(moment - starts, 0, lengths) @ rates)
            if spent_s > cutoff:
                break
            times.append(spent_s)
            values.append(value)
    if not values:
        return None
    return FinishedRun(values[-1], times[-1], lambda: (np.array(times), np.array(values, float)))
