"""Runs that cooperated are one search, on one clock: the CPU time that they all have used."""

import numpy as np
import pyarrow as pa

from cnp_ray.analysis.curves import Curves, from_log
from cnp_ray.analysis.samples import FinishedRun


def as_one_run(runs: pa.Table, places: list[int], curves: Curves) -> FinishedRun:
    """The team in these rows. Each member is taken to have used its CPU time at an even rate."""
    team = runs.select(["started_at", "wall_s", "cpu_s"]).take(places)
    started_us = np.asarray(team["started_at"].cast(pa.int64()))
    starts, lengths = (started_us - started_us.min()) / 1e6, np.asarray(team["wall_s"])
    rates = np.maximum(np.asarray(team["cpu_s"]), 1e-9) / np.maximum(lengths, 1e-9)

    times, objectives = zip(*map(curves.steps, places), strict=True)
    moments = np.concatenate([starts[i] + own / rates[i] for i, own in enumerate(times)])
    order = np.argsort(moments, kind="stable")
    lowest = np.minimum.accumulate(np.concatenate(objectives)[order])
    is_new = np.append(True, np.diff(lowest) < 0)
    spent = np.array([np.clip(at - starts, 0, lengths) @ rates for at in moments[order][is_new]])
    return FinishedRun(from_log(lowest[-1]), float(spent[-1]), lambda: (spent, lowest[is_new]))
