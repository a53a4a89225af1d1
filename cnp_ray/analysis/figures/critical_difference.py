"""The critical-difference diagram: mean ranks, with bars over variants that tests cannot separate.

The bars come from the report's own Wilcoxon tests, as in Benavoli et al. (2016), and not from
Nemenyi's fixed distance. So a bar may pass a variant that is no member, and members have dots.
"""

import math

import networkx as nx
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cnp_ray.analysis.figures.layout import label_of, line_styles, new_figure, wrapped
from cnp_ray.analysis.statistics.comparison import Comparison
from cnp_ray.analysis.statistics.significance import is_significant
from cnp_ray.analysis.statistics.subject import Subject

_BAR_IN = 0.11
_TEXT_LINE_IN = 0.13


def groups(comparison: Comparison) -> list[list[str]]:
    """The largest sets of variants with no significant difference, each in the order of rank.

    With a baseline there is at most one: it, and those that do not differ from it.
    """
    order = comparison.ranks["variant"].to_pylist()
    pairs = [pair for pair in comparison.pairs.to_pylist() if not is_significant(pair)]
    alike = nx.Graph([(order.index(pair["first"]), order.index(pair["second"])) for pair in pairs])
    found = nx.connected_components(alike) if comparison.baseline else nx.find_cliques(alike)
    return [[order[place] for place in group] for group in sorted(map(sorted, found))]


def critical_difference(subject: Subject) -> Figure:
    results = subject.results
    comparison = subject.comparison
    ranks = dict(zip(*comparison.ranks.to_pydict().values(), strict=True))
    colours = {results.methods[m]: style["color"] for m, style in line_styles(results).items()}
    shown = {name: label_of(results, method) for method, name in results.methods.items()}
    labels = {name: f"{wrapped(shown[name], 20)} ({rank:.2f})" for name, rank in ranks.items()}
    bars = groups(comparison)
    count = len(ranks)
    half = math.ceil(len(ranks) / 2)
    # The vertical axis is in inches below the axis of ranks.
    row_in = 0.08 + _TEXT_LINE_IN * max(label.count("\n") + 1 for label in labels.values())
    first_row = _BAR_IN * (len(bars) + 1) + row_in / 2
    depth = first_row + row_in * (half - 0.5)
    figure = new_figure(depth + 0.5)
    panel = figure.add_subplot()
    for place, (name, rank) in enumerate(ranks.items()):
        is_left = place < half
        y = first_row + row_in * (place if is_left else count - 1 - place)
        edge = 1 - 0.04 * count if is_left else 1.04 * count
        panel.plot([rank, rank, edge], [0, y, y], color=colours[name], clip_on=False)
        panel.annotate(
            labels[name],
            (edge, y),
            (-3 if is_left else 3, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            annotation_clip=False,
            fontweight="bold" if name == comparison.baseline else "normal",
        )
    for row, group in enumerate(bars, 1):
        places = [ranks[name] for name in group]
        panel.plot(places, [row * _BAR_IN] * len(group), "k-o", lw=2, ms=4, clip_on=False)
    panel.set(xlim=(1, count), ylim=(depth, 0), yticks=[], xlabel="mean rank")
    panel.xaxis.set(ticks_position="top", label_position="top")
    panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    panel.spines[["left", "bottom"]].set_visible(False)
    panel.spines["top"].set_visible(True)
    panel.grid(False)
    return figure
