"""Tables as terminal text, Markdown and CSV. Each escapes names in its own way."""

import re

from rich.cells import cell_len

from cnp_ray._support.text import csv_text, printable
from cnp_ray.analysis.tables.model import CAUTIONS, Cell, Table


def as_terminal(table: Table) -> str:
    rows = [*table.rows, *table.footer]
    columns = []
    for column, header in enumerate(table.headers):
        room = max((len(row[column].mark) for row in rows), default=0)  # keeps the digits in line
        texts = [printable(header) + " " * room]
        texts += [printable(row[column].bare_text) + row[column].mark.ljust(room) for row in rows]
        columns.append(texts)
    widths = [max(map(cell_len, texts)) for texts in columns]
    above = []
    for name, group in table.spans(range(len(widths))):
        width = sum(widths[column] + 2 for column in group) - 2
        widths[group[0]] += max(0, cell_len(printable(name)) - width)
        above.append(printable(name) + " " * (width - cell_len(printable(name))))
    for column, (texts, width) in enumerate(zip(columns, widths, strict=True)):
        is_text = table.is_text(column)
        for place, text in enumerate(texts):
            padding = " " * (width - cell_len(text))
            texts[place] = text + padding if is_text else padding + text
        if table.footer:
            texts.insert(-len(table.footer), "-" * width)
        texts.insert(1, "-" * width)
    body = ["  ".join(line).rstrip() for line in (above, *zip(*columns, strict=True))]
    return "\n".join(filter(None, [table.title, *body, table.caption])) + "\n"


def markdown_text(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|$~#!])", r"\\\1", printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def as_markdown(table: Table) -> str:
    def shown(cell: Cell) -> str:
        return f"**{markdown_text(cell.text)}**" if cell.is_lowest else markdown_text(cell.text)

    rule = ["---" if table.is_text(column) else "--:" for column in range(len(table.headers))]
    lines = [
        list(map(markdown_text, table.flat_headers)),
        rule,
        *(list(map(shown, r)) for r in (*table.rows, *table.footer)),
    ]
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    text = f"## {markdown_text(table.title)}\n\n{body}\n\n{markdown_text(table.caption)}"
    return text.rstrip() + "\n"


def as_csv(table: Table) -> str:
    """Values stay bare numbers, so the cautions and the scope have a column each."""
    lines: list[list[object]] = [[*table.flat_headers, "caution", "scope"]]
    for row in table.rows:
        cautions = [
            f"{header} {text}"
            for header, cell in zip(table.flat_headers, row, strict=True)
            for mark, text in CAUTIONS.items()
            if mark in cell.mark
        ]
        lines.append([*(cell.value for cell in row), "; ".join(cautions), table.scope])
    return csv_text(lines)
