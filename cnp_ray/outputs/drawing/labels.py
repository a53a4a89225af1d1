"""Names points in a panel, so that no name covers another or a point."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from cnp_ray._support.text import printable
from cnp_ray.outputs.drawing.positions import Places

_LONGEST = 30
_GAPS = (7, 18, 32, 50, 75, 105)  # in points
_ANGLES = (45, 135, 315, 225, 0, 180, 90, 270, 20, 160, 340, 200, 70, 110, 290, 250)
_POINT_RADIUS = 6
_MARGIN = 3


def name_points(panel: Axes, names: Sequence[str], places: Places) -> None:
    """Put each name, in turn, at the nearest free spot around its point.

    The panel's limits and its place in the figure must be final.
    """
    panel.apply_aspect()
    pixels = panel.figure.dpi / 72
    centres = panel.transData.transform(places)
    taken = [Bbox([centre, centre]).padded(_POINT_RADIUS * pixels) for centre in centres]
    for name, place, centre in zip(names, places, centres, strict=True):
        name = printable(name)
        name = name if len(name) <= _LONGEST else f"{name[: _LONGEST - 1]}…"
        probe = panel.text(0, 0, name, weight="bold")
        half = np.array(probe.get_window_extent().size) / 2 + _MARGIN * pixels
        probe.remove()
        for gap, angle in itertools.product(_GAPS, map(math.radians, _ANGLES)):
            way = np.array([math.cos(angle), math.sin(angle)])
            offset = (gap * pixels + half) * way / abs(way).max()
            box = Bbox([centre + offset - half, centre + offset + half])
            is_inside = all(panel.bbox.contains(*corner) for corner in box.get_points())
            if is_inside and not box.count_overlaps(taken):
                taken.append(box)
                panel.annotate(
                    name,
                    place,
                    xytext=tuple(offset / pixels),
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    weight="bold",
                    bbox={"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.85},
                    arrowprops={"arrowstyle": "-", "lw": 0.7, "shrinkA": 0, "shrinkB": 3},
                    zorder=5,
                )
                break
