"""The figures that have a panel for each instance, or for each graph."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator

from cnp_ray.analysis.figures import curves
from cnp_ray.analysis.figures.curves import Values, values_at, within_budget
from cnp_ray.analysis.figures.layout import (
    REFERENCE_LINE,
    add_legend,
    line_styles,
    panel_grid,
)
from cnp_ray.analysis.figures.style import GREY, plain_ticks
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Task, Timing, gap_percent
from cnp_ray.analysis.statistics.subject import Subject

_STRETCH_BEYOND = 5  # a panel's scale is stretched if it spans this many times the best curve


def _against_time(
    results: Results, titles: dict[Task, str]
) -> tuple[Figure, dict[Task, Axes], Values]:
    """A figure with a panel for each of these instances, and their shared grid of times."""
    figure, panels = panel_grid(list(titles.values()))
    times = curves.time_grid(results)
    for panel in panels:
        panel.set(xscale="log", xlim=(times[0], times[-1]))
        panel.xaxis.set_major_locator(LogLocator(numticks=3 if len(panels) > 4 else 6))
        panel.minorticks_off()
        plain_ticks(panel.xaxis)
    figure.supxlabel("CPU seconds")
    return figure, dict(zip(titles, panels, strict=True)), times


def _name_the_measure(figure: Figure, tasks: Iterable[Task]) -> None:
    measures = dict.fromkeys(task.formulation.objective_name for task in tasks)
    figure.supylabel(f"{' or '.join(measures)} (median and quartiles)")


def _with_final_answers_only(results: Results) -> set[Method]:
    """The methods that get a dot at their end. A line would claim that they had nothing before."""
    return {method for method in results.methods if results.timing(method) is Timing.FINAL_ONLY}


def _quartiles(values: Values) -> Values:
    """The three quartiles of each column. One that is infinite, for no solution, is not drawn."""
    quartiles = np.quantile(np.minimum(values, 1e300), [0.25, 0.5, 0.75], axis=0)
    return np.where(quartiles < 1e100, quartiles, np.nan)


def convergence(subject: Subject, tasks: Sequence[Task]) -> Figure:
    results = subject.results
    styles = line_styles(subject.results)
    figure, panels, all_times = _against_time(
        results, {task: results.tasks[task] for task in tasks}
    )
    final_only = _with_final_answers_only(results)
    for task, panel in panels.items():
        heights = []
        for method in results.methods:
            if not (sample := results.sample(task, method)).runs:
                continue
            times = within_budget(all_times, method, [sample])
            low, median, high = _quartiles(values_at(sample, times))
            colour = styles[method]["color"]
            if method not in final_only:
                panel.plot(times, median, drawstyle="steps-post", **styles[method])
                panel.fill_between(times, low, high, step="post", color=colour, alpha=0.15, lw=0)
            panel.scatter(times[-1], median[-1], 8, colour, clip_on=False)
            # The first solutions can be so poor that they would flatten all the rest.
            halfway = min(median[len(times) // 2], 2 * median[-1])
            heights.append(np.nanmax([sample.best or 0, high[-1], halfway]))
        _scale(panel, min(results.target(task) or 0, results.best_found(task) or 0), heights)
        if task.published:
            panel.axhline(task.published.best_known, **REFERENCE_LINE)
    _name_the_measure(figure, panels)
    has_known = any(task.published for task in panels)
    extra = {"best known": Line2D([], [], **REFERENCE_LINE)} if has_known else None
    add_legend(figure, results, extra, is_against_time=True)
    return figure


def _scale(panel: Axes, lowest: float, heights: list[float]) -> None:
    """Make room for every curve up to its height.

    If one variant is far behind, the scale is linear near `lowest` and logarithmic above, so that
    the good ones stay apart.
    """
    least = max(0.02 * lowest, 2 * isinstance(lowest, int)) or 1
    unit = max(min(heights) - lowest, least)
    span = max(max(heights) - lowest, least)
    if span <= _STRETCH_BEYOND * unit:
        panel.set_ylim(lowest - 0.08 * span, lowest + 1.25 * span)
        panel.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    else:
        unit /= 2

        def position(value: Values) -> Values:
            return np.arcsinh((value - lowest) / unit)

        def value_at(position: Values) -> Values:
            return lowest + unit * np.sinh(position)

        panel.set_yscale("function", functions=(position, value_at))
        top = np.arcsinh(1.5 * span / unit)
        panel.set_ylim(*value_at(np.array([-0.06 * top, top])))
        ticks = value_at(np.linspace(0, 0.9 * top, 4))[1:]
        rounded = [round(tick, -int(np.floor(np.log10((tick - lowest) / 2)))) for tick in ticks]
        panel.set_yticks([lowest, *rounded])
    plain_ticks(panel.yaxis)


def time_to_target(subject: Subject, tasks: Sequence[Task]) -> Figure:
    results = subject.results
    styles = line_styles(subject.results)
    to_reach = {t: curves.value_to_reach(results, t, subject.target_gap_percent) for t in tasks}
    titles = {}
    for task, value in to_reach.items():
        gap = gap_percent(value, results.target(task))
        shown = f"{value:g}" if gap is None else f"{round(gap, 6):.3g}%"
        titles[task] = f"{results.tasks[task]}: {shown}"
    figure, panels, all_times = _against_time(results, titles)
    final_only = _with_final_answers_only(results)
    for task, panel in panels.items():
        for method in results.methods:
            if (sample := results.sample(task, method)).finished:
                times = within_budget(all_times, method, [sample])
                share = 100 * (values_at(sample, times) <= to_reach[task]).mean(axis=0)
                if method in final_only:
                    panel.scatter(times[-1], share[-1], 8, styles[method]["color"], clip_on=False)
                else:
                    panel.plot(times, share, drawstyle="steps-post", **styles[method])
        if (best := results.best_found(task) or 0) > to_reach[task]:
            gap = gap_percent(best, results.target(task))
            text = f"best run: {best:g}" if gap is None else f"best run: {gap:.3g}%"
            panel.text(0.5, 0.5, text, color=GREY, ha="center", transform=panel.transAxes)
        panel.set(ylim=(-4, 104), yticks=[0, 50, 100])
    figure.supylabel("% of runs within the title's gap to the target")
    add_legend(figure, results, is_against_time=True)
    return figure


def against_k(subject: Subject, sweeps: Sequence[list[Task]]) -> Figure:
    results = subject.results
    figure, panels = panel_grid([results.graph_names[tasks[0]] for tasks in sweeps])
    for tasks, panel in zip(sweeps, panels, strict=True):
        for method, style in line_styles(results).items():
            samples = {
                float(t.formulation.limit): np.append(
                    s.objectives, [np.inf] * len(s.without_solution)
                )
                for t in tasks
                if (s := results.sample(t, method)).runs
            }
            if samples:
                low, median, high = np.transpose(list(map(_quartiles, samples.values())))
                panel.plot(list(samples), median, marker="o", ms=2.5, **style)
                panel.fill_between(list(samples), low, high, color=style["color"], alpha=0.15, lw=0)
        lowest, highest = panel.dataLim.intervaly
        if highest > 100 * lowest > 0:
            panel.set_yscale("log")
        panel.xaxis.set_major_locator(MaxNLocator(3, integer=True))
        plain_ticks(panel.yaxis)
    limits = dict.fromkeys(tasks[0].formulation.limit_name for tasks in sweeps)
    figure.supxlabel("nodes deleted, k" if list(limits) == ["k"] else " or ".join(limits))
    _name_the_measure(figure, (tasks[0] for tasks in sweeps))
    add_legend(figure, results)
    return figure
