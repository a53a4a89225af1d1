"""An answer as one page, for someone who never ran the tool."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from cnp_ray._support.exact import as_text
from cnp_ray._support.text import counted
from cnp_ray._version import __version__
from cnp_ray.analysis.markup import definitions, document, embedded, folded, table_markup, tag
from cnp_ray.analysis.tables import Cell, Table
from cnp_ray.outputs.view import ROWS_SHOWN, View

MOST_ROWS = 5000


def answer_page(view: View, graph_name: str, command: str) -> str:
    job = view.job
    warnings = ["The search was stopped early."] if view.interrupted else []
    parts = [
        tag("p", view.size, "scope"),
        '<ul class="findings">',
        *(tag("li", finding) for finding in view.findings),
        "</ul>",
        *(tag("p", warning, "warning") for warning in warnings),
        embedded(view.picture.figure, view.title, view.picture.caption),
        tag("p", f"{view.terms} {view.caveat.replace('`', '')}", "note"),
        f"<h2>The {view.noun}s</h2>",
        tag("p", f"{view.heading}."),
        *_tables(view, view.noun, list(view.headers.values()), list(view.rows(MOST_ROWS))),
    ]
    if view.row_count > MOST_ROWS:
        more = view.row_count - MOST_ROWS
        parts.append(tag("p", f"{more:,} more follow. --output with a .csv file lists all."))
    for title, (noun, headers, rows) in view.further_tables().items():
        if rows:
            parts += [tag("h2", title), *_tables(view, noun, headers, rows[:MOST_ROWS])]
        if more := len(rows[MOST_ROWS:]):
            parts.append(tag("p", f"{more:,} more follow. --output with a .json file lists all."))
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
    return document(f"{view.title}: {graph_name}", parts)


def _tables(
    view: View, noun: str, headers: list[str], rows: Sequence[tuple[Any, ...]]
) -> list[str]:
    """The first rows as a table, and the rest in one that is folded away."""

    def figure(value: Any) -> Cell:
        if isinstance(value, str):
            return Cell(value)
        return Cell(None if value is None else Decimal(as_text(value)), ",f")

    def table(own: Sequence[tuple[Any, ...]]) -> str:
        cells = [[Cell(view.graph._shown(node)), *map(figure, figures)] for node, *figures in own]
        return table_markup(Table("", [noun, *headers], cells))

    first, rest = table(rows[:ROWS_SHOWN]), rows[ROWS_SHOWN:]
    return [first, folded(f"The next {counted(len(rest), noun)}", table(rest))] if rest else [first]
