"""A network before and after its critical nodes or links are deleted."""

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
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.outputs.labels import name_points
from cnp_ray.outputs.positions import Places, given_places, laid_out
from cnp_ray.readers.nodes.marks import CUT_OFF, NEVER_SUPPLIED, SOURCE, SUPPLIED

MOST_NODES_NAMED = 10
MOST_KEPT_APART = 200  # components, by their colours
MOST_EDGES_DRAWN = 600_000
MOST_SHAPES = 8000  # with more, even a vector image gets them as pixels

_CRITICAL, _PLAIN = COLOURS["VNS-A"], "#9aa3ab"
# For components. None is near the critical nodes' colour.
_PALETTE = ["#0072B2", "#009E73", "#CC79A7", "#56B4E9", "#B8A500", "#5D3A9B", "#8FC93A", "#1B4F4A"]
_SUPPLY = {SOURCE: "#0072B2", SUPPLIED: _PLAIN, CUT_OFF: "#B0158C", NEVER_SUPPLIED: "#222222"}


def before_and_after(
    residual: ResidualGraph, titles: Sequence[str], supply: Sequence[str] | None = None
) -> tuple[Figure, str]:
    """The picture and its caption. The first few deleted nodes or links are named in it.

    With `supply`, which has each node's state, that is shown in place of the components.
    """
    network, noun = residual.graph._network, residual.graph._noun
    given = given_places(network)
    places = laid_out(network) if given is None else given
    with house_style():
        figure = Figure(figsize=(12, 6), layout="constrained" if places is None else None)
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        for panel, title in zip(panels, titles, strict=True):
            panel.set_title(title, y=1)  # else a hidden offset of the axis may lift it
        if places is None:
            _draw_sizes(residual, panels)
            return figure, "How many components of each size there are, before and after."
        figure.subplots_adjust(0.01, 0.01, 0.99, 0.9, wspace=0.03)
        _draw_networks(residual, places, panels, supply)
    caption = f"Left, the network with its critical {noun}s in orange. Right, what remains: "
    if supply is None:
        caption += (
            "each component in a colour, which may recur elsewhere, and single nodes in grey. "
        )
    else:
        caption += (
            "what is cut off in purple, and what has supply in grey. Blue squares are sources. "
        )
        caption += "Black nodes never had supply. " if NEVER_SUPPLIED in supply else ""
    if given is None:
        return figure, caption + "Distances in the drawing have no meaning."
    unplaced = int(np.isnan(given[:, 0]).sum())
    left_out = f" Left out, for lack of one: {counted(unplaced, 'node')}." if unplaced else ""
    return figure, caption + "Nodes are at the positions that the file gives." + left_out


def _draw_networks(
    residual: ResidualGraph, places: Places, panels: Sequence[Axes], supply: Sequence[str] | None
) -> None:
    graph, (before, after), is_placed = residual.graph, panels, ~np.isnan(places[:, 0])
    count = graph._network.node_count
    low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
    middle, longest = (low + high) / 2, max(high - low) or 1
    reach = 0.53 * np.maximum(high - low, [longest, longest / 3])
    before.figure.set_figheight(6.5 * reach[1] / reach[0])  # type: ignore[union-attr]
    limits = np.transpose([middle - reach, middle + reach])
    for panel in panels:
        panel.set(xlim=limits[0], ylim=limits[1], aspect=1)
        panel.axis("off")
    survives = residual.survives[:count]
    remains: Any
    if isinstance(graph, Subdivision):
        edges, remains = graph.links.ends, residual.survives[count:]
        failed = places[edges[residual.deleted - count]]
        spots, names = failed.mean(axis=1), graph.labels.__getitem__
    else:
        edges = graph.edges()
        remains, failed = survives[edges].all(axis=1), np.empty((0, 2, 2))
        spots, names = places[residual.deleted], graph._shown  # type: ignore[assignment]
    has_spot = ~np.isnan(spots[:, 0])
    named = [str(names(node)) for node in residual.deleted[has_spot][:MOST_NODES_NAMED].tolist()]
    name_points(before, named, spots[has_spot][:MOST_NODES_NAMED])

    is_drawn = is_placed[edges].all(axis=1) & (len(edges) <= MOST_EDGES_DRAWN)
    area = float(np.clip(6000 / count, 0.6, 70))
    shared: Any = {"rasterized": count + is_drawn.sum() > MOST_SHAPES}

    def dots(panel: Axes, where: Places, **style: Any) -> None:
        panel.scatter(where[:, 0], where[:, 1], **style, **shared)

    def draw(panel: Axes, is_there: Any, own: Any, colours: Any) -> None:
        shades = (colours[own[:, 0]] + 1) / 2
        width = min(0.7, 0.15 + area / 8)
        lines = LineCollection(places[own], colors=shades, lw=width, zorder=1, **shared)
        panel.add_collection(lines, autolim=False)
        dots(panel, places[is_there], s=area, c=colours[is_there], lw=0, zorder=2)

    draw(before, is_placed, edges[is_drawn], to_rgba_array([_PLAIN]).repeat(count, axis=0))
    draw(after, is_placed & survives, edges[is_drawn & remains], _colours(residual, supply))
    size = max(2.2 * area, min(25, 3000 / (len(spots) + 1)))
    failed = failed[has_spot[: len(failed)]]
    sources = places[[node for node, state in enumerate(supply or ()) if state == SOURCE]]
    for panel, style in zip(panels, ["solid", "dotted"], strict=True):
        dots(panel, sources, s=size, marker="s", c=_SUPPLY[SOURCE], lw=0, zorder=3)
        lines = LineCollection(list(failed), colors=_CRITICAL, lw=2, ls=style, zorder=3, **shared)
        panel.add_collection(lines, autolim=False)
    marker, rim = "X" if len(failed) else "o", 0.5 * (size > 8)
    dots(before, spots, s=size, marker=marker, c=_CRITICAL, edgecolors="white", lw=rim, zorder=4)
    dots(after, spots, s=size / 2.2, marker="x", c=_CRITICAL, lw=min(1, size / 12), zorder=4)


def _colours(residual: ResidualGraph, supply: Sequence[str] | None) -> Any:
    """The colour of each of the network's nodes after the deletion."""
    count = residual.graph._network.node_count
    if supply is not None:
        return to_rgba_array(list(_SUPPLY.values()))[list(map(list(_SUPPLY).index, supply[:count]))]
    numbers = residual.numbers[:count]
    hues = np.where(np.bincount(numbers)[numbers] == 1, 0, 1 + _hues(residual)[numbers])
    return to_rgba_array([_PLAIN, *_PALETTE])[hues]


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
        panel.scatter(*np.unique(own.shown_sizes, return_counts=True), c=_PALETTE[0])
        panel.set(xscale="log", yscale="log", xlabel="nodes in a component", ylabel="components")
    plain_ticks(panels[1].xaxis)
    plain_ticks(panels[1].yaxis)
