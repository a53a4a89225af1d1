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

_TERMS = (
    "Two nodes are a connected pair if a path joins them, and a component is a piece of the "
    "network in which all nodes are so connected. Edges count both ways, whatever their weights."
)
_WEIGHTS = " Nodes have weights here, and a pair counts the product of its two."


def answer_page(view: View, graph_name: str, command: str) -> str:
    job, rows = view.job, list(view.rows(MOST_ROWS))
    terms = _TERMS + _WEIGHTS if view.formulation.weight else _TERMS
    warnings = ["The search was stopped early."] if view.interrupted else []
    parts = [
        tag("p", view.size, "scope"),
        '<ul class="findings">',
        *(tag("li", finding) for finding in view.findings),
        "</ul>",
        *(tag("p", warning, "warning") for warning in warnings),
        embedded(view.picture.figure, view.title, view.picture.caption),
        tag("p", f"{terms} {view.caveat.replace('`', '')}", "note"),
        "<h2>The nodes</h2>",
        tag("p", f"{view.heading}."),
        _table(view, rows[:ROWS_SHOWN]),
    ]
    if rest := rows[ROWS_SHOWN:]:
        parts.append(folded(f"The next {counted(len(rest), 'node')}", _table(view, rest)))
    if more := view.row_count - len(rows):
        parts.append(tag("p", f"{more:,} more follow. --output with a .csv file lists all."))
    facts = {
        "cnp-ray": __version__,
        "Search": f"{job.stopping}, {counted(len(job.seeds), 'seed')}",
    }
    facts["Network's fingerprint"] = view.graph.fingerprint[:16]
    parts += ["<h2>How to repeat it</h2>", tag("pre", command), definitions(facts)]
    if job.stopping.t_max is not None:
        timed = (
            "The search is limited by time, so another run may find a slightly different answer."
        )
        parts.append(tag("p", timed, "note"))
    return document(f"{view.title}: {graph_name}", parts)


def _table(view: View, rows: Sequence[tuple[Any, ...]]) -> str:
    def figure(value: Any) -> Cell:
        return Cell(None if value is None else Decimal(as_text(value)), ",f")

    cells = [[Cell(view.shown(label)), *map(figure, figures)] for label, *figures in rows]
    return table_markup(Table("", ["node", *view.headers.values()], cells))
