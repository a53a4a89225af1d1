"""What the report's figures share: a size for print, each variant's line, panels and legends."""

import contextlib
import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cnp_ray._support.text import printable
from cnp_ray.analysis.figures.style import COLOURS, DASHES, GREY, StyledFigure, house_style
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Timing

WIDTH_IN = 5.5  # about a paper's text width, so that the type is printed at nearly its own size
OTHER_COLOURS = ["#CC79A7", "#000000", "#888888"]
REFERENCE_LINE: Any = {"color": GREY, "linestyle": (0, (3, 2)), "linewidth": 0.9}
_LINE_CHARACTERS = 78  # that fit across a figure
_FOR_PRINT: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.labelsize": 8,
    "lines.linewidth": 1.2,
}


@contextlib.contextmanager
def print_style() -> Iterator[None]:
    with house_style(), matplotlib.rc_context(_FOR_PRINT):
        yield


class ReportFigure(StyledFigure):
    _style = staticmethod(print_style)


def new_figure(height_in: float) -> Figure:
    return ReportFigure(figsize=(WIDTH_IN, height_in), layout="constrained")


def wrapped(name: str, characters: int, lines: int = 3) -> str:
    pieces = textwrap.wrap(printable(name), characters)
    # The end is kept, as that is where versions and budgets differ.
    return "\n".join([*pieces[: lines - 1], f"\u2026{pieces[-1]}"] if pieces[lines:] else pieces)


def line_styles(results: Results) -> dict[Method, dict[str, Any]]:
    """A variant keeps its colour; its other settings, revisions and budgets get other dashes."""
    variants = {method.variant for method in results.methods}
    free = OTHER_COLOURS + [colour for name, colour in COLOURS.items() if name not in variants]
    colours = COLOURS | dict(zip(sorted(variants - set(COLOURS)), itertools.cycle(free)))
    dashes = {colour: itertools.cycle(DASHES) for colour in colours.values()}
    return {
        method: {"color": (colour := colours[method.variant]), "linestyle": next(dashes[colour])}
        for method in results.methods
    }


def panel_grid(titles: Sequence[str]) -> tuple[Figure, list[Axes]]:
    columns = min(3, math.ceil(math.sqrt(len(titles))))
    rows = math.ceil(len(titles) / columns)
    figure = new_figure(0.3 + rows * {1: 2.6, 2: 1.6, 3: 1.1}[columns])
    panels = [figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
    for panel, title in zip(panels, titles, strict=True):
        panel.set_title(wrapped(title, _LINE_CHARACTERS // columns - 7, lines=2), pad=3)
    return figure, panels


def label_of(results: Results, method: Method, remarks: Sequence[str] = ()) -> str:
    """A variant's name for a figure, which may be printed without the report's warnings."""
    if any(results.lacks_runs(task, method) for task in results.tasks):
        remarks = [*remarks, "runs missing"]
    name = results.methods[method]
    return f"{name} ({', '.join(remarks)})" if remarks else name


def add_legend(
    figure: Figure,
    results: Results,
    extra: dict[str, Line2D] | None = None,
    is_against_time: bool = False,
) -> None:
    """Put the legend above the panels. The figure grows by its height."""
    entries = []
    for method, style in line_styles(results).items():
        timing = results.timing(method) if is_against_time else Timing.MEASURED
        remarks = [] if timing is Timing.MEASURED else [timing.value]
        if timing is Timing.FINAL_ONLY:
            style = style | {"linestyle": "none", "marker": "o", "markersize": 3}
        entries.append((label_of(results, method, remarks), Line2D([], [], lw=1.8, **style)))
    names, lines = zip(*entries, *(extra or {}).items(), strict=True)
    longest = min(max(len(printable(name)) for name in names), _LINE_CHARACTERS // 2 - 7)
    columns = min(len(names), _LINE_CHARACTERS // (longest + 7))
    texts = [wrapped(name, longest) for name in names]
    legend = figure.legend(
        lines, ["x"] * len(names), loc="outside upper center", ncols=columns, columnspacing=1.2
    )
    for label, text in zip(legend.get_texts(), texts, strict=True):
        label.set_text(text)  # Matplotlib would drop a label that starts with _
    rows = math.ceil(sum(text.count("\n") + 1 for text in texts) / columns)
    figure.set_figheight(figure.get_figheight() + 0.16 * rows + 0.1)
