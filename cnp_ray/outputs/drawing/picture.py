"""A network before and after its critical nodes or links are deleted, as a static picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from cnp_ray.analysis.figures.style import StyledFigure, house_style
from cnp_ray.outputs.drawing.labels import name_points
from cnp_ray.outputs.drawing.pieces import Pieces
from cnp_ray.outputs.drawing.positions import Places
from cnp_ray.outputs.drawing.scene import CRITICAL_COLOUR, INK, PLAIN_COLOUR, SOURCE_COLOUR, Scene

MOST_NODES_NAMED = 10
MOST_EDGES_DRAWN = 300_000  # of more, an even sample is drawn
MOST_SHAPES = 8000  # with more, even a vector image gets them as pixels


def before_and_after(scene: Scene, titles: Sequence[str]) -> tuple[Figure, str]:
    """The picture and its caption. The first few deleted nodes or links are named in it."""
    with house_style():
        figure = StyledFigure(figsize=(12, 6))
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        figure.subplots_adjust(0.01, 0.01, 0.99, 0.9, wspace=0.03)
        for panel, title in zip(panels, titles, strict=True):
            panel.set_title(title, y=1)  # else a hidden offset of the axis may lift it
        draw = _draw_pieces if scene.places is None else _draw_network
        return figure, draw(scene, panels)


def _draw_network(scene: Scene, panels: Sequence[Axes]) -> str:
    places = scene.places
    edges = scene.edges
    residual = scene.residual
    before, after = panels
    assert places is not None
    count = len(places)
    is_placed = ~np.isnan(places[:, 0])
    _frame(panels, places, 0.03)
    survives = residual.survives[:count]
    remains: Any
    if scene.elements.noun == "link":
        remains = residual.survives[count:]
        failed = places[edges[residual.deleted - count]]
        spots = failed.mean(axis=1)
    else:
        remains = survives[edges].all(axis=1)
        failed = np.empty((0, 2, 2))
        spots = places[residual.deleted]

    is_drawn = is_placed[edges].all(axis=1)
    is_drawn &= np.arange(len(edges)) % (len(edges) // MOST_EDGES_DRAWN + 1) == 0
    area = float(np.clip(6000 / count, 0.6, 70))
    shared: Any = {"rasterized": count + is_drawn.sum() > MOST_SHAPES}

    def draw(panel: Axes, is_there: Any, ends: Any, colours: Any) -> None:
        shades = (colours[ends[:, 0]] + 1) / 2
        width = min(0.7, 0.15 + area / 8)
        lines = LineCollection(places[ends], colors=shades, lw=width, zorder=1, **shared)
        panel.add_collection(lines, autolim=False)
        _dots(panel, places[is_there], s=area, c=colours[is_there], lw=0, zorder=2, **shared)

    names, hues = np.unique(scene.colours, return_inverse=True)
    draw(before, is_placed, edges[is_drawn], to_rgba_array([PLAIN_COLOUR]).repeat(count, axis=0))
    draw(after, is_placed & survives, edges[is_drawn & remains], to_rgba_array(names)[hues])
    failed = failed[~np.isnan(failed).any(axis=(1, 2))]
    sources = places[scene.sources]
    for panel, style in zip(panels, ["solid", "dotted"], strict=True):
        size = max(1.5 * area, min(30, 3000 / (len(sources) + 1)))
        _dots(panel, sources, s=size, marker="s", c=SOURCE_COLOUR, lw=0, zorder=3, **shared)
        lines = LineCollection(list(failed), colors=CRITICAL_COLOUR, lw=2, ls=style, zorder=3)
        lines.set_rasterized(len(failed) > MOST_SHAPES)
        panel.add_collection(lines, autolim=False)
    _mark(scene, panels, residual.deleted, spots, 2.2 * area)
    return (
        f"Left, the network with its deleted {scene.elements.noun}s in orange. Right, what "
        f"remains: {scene.about_colours} {scene.about_places}"
    )


def _draw_pieces(scene: Scene, panels: Sequence[Axes]) -> str:
    pieces = Pieces.of(scene)
    rims = [pieces.centres + side * pieces.radii[:, None] for side in (-1, 1)]
    _frame(panels, np.concatenate([*rims, pieces.spots]), 0.1)
    lines = LineCollection(list(pieces.lines), colors=PLAIN_COLOUR, lw=0.5, zorder=1)
    panels[0].add_collection(lines, autolim=False)
    discs = list(map(Circle, map(tuple, pieces.centres), pieces.radii))
    for panel, colours in zip(panels, [PLAIN_COLOUR, pieces.colours], strict=True):
        panel.add_collection(PatchCollection(discs, fc=colours, lw=0, zorder=2), autolim=False)
    largest = pieces.sizes[:MOST_NODES_NAMED].tolist()
    name_points(panels[1], [f"{size:,}" for size in largest], pieces.centres[: len(largest)])
    _mark(scene, panels, pieces.joints, pieces.spots, 0)
    return pieces.caption


def _dots(panel: Axes, places: Places, **style: Any) -> None:
    panel.scatter(places[:, 0], places[:, 1], **style)


def _frame(panels: Sequence[Axes], places: Places, margin: float) -> None:
    """Fit the panels, and the figure's height, to these places."""
    low, high = np.zeros((2, 2))
    if len(places):
        low = np.nanmin(places, axis=0)
        high = np.nanmax(places, axis=0)
    middle = (low + high) / 2
    longest = max(high - low) or 1
    reach = (0.5 + margin) * np.maximum(high - low, [longest, longest / 3])
    panels[0].figure.set_figheight(6.5 * reach[1] / reach[0])  # type: ignore[union-attr]
    limits = np.transpose([middle - reach, middle + reach])
    for panel in panels:
        panel.set(xlim=limits[0], ylim=limits[1], aspect=1)
        panel.axis("off")


def _mark(scene: Scene, panels: Sequence[Axes], deleted: Any, spots: Places, least: float) -> None:
    """Mark the deleted nodes or links. Their size depends on their number, not on the network's."""
    has_spot = ~np.isnan(spots[:, 0])
    deleted = deleted[has_spot]
    spots = spots[has_spot]
    is_of_links = scene.elements.noun == "link"
    # A link with the names of its ends would be too long.
    name = scene.graph.labels.__getitem__ if is_of_links else scene.elements.shown
    named = [str(name(node)) for node in deleted[:MOST_NODES_NAMED].tolist()]
    name_points(panels[0], named, spots[:MOST_NODES_NAMED])
    size = max(least, float(np.clip(5000 / (len(spots) + 1), 4, 90)))
    style: Any = {"c": CRITICAL_COLOUR, "edgecolors": INK, "lw": min(0.9, size / 40), "zorder": 4}
    style["rasterized"] = len(spots) > MOST_SHAPES
    _dots(panels[0], spots, s=size, marker="X" if is_of_links else "o", **style)
    _dots(panels[1], spots, s=0.7 * size, marker="X", **style)
