"""What all figures share: colours, fonts, grids of panels, and saving."""

import contextlib
import io
import itertools
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter

from cnp_ray._support.text import printable
from cnp_ray.analysis.results import Results
from cnp_ray.analysis.samples import Method

# The palette of Okabe and Ito, which stays distinct under colour blindness.
COLOURS = {
    "VNS-A": "#D55E00",
    "VNS-I-N1": "#0072B2",
    "VNS-I-N2": "#56B4E9",
    "VNS-D-N1": "#009E73",
    "VNS-D-N2": "#E69F00",
}
OTHER_COLOURS = ["#CC79A7", "#000000", "#888888"]
DASHES = ["solid", (0, (4, 1.5)), (0, (1, 1)), (0, (4, 1, 1, 1))]
GREY = "#555555"

_SETTINGS: Any = {
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.usetex": False,
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "svg.hashsalt": "cnp-ray",
}


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def line_styles(results: Results) -> dict[Method, dict[str, Any]]:
    """A variant keeps its colour; its other settings, revisions and budgets get other dashes."""
    variants = {method: method.configuration.partition("+")[0] for method in results.methods}
    others = sorted(set(variants.values()) - set(COLOURS))
    colours = COLOURS | dict(zip(others, itertools.cycle(OTHER_COLOURS)))
    dashes = {colour: itertools.cycle(DASHES) for colour in colours.values()}
    return {
        method: {"color": colours[variant], "linestyle": next(dashes[colours[variant]])}
        for method, variant in variants.items()
    }


def panel_grid(titles: Sequence[str]) -> tuple[Figure, list[Axes]]:
    columns = min(4, math.ceil(math.sqrt(len(titles))))
    rows = math.ceil(len(titles) / columns)
    height = 4.0 if len(titles) == 1 else 0.8 + rows * (2.0 if columns > 2 else 2.8)
    figure = Figure(figsize=(9 if len(titles) == 1 else 11, height), layout="constrained")
    panels = [figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
    for panel, title in zip(panels, titles, strict=True):
        panel.set_title(printable(title))
    return figure, panels


def add_legend(figure: Figure, results: Results, extra: dict[str, Line2D] | None = None) -> None:
    styles = line_styles(results)
    entries = {name: Line2D([], [], lw=2.2, **styles[m]) for m, name in results.methods.items()}
    entries |= extra or {}
    columns = max(1, min(len(entries), 100 // (max(map(len, entries)) + 6)))
    legend = figure.legend(
        entries.values(), ["x"] * len(entries), loc="outside upper center", ncols=columns
    )
    for text, name in zip(legend.get_texts(), entries, strict=True):
        text.set_text(printable(name))  # Matplotlib would drop a label that starts with _


def plain_ticks(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def image_bytes(figure: Figure, image_format: str) -> bytes:
    content = io.BytesIO()
    metadata = {"Date": None} if image_format == "svg" else None
    with house_style():
        figure.savefig(content, format=image_format, dpi=150, metadata=metadata)
    return content.getvalue()
