"""A network before and after its critical nodes are deleted."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from cnp_ray._support.text import counted
from cnp_ray.analysis.style import COLOURS, house_style, plain_ticks
from cnp_ray.graph.model import arcs_from
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs.labels import name_points
from cnp_ray.outputs.positions import Places, given_places, laid_out

MOST_NODES_NAMED = 10
MOST_KEPT_APART = 200  # components, by their colours
MOST_EDGES_DRAWN = 600_000
MOST_SHAPES = 8000  # with more, even a vector image gets them as pixels

_CRITICAL, _PLAIN = COLOURS["VNS-A"], "#9aa3ab"
# For components. None is near the critical nodes' colour.
_PALETTE = ["#0072B2", "#009E73", "#CC79A7", "#56B4E9", "#B8A500", "#5D3A9B", "#8FC93A", "#1B4F4A"]


def before_and_after(residual: ResidualGraph, titles: Sequence[str]) -> tuple[Figure, str]:
    """The picture and its caption. The first few deleted nodes are named in it."""
    given = given_places(residual.graph)
    places = laid_out(residual.graph) if given is None else given
    with house_style():
        figure = Figure(figsize=(12, 6), layout="constrained" if places is None else None)
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        for panel, title in zip(panels, titles, strict=True):
            panel.set_title(title)
        if places is None:
            _draw_sizes(residual, panels)
            return figure, "How many components of each size there are, before and after."
        figure.subplots_adjust(0.01, 0.01, 0.99, 0.9, wspace=0.03)
        _draw_networks(residual, places, panels)
    caption = (
        "Left, the network with its critical nodes in orange. Right, what remains: each component "
        "in a colour, which may recur elsewhere, and single nodes in grey. "
    )
    if given is None:
        return figure, caption + "Distances in the drawing have no meaning."
    unplaced = int(np.isnan(given[:, 0]).sum())
    left_out = f" Left out, for lack of one: {counted(unplaced, 'node')}." if unplaced else ""
    return figure, caption + "Nodes are at the positions that the file gives." + left_out


def _draw_networks(residual: ResidualGraph, places: Places, panels: Sequence[Axes]) -> None:
    graph, (before, after), is_placed = residual.graph, panels, ~np.isnan(places[:, 0])
    low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
    middle, longest = (low + high) / 2, max(high - low) or 1
    reach = 0.53 * np.maximum(high - low, [longest, longest / 3])
    before.figure.set_figheight(6.5 * reach[1] / reach[0])  # type: ignore[union-attr]
    limits = np.transpose([middle - reach, middle + reach])
    for panel in panels:
        panel.set(xlim=limits[0], ylim=limits[1], aspect=1)
        panel.axis("off")
    critical = residual.deleted[is_placed[residual.deleted]]
    named = critical[:MOST_NODES_NAMED]
    name_points(before, [graph._shown(node) for node in named], places[named])

    edges = graph.edges() if graph.edge_count <= MOST_EDGES_DRAWN else np.empty((0, 2), np.int32)
    edges = edges[is_placed[edges].all(axis=1)]
    xs, ys = places.T
    area = float(np.clip(6000 / graph.node_count, 0.6, 70))
    shared: Any = {"rasterized": graph.node_count + len(edges) > MOST_SHAPES}

    def draw(panel: Axes, is_there: Any, colours: Any) -> None:
        own = edges[is_there[edges].all(axis=1)]
        shades = (colours[own[:, 0]] + 1) / 2
        width = min(0.7, 0.15 + area / 8)
        lines = LineCollection(places[own], colors=shades, lw=width, zorder=1, **shared)
        panel.add_collection(lines, autolim=False)
        panel.scatter(
            xs[is_there], ys[is_there], s=area, c=colours[is_there], lw=0, zorder=2, **shared
        )

    colours = to_rgba_array([_PLAIN, *_PALETTE])
    draw(before, is_placed, colours[np.zeros(graph.node_count, int)])
    is_alone = np.bincount(residual.numbers)[residual.numbers] == 1
    hues = np.where(is_alone, 0, 1 + _hues(residual)[residual.numbers])
    draw(after, is_placed & residual.survives, colours[hues])
    size = max(2.2 * area, min(25, 3000 / (len(critical) + 1)))
    shared |= {"c": _CRITICAL, "zorder": 3}
    before.scatter(
        xs[critical], ys[critical], s=size, edgecolors="white", lw=0.5 * (size > 8), **shared
    )
    after.scatter(
        xs[critical], ys[critical], s=size / 2.2, marker="x", lw=min(1, size / 12), **shared
    )


def _hues(residual: ResidualGraph) -> Any:
    """A colour of the palette for each component's number, unlike those of larger neighbours."""
    numbers, graph = residual.numbers, residual.graph
    cuts, ends = arcs_from(graph.indptr, graph.indices, residual.deleted)
    beside, hues = numbers[ends], (np.arange(numbers.max() + 1) - 1) % len(_PALETTE)
    for number in range(1, min(len(hues), MOST_KEPT_APART)):
        near = beside[np.isin(cuts, cuts[beside == number])]
        taken = hues[near[(near > 0) & (near < number)]]
        in_turn = np.roll(np.arange(len(_PALETTE)), -hues[number])
        hues[number] = in_turn[np.isin(in_turn, taken).argmin()]
    return hues


def _draw_sizes(residual: ResidualGraph, panels: Sequence[Axes]) -> None:
    for panel, own in zip(panels, [ResidualGraph(residual.graph), residual], strict=True):
        panel.scatter(*np.unique(own.sizes, return_counts=True), c=_PALETTE[0])
        panel.set(xscale="log", yscale="log", xlabel="nodes in a component", ylabel="components")
    plain_ticks(panels[1].xaxis)
    plain_ticks(panels[1].yaxis)
