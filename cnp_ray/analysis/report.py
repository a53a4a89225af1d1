"""Puts a report together in one of the output formats."""

from collections.abc import Callable

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import csv_text, printable
from cnp_ray.analysis import rendering
from cnp_ray.analysis.caveats import caveats
from cnp_ray.analysis.findings import findings, scope
from cnp_ray.analysis.results import Results
from cnp_ray.analysis.statistics import comparison
from cnp_ray.analysis.summary import SCHEMA, summary_rows
from cnp_ray.analysis.tables import TABLES, Table

FORMATS = ("table", "markdown", "csv", "latex", "html")
_USUAL_TABLES = ("paper", "summary", "ranks", "pairs")

_TEXT_FORMATS: dict[str, tuple[Callable[[Table], str], Callable[[str], str]]] = {
    "table": (rendering.as_terminal, printable),
    "markdown": (rendering.as_markdown, lambda text: f"- {rendering.markdown_text(text)}"),
    "latex": (rendering.as_latex, lambda text: f"% {rendering.latex_text(text)}"),
}


def render_report(results: Results, output_format: str, only: str | None = None) -> str:
    """The whole report, or `only` one table. CSV holds one table: by default the summary."""
    if only is not None and only not in TABLES:
        raise InputError(f"Unknown table {only!r}. Choose from {', '.join(TABLES)}.")
    if output_format == "csv" and only in (None, "summary"):
        return csv_text([SCHEMA.names, *(list(row.values()) for row in summary_rows(results))])
    compared = comparison(results)
    tables = [TABLES[name](results, compared) for name in ([only] if only else _USUAL_TABLES)]
    if output_format == "csv":
        return rendering.as_csv(tables[0])
    tables = [table for table in tables if table.rows]
    if output_format == "html":
        from cnp_ray.analysis.page import as_page

        return as_page(results, compared, tables)
    render_table, render_sentence = _TEXT_FORMATS[output_format]
    opening = [scope(results), *findings(results, compared), *caveats(results)]
    closing = compared.notes if only in (None, "ranks", "pairs") else []
    blocks = [
        "".join(f"{render_sentence(text)}\n" for text in opening),
        *map(render_table, tables),
        "".join(f"{render_sentence(text)}\n" for text in closing),
    ]
    return "\n".join(filter(None, blocks))
