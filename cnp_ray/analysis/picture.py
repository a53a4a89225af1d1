"""A network before and after its critical nodes are deleted."""

from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cnp_ray._exact import shown
from cnp_ray._text import counted, printable
from cnp_ray.analysis.style import COLOURS, house_style, plain_ticks
from cnp_ray.answers.result import Result
from cnp_ray.graph.model import Graph, Nodes, indices_of
from cnp_ray.graph.objective import component_sizes

# Beyond these a drawing is slow and shows nothing, so component sizes are plotted instead.
MOST_NODES_DRAWN = 2500
MOST_EDGES_DRAWN = 40_000
MOST_NODES_NAMED = 8

_CRITICAL, *_COMPONENT_COLOURS = COLOURS.values()
_OTHER = "#9aa3ab"


def before_and_after(graph: Graph, result: Result, pairs_name: str) -> Figure:
    critical = indices_of(graph, result.nodes, "Solution")
    with house_style():
        figure = Figure(figsize=(12, 6), layout="constrained")
        is_drawable = graph.node_count <= MOST_NODES_DRAWN and graph.edge_count <= MOST_EDGES_DRAWN
        before, after = figure.subplots(1, 2, sharex=True, sharey=True)
        (_draw_networks if is_drawable else _draw_sizes)(graph, critical, before, after)
        pairs = shown(result.pairs_before), shown(result.pairs_after)
        before.set_title(f"Before: {pairs[0]} {pairs_name}")
        after.set_title(f"After deleting {counted(len(critical), 'node')}: {pairs[1]}")
    return figure


def _draw_networks(graph: Graph, critical: Nodes, before: Axes, after: Axes) -> None:
    network = nx.empty_graph(graph.node_count)
    network.add_edges_from(graph.edges().tolist())
    places = np.array(list(nx.spring_layout(network, iterations=150, seed=0).values()))
    xs, ys = places.T
    area = float(np.clip(6000 / graph.node_count, 5, 70))

    def draw(panel: Axes, colours: Any) -> None:
        edges = np.array(network.edges, int).reshape(-1, 2)
        panel.add_collection(
            LineCollection(list(places[edges]), colors="#c3c9cf", linewidths=0.6, zorder=1)
        )
        panel.scatter(
            xs[list(network)], ys[list(network)], s=area, c=colours, linewidths=0, zorder=2
        )
        panel.axis("off")

    draw(before, _OTHER)
    before.scatter(
        xs[critical],
        ys[critical],
        s=2.2 * area,
        c=_CRITICAL,
        edgecolors="white",
        linewidths=0.5,
        zorder=3,
    )
    for node in critical if len(critical) <= MOST_NODES_NAMED else []:
        label = printable(str(graph.labels[node]))[:30]
        before.annotate(
            label, places[node], xytext=(5, 5), textcoords="offset points", weight="bold"
        )
    network.remove_nodes_from(critical.tolist())
    colours = np.full(graph.node_count, _OTHER)
    largest_first = sorted(nx.connected_components(network), key=len, reverse=True)
    for component, colour in zip(largest_first, _COMPONENT_COLOURS, strict=False):
        colours[list(component)] = colour
    draw(after, colours[list(network)].tolist())
    after.scatter(xs[critical], ys[critical], s=area, c=_CRITICAL, marker="x", linewidths=0.8)


def _draw_sizes(graph: Graph, critical: Nodes, before: Axes, after: Axes) -> None:
    for panel, deleted in [(before, critical[:0]), (after, critical)]:
        sizes, counts = np.unique(component_sizes(graph, deleted), return_counts=True)
        panel.scatter(sizes, counts, c=_COMPONENT_COLOURS[0])
        panel.set(xscale="log", yscale="log", xlabel="nodes in a component", ylabel="components")
    plain_ticks(after.xaxis)
    plain_ticks(after.yaxis)
