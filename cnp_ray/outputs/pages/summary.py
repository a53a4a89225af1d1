"""An answer as a notebook shows it: the findings and the first rows, with no script or picture."""

from cnp_ray.analysis.reports.markup import table_markup, tag
from cnp_ray.outputs.pages.page import table_of
from cnp_ray.outputs.views.base import View

ROWS = 10


def summary_markup(view: View) -> str:
    table = table_of(view, view.noun, list(view.headers.values()), list(view.rows(ROWS)))
    parts = [
        f"<p>{tag('strong', view.title)}{tag('span', f' in a network of {view.size}')}</p>",
        f"<ul>{''.join(tag('li', finding) for finding in view.findings)}</ul>",
        tag("p", "The search was stopped early.") if view.interrupted else "",
        table_markup(table),
    ]
    if view.row_count > ROWS:
        parts.append(tag("p", f"{view.row_count - ROWS:,} more follow. to_pandas() has them all."))
    parts.append(tag("p", view.caveat.replace("`", "")))
    # These classes stop Jupyter from typesetting a label between dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
