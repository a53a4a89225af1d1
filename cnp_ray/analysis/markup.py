"""HTML pages that need no other file and run no script. All text goes through `tag`."""

import base64
import html
from collections.abc import Iterable, Mapping
from pathlib import Path

from matplotlib.figure import Figure

from cnp_ray._support.text import printable
from cnp_ray.analysis.style import image_bytes
from cnp_ray.analysis.tables import Cell, Table


def tag(name: str, text: str, classes: str = "") -> str:
    attribute = f' class="{classes}"' if classes else ""
    return f"<{name}{attribute}>{html.escape(printable(text))}</{name}>"


def table_markup(table: Table) -> str:
    aligned = ["text" if table.is_text(column) else "" for column in range(len(table.headers))]

    def cell_tag(cell: Cell, alignment: str) -> str:
        classes = [
            alignment,
            "lowest" if cell.is_lowest else "",
            "record" if cell.is_record else "",
        ]
        return tag("td", cell.text, " ".join(filter(None, classes)))

    head = "".join(tag("th", *header) for header in zip(table.headers, aligned, strict=True))
    rows = "\n".join(f"<tr>{''.join(map(cell_tag, row, aligned))}</tr>" for row in table.rows)
    body = f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
    return f'<div class="scroll">{body}</div>' + tag("p", table.note, "note")


def folded(summary: str, markup: str) -> str:
    return f"<details>{tag('summary', summary)}{markup}</details>"


def embedded(figure: Figure, title: str, caption: str) -> str:
    image = base64.b64encode(image_bytes(figure, "svg")).decode()
    picture = f'<img alt="{html.escape(title)}" src="data:image/svg+xml;base64,{image}">'
    return f"<figure>{picture}{tag('figcaption', caption)}</figure>"


def definitions(facts: Mapping[str, str]) -> str:
    return f"<dl>{''.join(tag('dt', name) + tag('dd', text) for name, text in facts.items())}</dl>"


def document(title: str, parts: Iterable[str]) -> str:
    head = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        tag("title", title),
        f"<style>{Path(__file__).with_name('page.css').read_text()}</style></head><body>",
    ]
    return "\n".join([*head, tag("h1", title), *parts, "</body></html>\n"])
