"""An answer as one page, for someone who never ran the tool."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from cnp_ray._support.exact import as_text
from cnp_ray._support.text import counted
from cnp_ray._version import __version__
from cnp_ray.analysis.reports.markup import (
    definitions,
    document,
    embedded,
    folded,
    table_markup,
    tag,
)
from cnp_ray.analysis.tables.model import Cell, Table
from cnp_ray.outputs.pages.map import asset, map_markup, map_scripts
from cnp_ray.outputs.views.base import ROWS_SHOWN, View

MOST_ROWS = 5000  # with more, a browser is slow to open the page
MOST_VECTOR_SHAPES = 3000  # with more, an SVG makes the page large and slow to open


def answer_page(view: View, graph_name: str, command: str) -> str:
    job = view.job
    warnings = ["The search was stopped early."] if view.interrupted else []
    parts = [
        tag("p", view.size, "scope"),
        '<ul class="findings">',
        *(tag("li", finding) for finding in view.findings),
        "</ul>",
        *(tag("p", warning, "warning") for warning in warnings),
        *_figures(view),
        tag("p", f"{view.terms} {view.caveat.replace('`', '')}", "note"),
        f"<h2>The {view.noun}s</h2>",
        tag("p", f"{view.heading}."),
        *_tables(view, view.noun, list(view.headers.values()), list(view.rows(MOST_ROWS))),
    ]
    if view.row_count > MOST_ROWS:
        more = view.row_count - MOST_ROWS
        parts.append(tag("p", f"{more:,} more follow. A .csv file of the answer lists all."))
    for title, noun, headers, rows in view.further_tables():
        if rows:
            parts += [tag("h2", title), *_tables(view, noun, headers, rows[:MOST_ROWS])]
        if more := len(rows[MOST_ROWS:]):
            parts.append(tag("p", f"{more:,} more follow. A .json file of the answer lists all."))
    facts = {"cnp-ray": __version__}
    if view.is_searched:
        facts["Search"] = f"{job.stopping}, {counted(len(job.seeds), 'seed')}"
    facts["Network's fingerprint"] = view.graph.fingerprint[:16]
    parts += ["<h2>How to repeat it</h2>", tag("pre", command), definitions(facts)]
    if view.is_searched and job.stopping.t_max is not None:
        timed = (
            "The search is limited by time, so another run may find a slightly different answer."
        )
        parts.append(tag("p", timed, "note"))
    if view.scene.has_map:
        parts.append(map_scripts(view))
    return document(f"{view.title}: {graph_name}", parts, asset("map.css"))


def _figures(view: View) -> list[str]:
    """The map and the static picture. Where both show the same, the second is for print."""
    figure, caption = view.draw()
    shapes = 0 if view.is_order else view.network.node_count + view.network.edge_count
    picture = embedded(figure, view.title, caption, as_pixels=shapes > MOST_VECTOR_SHAPES)
    if not view.scene.has_map:
        return [picture]
    return [map_markup(view), picture if view.is_order else f'<div class="still">{picture}</div>']


def _tables(
    view: View, noun: str, headers: list[str], rows: Sequence[tuple[Any, ...]]
) -> list[str]:
    """The first rows as a table, and the rest in one that is folded away."""
    first, rest = (
        table_markup(table_of(view, noun, headers, part), keys=[row[0] for row in part])
        for part in (rows[:ROWS_SHOWN], rows[ROWS_SHOWN:])
    )
    more = len(rows) - ROWS_SHOWN
    return [first, folded(f"The next {counted(more, noun)}", rest)] if more > 0 else [first]


def table_of(view: View, noun: str, headers: list[str], rows: Sequence[tuple[Any, ...]]) -> Table:
    def figure(value: Any) -> Cell:
        if isinstance(value, str):
            return Cell(value)
        return Cell(None if value is None else Decimal(as_text(value)), ",f")

    cells = [[Cell(view.elements.shown(node)), *map(figure, figures)] for node, *figures in rows]
    return Table("", [noun, *headers], cells)
