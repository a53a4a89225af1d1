"""The figures that take all instances together."""

import numpy as np
import pyarrow as pa
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cnp_ray.analysis.figures import curves
from cnp_ray.analysis.figures.curves import within_budget
from cnp_ray.analysis.figures.layout import (
    REFERENCE_LINE,
    add_legend,
    label_of,
    line_styles,
    new_figure,
    wrapped,
)
from cnp_ray.analysis.figures.style import plain_ticks
from cnp_ray.analysis.loading.samples import Timing, gap_percent
from cnp_ray.analysis.statistics.subject import Subject


def ecdf(subject: Subject) -> Figure:
    results = subject.results
    figure = new_figure(2.7)
    panel = figure.add_subplot()
    all_times = curves.time_grid(results)
    for method, style in line_styles(results).items():
        times = within_budget(all_times, method, [results.sample(t, method) for t in results.tasks])
        share = 100 * curves.run_time_distribution(results, method, times)
        if results.timing(method) is not Timing.FINAL_ONLY:
            panel.plot(times, share, drawstyle="steps-post", **style)
        panel.scatter(times[-1], share[-1], 8, style["color"], clip_on=False)
    panel.set(xscale="log", xlim=(all_times[0], all_times[-1]), ylim=(-2, 102))
    panel.set(xlabel="CPU seconds", ylabel="% of targets reached")
    plain_ticks(panel.xaxis)
    add_legend(figure, results, is_against_time=True)
    return figure


def performance_profile(subject: Subject) -> Figure:
    """Dolan and Moré's profile of the mean values. Its axis has the ratio less 1, in percent."""
    results = subject.results
    figure = new_figure(2.7)
    panel = figure.add_subplot()
    gaps = {
        m: 100 * (np.sort(values) - 1) for m, values in curves.performance_ratios(results).items()
    }
    end = 1.3 * max(values[np.isfinite(values)].max(initial=0.1) for values in gaps.values())
    for method, style in line_styles(results).items():
        steps = np.unique([0, *gaps[method][np.isfinite(gaps[method])], end])
        share = 100 * np.searchsorted(gaps[method], steps, side="right") / len(gaps[method])
        panel.plot(steps, share, drawstyle="steps-post", **style)
    if end > 20:
        panel.set_xscale("symlog", linthresh=1, linscale=0.6)
    panel.set(xlim=(0, end), ylim=(-2, 102), ylabel="% of instances")
    panel.set_xlabel("mean value at most this many % above the best variant's")
    plain_ticks(panel.xaxis)
    add_legend(figure, results)
    return figure


def final_gaps(subject: Subject) -> Figure:
    results = subject.results
    figure = new_figure(0.6 + 0.38 * len(results.methods))
    panel = figure.add_subplot()
    random = np.random.default_rng(0)
    targets = {task: results.target(task) for task in results.tasks}
    for row, (method, style) in enumerate(line_styles(results).items()):
        found = [
            (run.objective, targets[t])
            for t in targets
            for run in results.sample(t, method).runs.values()
        ]
        gaps = np.array([gap for pair in found if (gap := gap_percent(*pair)) is not None])
        if len(gaps):
            jitter = random.uniform(-0.22, 0.22, len(gaps))
            panel.scatter(
                gaps, row + jitter, 8, style["color"], alpha=0.5, lw=0, rasterized=len(gaps) > 1000
            )
            low, median, high = np.quantile(gaps, [0.25, 0.5, 0.75])
            panel.errorbar(
                median,
                row,
                xerr=[[median - low], [high - median]],
                fmt="D",
                color="black",
                ms=3,
                capsize=3,
            )
    if np.abs(panel.get_xlim()).max() > 20:
        left, right = panel.dataLim.intervalx
        panel.set_xscale("symlog", linthresh=1)
        panel.set_xlim(min(1.4 * left, 0) - 0.15, max(1.4 * right, 0) + 0.15)
    plain_ticks(panel.xaxis)
    panel.axvline(0, **REFERENCE_LINE)
    labels = []
    for method in results.methods:
        unsolved = sum(len(results.sample(task, method).without_solution) for task in targets)
        remarks = [f"{unsolved} without a solution"] if unsolved else []
        labels.append(wrapped(label_of(results, method, remarks), 24))
    panel.set_yticks(range(len(labels)), labels)
    panel.set(
        ylim=(len(results.methods) - 0.5, -0.5),
        xlabel="final gap to the target, % (median and quartiles in black)",
    )
    return figure


def activity(subject: Subject) -> Figure:
    results = subject.results
    columns = ["configuration", "started_at", "wall_s"]
    runs = (
        pa.concat_tables(e.runs.select(columns) for e in results.experiments)
        .drop_null()
        .sort_by("started_at")
    )
    starts = np.asarray(runs["started_at"].cast(pa.int64())) / 1e6
    lengths = np.asarray(runs["wall_s"])
    # A pause, as between a stop and a resume, is shortened to a minute.
    pauses = np.maximum(0, starts[1:] - np.maximum.accumulate(starts + lengths)[:-1] - 60)
    starts = starts - starts[0] - np.append(0, np.cumsum(pauses))
    edges = np.linspace(0, (starts + lengths).max(), 121)
    unit, seconds = next(
        (u, s)
        for u, s in [("hours", 3600), ("minutes", 60), ("seconds", 1)]
        if s == 1 or edges[-1] > 3 * s
    )
    figure = new_figure(1.8)
    panel = figure.add_subplot()
    base = np.zeros(len(edges) - 1)
    colours = {m.configuration: style["color"] for m, style in line_styles(results).items()}
    for configuration, colour in colours.items():
        is_its = np.asarray(runs["configuration"]) == configuration
        worked = [np.clip(edge - starts[is_its], 0, lengths[is_its]).sum() for edge in edges]
        top = base + np.diff(worked) / np.diff(edges)
        panel.stairs(top, edges / seconds, baseline=base, fill=True, color=colour, linewidth=0)
        base = top
    panel.set(
        xlim=(0, edges[-1] / seconds),
        xlabel=f"{unit} since the first run",
        ylabel="workers searching",
    )
    panel.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    add_legend(figure, results)
    return figure
