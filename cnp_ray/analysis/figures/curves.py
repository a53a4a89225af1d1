"""The numbers behind the figures."""

import numpy as np
from numpy.typing import NDArray

from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Sample, Task

Values = NDArray[np.float64]

USUAL_GAP_PERCENT = 1.0
# The targets of the run-time distribution, as gaps: 0, and five a decade from 0.1% to 100%.
TARGET_GAPS = np.append(0, np.logspace(-3, 0, 16))
_TOLERANCE = 1 + 1e-12  # so that 1% above 100 is not just below 101


def time_grid(results: Results) -> Values:
    """Logarithmic times, from the first solution or four decades before the end, to the end."""
    runs = [run for sample in results.samples.values() for run in sample.runs.values()]
    ends = [run.time_to_best_s for run in runs] + [m.stopping.t_max or 0 for m in results.methods]
    last = max(*ends, 1e-3)
    first = max(min(min(run.steps()[0][:1], default=last) for run in runs), last / 1e4)
    return np.geomspace(min(first, last / 10), last, 160)


def within_budget(times: Values, method: Method, samples: list[Sample]) -> Values:
    """Those of the times at which a method's runs are known, and their end."""
    runs = [run for sample in samples for run in sample.runs.values()]
    end = max([method.stopping.t_max or np.inf, *(run.time_to_best_s for run in runs)])
    start = 0.0
    if any(sample.self_reported for sample in samples):  # a peer is silent while it sets itself up
        start = min((run.steps()[0][0] for run in runs), default=0.0)
    return np.append(times[(start <= times) & (times < end)], min(end, times[-1]))


def values_at(sample: Sample, times: Values) -> Values:
    """A row for each run, with its objective at each time.

    It is infinite before the first solution.
    """
    steps = [run.steps() for run in sample.runs.values()]
    steps += [(np.empty(0), np.empty(0))] * len(sample.without_solution)
    return np.array(
        [np.append(np.inf, f)[np.searchsorted(t, times, side="right")] for t, f in steps]
    )


def value_to_reach(results: Results, task: Task, gap_percent: float | None) -> float:
    """The value that time to target counts as reached.

    Without a given gap it is 1% above the target. If no variant's median gets there, it is the
    best median, so that the panel has something to show.
    """
    gap = USUAL_GAP_PERCENT if gap_percent is None else gap_percent
    value = (results.target(task) or 0) * (1 + gap / 100) * _TOLERANCE
    if gap_percent is not None:
        return value
    samples = (results.sample(task, method) for method in results.methods)
    return max(value, min(float(np.median(s.objectives)) for s in samples if s.runs))


def run_time_distribution(results: Results, method: Method, times: Values) -> Values:
    """At each time, the share of pairs of a run and a target in which the run has reached it.

    Every instance has the same weight, however many runs it has.
    """
    shares = []
    for task in results.complete_tasks:
        sample = results.sample(task, method)
        known = [task.best_known, results.best_found(task)]
        targets = (
            min((v for v in known if v is not None), default=0) * (1 + TARGET_GAPS) * _TOLERANCE
        )
        reached_at = [
            np.append(found_at, np.inf)[np.searchsorted(-objectives, -targets)]
            for found_at, objectives in (run.steps() for run in sample.runs.values())
        ]
        counts = np.searchsorted(np.sort(reached_at, axis=None), times, side="right")
        shares.append(counts / (sample.finished * len(targets)))
    return np.mean(shares, axis=0)


def performance_ratios(results: Results) -> dict[Method, Values]:
    """Each method's mean value on each instance, divided by the lowest mean there.

    It is infinite if one of its runs had no solution, or if only others got to 0.
    """
    ratios: dict[Method, list[float]] = {method: [] for method in results.methods}
    for task in results.complete_tasks:
        samples = {method: results.sample(task, method) for method in results.methods}
        means = {method: one.mean for method, one in samples.items() if not one.without_solution}
        lowest = min(means.values(), default=0)
        for method in results.methods:
            ratio = 1.0 if means.get(method) == lowest else np.inf
            if method in means and lowest:
                ratio = float(means[method] / lowest)
            ratios[method].append(ratio)
    return {method: np.array(values) for method, values in ratios.items()}
