"""The report as one HTML page that needs no other file and runs no script."""

import base64
import html
from pathlib import Path

from cnp_ray._text import printable
from cnp_ray.analysis.figures import TARGET_GAP_PERCENT, draw, drawable
from cnp_ray.analysis.findings import findings, provenance, scope
from cnp_ray.analysis.results import Results
from cnp_ray.analysis.statistics import Comparison
from cnp_ray.analysis.style import image_bytes
from cnp_ray.analysis.tables import Cell, Table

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


def _tag(name: str, text: str, classes: str = "") -> str:
    attribute = f' class="{classes}"' if classes else ""
    return f"<{name}{attribute}>{html.escape(printable(text))}</{name}>"


def _table(table: Table) -> str:
    aligned = ["text" * table.is_text(column) for column in range(len(table.headers))]

    def cell_tag(cell: Cell, alignment: str) -> str:
        classes = [alignment, "lowest" * cell.is_lowest, "record" * cell.is_record]
        return _tag("td", cell.text, " ".join(filter(None, classes)))

    head = "".join(_tag("th", *header) for header in zip(table.headers, aligned, strict=True))
    rows = "\n".join(f"<tr>{''.join(map(cell_tag, row, aligned))}</tr>" for row in table.rows)
    body = f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
    body = f'<div class="scroll">{body}</div>' + _tag("p", table.note, "note")
    if len(table.rows) > _LONGEST_OPEN_TABLE:
        return (
            f"<details>{_tag('summary', f'{table.title} ({len(table.rows)} rows)')}{body}</details>"
        )
    return _tag("h3", table.title) + body


def _figure(results: Results, kind: str) -> str:
    title, caption = _CAPTIONS[kind]
    image = base64.b64encode(image_bytes(draw(results, kind), "svg")).decode()
    picture = f'<img alt="{title}" src="data:image/svg+xml;base64,{image}">'
    return f"{_tag('h3', title)}<figure>{picture}{_tag('figcaption', caption)}</figure>"


def as_page(results: Results, comparison: Comparison, tables: list[Table]) -> str:
    has_runs = any(sample.runs for sample in results.samples.values())
    facts = [
        "".join(_tag("dt", name) + _tag("dd", value) for name, value in provenance(e).items())
        for e in results.experiments
    ]
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        "<title>Critical Node Problem: results</title>",
        f"<style>{Path(__file__).with_name('page.css').read_text()}</style></head><body>",
        "<h1>Critical Node Problem: results</h1>",
        _tag("p", scope(results), "scope"),
        '<h2>Findings</h2><ul class="findings">',
        *(_tag("li", sentence) for sentence in findings(results, comparison)),
        "</ul>",
        *(_tag("p", warning, "warning") for warning in results.warnings),
        "<h2>Tables</h2>",
        *map(_table, tables),
        *(_tag("p", note, "note") for note in comparison.notes),
        *(
            ["<h2>Figures</h2>", *(_figure(results, kind) for kind in drawable(results))]
            if has_runs
            else []
        ),
        "<h2>How it was run</h2>",
        *(f"<dl>{entries}</dl>" for entries in facts),
        "</body></html>\n",
    ]
    return "\n".join(parts)
