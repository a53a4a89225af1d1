"""An order's curve beside those of the baselines."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from cnp_ray.analysis.figures.style import (
    COLOURS,
    DASHES,
    GREY,
    StyledFigure,
    house_style,
    plain_ticks,
)

_MOST_POINTS = 1500
_ZOOM = 1.6  # times the reach of the first curve
_FLAT = 1.0  # in % above a curve's end


class Curve(NamedTuple):
    title: str
    spent: NDArray[Any]
    left: NDArray[Any]


def curves_figure(curves: list[Curve], across: str, upwards: str) -> Figure:
    """The first curve stands out. If it falls early, that part gets a panel of its own."""
    first = curves[0]
    whole = curves[0].spent[-1] or 1
    reach = _ZOOM * first.spent[np.argmax(first.left <= first.left[-1] + _FLAT)]
    views = {"The first deletions": reach} if 0 < reach < whole / 2 else {}
    views["The whole order"] = whole
    colours = [*list(COLOURS.values())[:4], GREY]
    with house_style():
        figure = StyledFigure(figsize=(11, 5), layout="constrained")
        panels = figure.subplots(1, len(views), sharey=True, squeeze=False)[0]
        for panel, (title, end) in zip(panels, views.items(), strict=True):
            for place, curve in enumerate(curves):
                kept = np.searchsorted(curve.spent, np.linspace(0, end, _MOST_POINTS), "right")
                kept = np.unique(np.clip([0, *kept - 1, *kept], 0, len(curve.spent) - 1))
                style = {"lw": 1.3, "ls": DASHES[place - 1]} if place else {"lw": 2.4, "zorder": 3}
                points = curve.spent[kept], curve.left[kept]
                panel.step(*points, where="post", color=colours[place], label=curve.title, **style)
            panel.set(title=title, xlabel=across, xlim=(0, end), ylim=(0, 102))
            panel.xaxis.get_major_locator().set_params(nbins=6, integer=end >= 3)
            plain_ticks(panel.xaxis)
        panels[0].set_ylabel(upwards)
        panels[-1].legend(loc="upper right", frameon=True, edgecolor="none")
    return figure
