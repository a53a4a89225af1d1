"""Tables as terminal text, Markdown, LaTeX and CSV. Each escapes names in its own way."""

import re

from rich.cells import cell_len

from cnp_ray._support.text import csv_text, printable
from cnp_ray.analysis.tables import MARK, Cell, Table

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row, these two would be read as part of the \\ before it
    "*": "{*}",
    "]": "{]}",
}


def as_terminal(table: Table) -> str:
    lines = [[printable(h) for h in table.headers]]
    lines += [[printable(cell.text) for cell in row] for row in table.rows]
    for column in range(len(table.headers)):
        if any(row[column].is_record for row in table.rows):  # keeps the digits in line
            for line in lines:
                line[column] += "" if line[column].endswith(MARK) else " "
        width, is_text = max(cell_len(line[column]) for line in lines), table.is_text(column)
        for line in lines:
            padding = " " * (width - cell_len(line[column]))
            line[column] = line[column] + padding if is_text else padding + line[column]
    lines.insert(1, ["-" * cell_len(header) for header in lines[0]])
    body = ["  ".join(line).rstrip() for line in lines]
    return "\n".join(filter(None, [table.title, *body, table.note])) + "\n"


def markdown_text(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|$~#!])", r"\\\1", printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def as_markdown(table: Table) -> str:
    def shown(cell: Cell) -> str:
        return f"**{markdown_text(cell.text)}**" if cell.is_lowest else markdown_text(cell.text)

    rule = ["---" if table.is_text(column) else "--:" for column in range(len(table.headers))]
    lines = [
        list(map(markdown_text, table.headers)),
        rule,
        *(list(map(shown, r)) for r in table.rows),
    ]
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return (
        f"## {markdown_text(table.title)}\n\n{body}\n\n{markdown_text(table.note)}".rstrip() + "\n"
    )


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in printable(text))


def as_latex(table: Table) -> str:
    def shown(cell: Cell) -> str:
        text = latex_text(cell.text.removesuffix(MARK) if cell.is_record else cell.text)
        text = rf"\textbf{{{text}}}" if cell.is_lowest else text
        return text + r"\rlap{$^*$}" if cell.is_record else text

    columns = "".join("l" if table.is_text(c) else "r" for c in range(len(table.headers)))
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{latex_text(f'{table.title}. {table.note}')}}}",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        " & ".join(map(latex_text, table.headers)) + r" \\",
        r"\midrule",
        *(" & ".join(map(shown, row)) + r" \\" for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def as_csv(table: Table) -> str:
    return csv_text([table.headers, *([cell.value for cell in row] for row in table.rows)])
