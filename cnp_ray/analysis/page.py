"""The report as an HTML page."""

from cnp_ray.analysis.caveats import caveats
from cnp_ray.analysis.figures import TARGET_GAP_PERCENT, draw, drawable
from cnp_ray.analysis.findings import findings, provenance, scope
from cnp_ray.analysis.markup import definitions, document, embedded, folded, table_markup, tag
from cnp_ray.analysis.results import Results
from cnp_ray.analysis.statistics import Comparison
from cnp_ray.analysis.tables import Table

_LONGEST_OPEN_TABLE = 45
_TARGET = "The target is the best known value or, for a graph without one, the best found here."
_CAPTIONS = {
    "k": (
        "Against k",
        "The final value: the median over seeds, and the band between the quartiles.",
    ),
    "convergence": (
        "Convergence",
        "The best value so far: the median over seeds, and the band between the quartiles.",
    ),
    "time-to-target": (
        "Time to target",
        f"{_TARGET} A curve ends below 100% when some runs never came "
        f"within {TARGET_GAP_PERCENT:g}% of it.",
    ),
    "gaps": ("Final gaps", f"One dot a run, over all instances. {_TARGET}"),
    "activity": (
        "Worker activity",
        "Workers inside a run, by variant. Pauses of over a minute are cut.",
    ),
}


def _table(table: Table) -> str:
    if len(table.rows) > _LONGEST_OPEN_TABLE:
        return folded(f"{table.title} ({len(table.rows)} rows)", table_markup(table))
    return tag("h3", table.title) + table_markup(table)


def _figure(results: Results, kind: str) -> str:
    title, caption = _CAPTIONS[kind]
    return tag("h3", title) + embedded(draw(results, kind), title, caption)


def as_page(results: Results, comparison: Comparison, tables: list[Table]) -> str:
    has_runs = any(sample.runs for sample in results.samples.values())
    parts = [
        tag("p", scope(results), "scope"),
        '<h2>Findings</h2><ul class="findings">',
        *(tag("li", sentence) for sentence in findings(results, comparison)),
        "</ul>",
        *(tag("p", warning, "warning") for warning in caveats(results)),
        "<h2>Tables</h2>",
        *map(_table, tables),
        *(tag("p", note, "note") for note in comparison.notes),
        *(
            ["<h2>Figures</h2>", *(_figure(results, kind) for kind in drawable(results))]
            if has_runs
            else []
        ),
        "<h2>How it was run</h2>",
        *(definitions(provenance(experiment)) for experiment in results.experiments),
    ]
    return document("Critical Node Problem: results", parts)
