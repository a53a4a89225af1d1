"""The report as an HTML page: the findings, the figure that shows them best, then all the rest."""

from pathlib import Path

from cnp_ray.analysis.figures.drawing import FIGURES, draw, drawable
from cnp_ray.analysis.reports.findings import findings, provenance, scope
from cnp_ray.analysis.reports.markup import (
    definitions,
    document,
    embedded,
    folded,
    table_markup,
    tag,
)
from cnp_ray.analysis.statistics.caveats import caveats
from cnp_ray.analysis.statistics.significance import is_significant
from cnp_ray.analysis.statistics.subject import Subject
from cnp_ray.analysis.tables.model import Table

_LONGEST_OPEN_TABLE = 45


def _table(table: Table) -> str:
    if len(table.rows) > _LONGEST_OPEN_TABLE:
        return folded(f"{table.title} ({len(table.rows)} rows)", table_markup(table))
    return tag("h3", table.title) + table_markup(table)


def _figure(subject: Subject, kind: str) -> str:
    title = FIGURES[kind].title
    caption = FIGURES[kind].caption
    picture = embedded(draw(subject, kind), title, caption)
    return f'<div class="report">{tag("h3", title)}{picture}</div>'


def _leading_figure(subject: Subject, kinds: list[str]) -> str:
    """The tests if they found something, else the size of the differences, else the single runs."""
    if any(map(is_significant, subject.comparison.pairs.to_pylist())):
        return "critical-difference"
    if "performance-profile" in kinds and subject.comparison.instances > 1:
        return "performance-profile"
    return "k" if "k" in kinds else "convergence"


def as_page(subject: Subject, tables: list[Table]) -> str:
    results = subject.results
    kinds = drawable(subject)
    leading = _leading_figure(subject, kinds)
    kinds.sort(key=lambda kind: kind != leading)
    figures = [_figure(subject, kind) for kind in kinds]
    parts = [
        tag("p", scope(results), "scope"),
        '<h2>Findings</h2><ul class="findings">',
        *(tag("li", sentence) for sentence in findings(results, subject.comparison)),
        "</ul>",
        *(tag("p", warning, "warning") for warning in caveats(results)),
        *figures[:1],
        "<h2>Tables</h2>",
        *map(_table, tables),
        *(tag("p", note, "note") for note in subject.comparison.notes),
        *(["<h2>More figures</h2>", *figures[1:]] if figures else []),
        "<h2>How it was run</h2>",
        *(definitions(provenance(experiment)) for experiment in results.experiments),
        f"<script>{Path(__file__).with_name('sort.js').read_text()}</script>",
    ]
    return document("Critical Node Problem: results", parts)
