"""HTML pages that need no other file. All text goes through `tag`."""

import base64
import html
import itertools
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from cnp_ray._support.text import printable
from cnp_ray.analysis.figures.style import image_bytes
from cnp_ray.analysis.tables.model import MARK, Cell, Table


def tag(name: str, text: str, classes: str = "") -> str:
    attribute = f' class="{classes}"' if classes else ""
    return f"<{name}{attribute}>{html.escape(printable(text))}</{name}>"


def table_markup(table: Table, keys: Sequence[int] = ()) -> str:
    """A table. With `keys`, each row of its body gets one as `data-key`, for a script."""
    aligned = ["text" if table.is_text(column) else "" for column in range(len(table.headers))]

    def cell_tag(cell: Cell, alignment: str) -> str:
        classes = [alignment]
        if cell.is_lowest:
            classes.append("lowest")
        if MARK in cell.mark:
            classes.append("record")
        return tag("td", cell.text, " ".join(filter(None, classes)))

    def rows(cells: Sequence[list[Cell]], row_keys: Sequence[int] = ()) -> str:
        starts = [f'<tr data-key="{key}">' for key in row_keys] or ["<tr>"] * len(cells)
        contents = ("".join(map(cell_tag, row, aligned)) for row in cells)
        return "\n".join(
            f"{start}{content}</tr>" for start, content in zip(starts, contents, strict=True)
        )

    head = f"<tr>{''.join(map(tag, itertools.repeat('th'), table.headers, aligned))}</tr>"
    if table.groups:
        groups = (
            f'<th colspan="{len(columns)}" class="group">{tag("span", name)}</th>'
            for name, columns in table.spans(range(len(aligned)))
        )
        head = f"<tr>{''.join(groups)}</tr>{head}"
    footer = f"<tfoot>{rows(table.footer)}</tfoot>" if table.footer else ""
    body = f"<table><thead>{head}</thead><tbody>{rows(table.rows, keys)}</tbody>{footer}</table>"
    return f'<div class="scroll">{body}</div>' + tag("p", table.caption, "note")


def folded(summary: str, markup: str) -> str:
    return f"<details>{tag('summary', summary)}{markup}</details>"


def embedded(figure: Figure, title: str, caption: str, as_pixels: bool = False) -> str:
    image_format, media_type = ("png", "png") if as_pixels else ("svg", "svg+xml")
    image = base64.b64encode(image_bytes(figure, image_format)).decode()
    picture = f'<img alt="{html.escape(title)}" src="data:image/{media_type};base64,{image}">'
    return f"<figure>{picture}{tag('figcaption', caption)}</figure>"


def definitions(facts: Mapping[str, str]) -> str:
    return f"<dl>{''.join(tag('dt', name) + tag('dd', text) for name, text in facts.items())}</dl>"


def document(title: str, parts: Iterable[str], more_css: str = "") -> str:
    head = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        tag("title", title),
        f"<style>{Path(__file__).with_name('page.css').read_text()}{more_css}</style></head><body>",
    ]
    return "\n".join([*head, tag("h1", title), *parts, "</body></html>\n"])
