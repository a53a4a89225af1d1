"""The report's figures."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyarrow as pa
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import printable
from cnp_ray.analysis.results import Folders, Results
from cnp_ray.analysis.samples import Method, Sample, Task, gap_percent
from cnp_ray.analysis.style import (
    GREY,
    add_legend,
    house_style,
    line_styles,
    panel_grid,
    plain_ticks,
)
from cnp_ray.analysis.versions import Pooling

MOST_PANELS = 48
TARGET_GAP_PERCENT = 1.0
_KNOWN_STYLE: Any = {"color": GREY, "linestyle": (0, (3, 2)), "linewidth": 1.1}


def plot(
    experiments: Folders,
    kind: str = "convergence",
    cutoff: float | None = None,
    *,
    count_late: bool = False,
    pool_versions: Pooling = None,
) -> Figure:
    """Draw one of the report's figures.

    Parameters
    ----------
    experiments : path, Experiment, or a list of them
        The experiments. They need not be finished.
    kind : {"convergence", "time-to-target", "gaps", "activity", "k"}, default "convergence"
        Which figure. The manual's page on analysis describes them.
    cutoff : float, optional
        Draw the results as they stood after this many CPU seconds.
    count_late : bool, default False
        Also count the solutions that came after ``t_max``.
    pool_versions : str or list of str, optional
        Variants, or ``"all"``, whose runs are pooled although their code differs.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which ``savefig`` writes to a file.

    Raises
    ------
    InputError
        If a folder cannot be read, `kind` is unknown, or there is nothing to draw.

    Examples
    --------
    >>> import cnp_ray
    >>> len(cnp_ray.plot("results/sample").axes)  # a panel for each instance
    6
    """
    if kind not in FIGURES:
        raise InputError(f"Unknown figure {kind!r}. Choose from {', '.join(FIGURES)}.")
    return draw(Results(experiments, cutoff, count_late, pool_versions), kind)


def drawable(results: Results) -> list[str]:
    return [kind for kind in FIGURES if kind != "k" or results.sweeps]


def draw(results: Results, kind: str) -> Figure:
    if not any(sample.runs for sample in results.samples.values()):
        raise InputError("There is nothing to draw: no finished run has a solution.")
    with house_style():
        return FIGURES[kind](results)


def _panels(results: Results) -> tuple[Figure, dict[Task, Axes], NDArray[np.float64]]:
    """A figure with a panel for each instance, and their shared logarithmic grid of times."""
    tasks = [task for task in results.tasks if results.best_found(task) is not None]
    figure, panels = panel_grid([results.tasks[task] for task in tasks[:MOST_PANELS]])
    runs = [run for sample in results.samples.values() for run in sample.runs.values()]
    ends = [run.time_to_best_s for run in runs] + [m.stopping.t_max or 0 for m in results.methods]
    last = max(*ends, 1e-3)
    first = max(min(min(run.steps()[0][:1], default=last) for run in runs), last / 1e4)
    times = np.geomspace(min(first, last / 10), last, 160)
    for panel in panels:
        panel.set(xscale="log", xlim=(times[0], last))
        plain_ticks(panel.xaxis)
    more = f" (first {MOST_PANELS} of {len(tasks)} instances)" if tasks[MOST_PANELS:] else ""
    figure.supxlabel(f"CPU seconds{more}", fontsize=10)
    return figure, dict(zip(tasks, panels, strict=False)), times


def _within_budget(
    times: NDArray[np.float64], method: Method, sample: Sample
) -> NDArray[np.float64]:
    end = max(
        method.stopping.t_max or np.inf, *(run.time_to_best_s for run in sample.runs.values())
    )
    return np.append(times[times < end], min(end, times[-1]))


def _name_the_measure(figure: Figure, tasks: Iterable[Task]) -> None:
    measures = dict.fromkeys(task.formulation.objective_name for task in tasks)
    figure.supylabel(f"{' or '.join(measures)} (median and quartiles)", fontsize=10)


def values_at(sample: Sample, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row for each run, with its objective at each time.

    It is infinite before the first solution.
    """
    steps = [run.steps() for run in sample.runs.values()]
    steps += [(np.empty(0), np.empty(0))] * len(sample.without_solution)
    return np.array(
        [np.append(np.inf, f)[np.searchsorted(t, times, side="right")] for t, f in steps]
    )


def convergence(results: Results) -> Figure:
    figure, panels, all_times = _panels(results)
    styles = line_styles(results)
    for task, panel in panels.items():
        lowest, highest = min(results.target(task) or 0, results.best_found(task) or 0), 0.0
        for method in results.methods:
            if not (sample := results.sample(task, method)).runs:
                continue
            times = _within_budget(all_times, method, sample)
            values = np.minimum(values_at(sample, times), 1e300)
            quartiles = np.quantile(values, [0.25, 0.5, 0.75], axis=0)
            low, median, high = np.where(quartiles < 1e100, quartiles, np.nan)
            panel.plot(times, median, drawstyle="steps-post", linewidth=1.5, **styles[method])
            # A solver that reports only at its end has no line to show.
            panel.scatter(times[-1], median[-1], 14, styles[method]["color"], clip_on=False)
            panel.fill_between(
                times, low, high, step="post", color=styles[method]["color"], alpha=0.15, lw=0
            )
            # The first solutions can be so poor that they would flatten all the rest.
            highest = np.nanmax([highest, high[-1], min(median[len(times) // 2], 2 * median[-1])])
        span = max(highest - lowest, 0.02 * lowest, 2 * isinstance(lowest, int)) or 1
        panel.set_ylim(lowest - 0.08 * span, lowest + 1.25 * span)
        panel.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        plain_ticks(panel.yaxis)
        if task.published:
            panel.axhline(task.published.best_known, **_KNOWN_STYLE)
    _name_the_measure(figure, panels)
    has_known = any(task.published for task in panels)
    add_legend(
        figure, results, {"best known": Line2D([], [], **_KNOWN_STYLE)} if has_known else None
    )
    return figure


def time_to_target(results: Results) -> Figure:
    figure, panels, all_times = _panels(results)
    styles = line_styles(results)
    for task, panel in panels.items():
        target = (results.target(task) or 0) * (1 + TARGET_GAP_PERCENT / 100)
        for method in results.methods:
            if (sample := results.sample(task, method)).runs:
                times = _within_budget(all_times, method, sample)
                share = 100 * (values_at(sample, times) <= target).mean(axis=0)
                panel.plot(times, share, drawstyle="steps-post", linewidth=1.5, **styles[method])
        panel.set(ylim=(-4, 104), yticks=[0, 50, 100])
    figure.supylabel(f"% of all runs within {TARGET_GAP_PERCENT:g}% of the target", fontsize=10)
    add_legend(figure, results)
    return figure


def final_gaps(results: Results) -> Figure:
    figure = Figure(figsize=(9, 1.1 + 0.5 * len(results.methods)), layout="constrained")
    panel, random = figure.add_subplot(), np.random.default_rng(0)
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
                gaps, row + jitter, 14, style["color"], alpha=0.5, lw=0, rasterized=len(gaps) > 1000
            )
            low, median, high = np.quantile(gaps, [0.25, 0.5, 0.75])
            panel.errorbar(
                median,
                row,
                xerr=[[median - low], [high - median]],
                fmt="D",
                color="black",
                ms=4,
                capsize=4,
            )
    if np.abs(panel.get_xlim()).max() > 20:
        left, right = panel.dataLim.intervalx
        panel.set_xscale("symlog", linthresh=1)
        panel.set_xlim(min(1.4 * left, 0) - 0.15, max(1.4 * right, 0) + 0.15)
    plain_ticks(panel.xaxis)
    panel.axvline(0, **_KNOWN_STYLE)
    panel.set_yticks(range(len(results.methods)), map(printable, results.methods.values()))
    panel.set(
        ylim=(len(results.methods) - 0.5, -0.5),
        xlabel="final gap to the target, % (median and quartiles in black)",
    )
    return figure


def activity(results: Results) -> Figure:
    columns = ["configuration", "started_at", "wall_s"]
    runs = (
        pa.concat_tables(e.runs.select(columns) for e in results.experiments)
        .drop_null()
        .sort_by("started_at")
    )
    starts, lengths = (
        np.asarray(runs["started_at"].cast(pa.int64())) / 1e6,
        np.asarray(runs["wall_s"]),
    )
    # A pause, as between a stop and a resume, is shortened to a minute.
    pauses = np.maximum(0, starts[1:] - np.maximum.accumulate(starts + lengths)[:-1] - 60)
    starts = starts - starts[0] - np.append(0, np.cumsum(pauses))
    edges = np.linspace(0, (starts + lengths).max(), 121)
    unit, seconds = next(
        (u, s)
        for u, s in [("hours", 3600), ("minutes", 60), ("seconds", 1)]
        if s == 1 or edges[-1] > 3 * s
    )
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    panel, base = figure.add_subplot(), np.zeros(len(edges) - 1)
    colours = {m.configuration: style["color"] for m, style in line_styles(results).items()}
    for configuration, colour in colours.items():
        own = np.asarray(runs["configuration"]) == configuration
        worked = [np.clip(edge - starts[own], 0, lengths[own]).sum() for edge in edges]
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


def against_k(results: Results) -> Figure:
    if not (sweeps := results.sweeps[:MOST_PANELS]):
        raise InputError("There is nothing to draw against k: no graph has runs at several k.")
    figure, panels = panel_grid([tasks[0].name for tasks in sweeps])
    for tasks, panel in zip(sweeps, panels, strict=True):
        for method, style in line_styles(results).items():
            samples = {
                float(t.formulation.limit): s.objectives
                for t in tasks
                if (s := results.sample(t, method)).runs
            }
            if samples:
                quartiles = [np.quantile(f, [0.25, 0.5, 0.75]) for f in samples.values()]
                low, median, high = np.transpose(quartiles)
                panel.plot(list(samples), median, marker="o", ms=3.5, linewidth=1.5, **style)
                panel.fill_between(list(samples), low, high, color=style["color"], alpha=0.15, lw=0)
        lowest, highest = panel.dataLim.intervaly
        if highest > 100 * lowest > 0:
            panel.set_yscale("log")
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        plain_ticks(panel.yaxis)
    limits = dict.fromkeys(tasks[0].formulation.limit_name for tasks in sweeps)
    figure.supxlabel(
        "nodes deleted, k" if list(limits) == ["k"] else " or ".join(limits), fontsize=10
    )
    _name_the_measure(figure, (tasks[0] for tasks in sweeps))
    add_legend(figure, results)
    return figure


FIGURES: dict[str, Callable[[Results], Figure]] = {
    "k": against_k,
    "convergence": convergence,
    "time-to-target": time_to_target,
    "gaps": final_gaps,
    "activity": activity,
}
