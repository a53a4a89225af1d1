"""Tables as LaTeX that fits the page.

Long names are wrapped, a wide table is split by its columns, and a long one breaks over pages. The
widths are estimated here, because LaTeX cannot split columns by itself.
"""

from cnp_ray.analysis.tables.latex_text import latex_paragraph, latex_text, width_em, wrapped
from cnp_ray.analysis.tables.model import FAILED, PARTIAL, Cell, Table

PACKAGES = "% These tables need \\usepackage{booktabs,longtable}\n"

# In \footnotesize, the `article` class has this much room at each of its three font sizes.
_LINE_EM = 38.5
_FLOAT_LINES = 40
_PADDING_EM = 0.4  # on each side of a column
_MARK_EM = 0.4  # by which each sign of a mark sticks out beyond the padding
_TEXT_EM = 10.0  # the width at which cells are wrapped
_HEADER_EM = 5.0  # the same for headers
_CAPTION_CHARACTERS = 45  # that take as much height as a row


def as_latex(table: Table) -> str:
    widths = [_column_em(table, column) for column in range(len(table.headers))]
    parts = _parts(table, widths)
    return "\n".join(_part(table, part, widths, is_first=part is parts[0]) for part in parts)


def _lines(cell: Cell) -> list[str]:
    return wrapped(cell.value, _TEXT_EM) if isinstance(cell.value, str) else [cell.bare_text]


def _column_em(table: Table, column: int) -> float:
    """A column's width without its padding, which is enough for its header's longest word."""
    cells = [row[column] for row in (*table.rows, *table.footer)]
    widths = [width_em(line, cell.is_lowest) for cell in cells for line in _lines(cell)]
    # A sign is set as in a formula, which is wider than a hyphen.
    signs = 0.5 * any(cell.bare_text.startswith("-") for cell in cells)
    header = wrapped(table.headers[column], max([_HEADER_EM, *widths]))
    return max([*widths, *map(width_em, header)]) + signs


def _marks_em(table: Table, column: int) -> float:
    return _MARK_EM * max(len(row[column].mark) for row in (*table.rows, *table.footer))


def _parts(table: Table, widths: list[float]) -> list[list[int]]:
    """The columns of each part. Every part has the keys, and a group stays whole if it fits."""

    def fits(columns: list[int]) -> bool:
        shown = {*columns, *table.keys}
        marks = sum(_marks_em(table, column) for column in shown)
        return marks + sum(widths[column] + 2 * _PADDING_EM for column in shown) <= _LINE_EM

    parts: list[list[int]] = [[]]
    for _, group in table.spans(c for c in range(len(widths)) if c not in table.keys):
        for columns in [group] if fits(group) else [[column] for column in group]:
            if parts[-1] and not fits(parts[-1] + columns):
                parts.append([])
            parts[-1] += columns
    return [sorted([*table.keys, *part]) for part in parts]


def _part(table: Table, columns: list[int], widths: list[float], is_first: bool) -> str:
    """One part of a table: a float if it fits on a page, and otherwise a longtable."""
    alignment = {column: "l" if table.is_text(column) else "r" for column in columns}
    layout = "".join(alignment[column] + _room_for_marks(table, column) for column in columns)

    def row_of(cells: list[Cell]) -> str:
        return " & ".join(_cell(cells[c], alignment[c]) for c in columns) + r" \\"

    headers = [_stacked(wrapped(table.headers[c], widths[c]), alignment[c], "b") for c in columns]
    head = [r"\toprule", *_group_headers(table, columns, widths), " & ".join(headers) + r" \\"]
    head.append(r"\midrule")
    body = list(map(row_of, table.rows))
    if table.footer:
        body += [r"\midrule", *map(row_of, table.footer)]
    title = latex_text(table.title)
    continued = rf"\caption[]{{{title} (continued)}}"
    caption = (
        rf"\caption[{title}]{{{title}. {latex_paragraph(table.caption)}}}"
        if is_first
        else continued
    )
    same_number = [] if is_first else [r"\addtocounter{table}{-1}"]
    small = rf"\footnotesize\setlength{{\tabcolsep}}{{{_PADDING_EM}em}}"

    height: float = sum(
        max(len(_lines(row[c])) for c in columns) for row in (*table.rows, *table.footer)
    )
    height += (
        sum(line.count(r"\\") for line in head) + is_first * len(caption) / _CAPTION_CHARACTERS
    )
    if height <= _FLOAT_LINES:
        lines = [r"\begin{table*}", r"\centering", *same_number, caption, r"\smallskip", small]
        lines += [rf"\begin{{tabular}}{{{layout}}}", *head, *body, r"\bottomrule"]
        lines += [r"\end{tabular}", r"\end{table*}"]
    else:
        lines = [r"\begingroup", *same_number, small + r"\setlength{\LTcapwidth}{\textwidth}"]
        lines += [rf"\begin{{longtable}}{{{layout}}}", caption + r" \\", *head, r"\endfirsthead"]
        lines += [continued + r" \\", *head, r"\endhead", r"\bottomrule", r"\endfoot", *body]
        lines += [r"\end{longtable}", r"\endgroup"]
    return "\n".join(lines) + "\n"


def _room_for_marks(table: Table, column: int) -> str:
    room = _marks_em(table, column)
    return rf"@{{\hspace{{{2 * _PADDING_EM + room:g}em}}}}" if room else ""


def _group_headers(table: Table, columns: list[int], widths: list[float]) -> list[str]:
    names = []
    rules = []
    for name, group in table.spans(columns):
        room = sum(widths[column] + 2 * _PADDING_EM for column in group) - 2 * _PADDING_EM
        text = _stacked(wrapped(name, room), "c", "b")
        names.append(rf"\multicolumn{{{len(group)}}}{{c}}{{{text}}}" if name else "")
        first = columns.index(group[0]) + 1
        if name:
            rules.append(rf"\cmidrule(lr){{{first}-{first + len(group) - 1}}}")
    return [" & ".join(names) + r" \\", "".join(rules)] if rules else []


def _cell(cell: Cell, alignment: str) -> str:
    text = _stacked(_lines(cell), alignment, "t")
    if text.startswith("-") and isinstance(cell.value, int | float):
        text = "$-$" + text[1:]
    text = rf"\textbf{{{text}}}" if cell.is_lowest else text
    if not cell.mark:
        return text
    signs = cell.mark.replace(PARTIAL, r"\dagger").replace(FAILED, r"\ddagger")
    return text + (rf"\rlap{{$^{signs}$}}" if len(signs) == 1 else rf"\rlap{{$^{{{signs}}}$}}")


def _stacked(lines: list[str], alignment: str, anchor: str) -> str:
    text = r"\\".join(map(latex_text, lines))
    if len(lines) == 1:
        return text
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{alignment}@{{}}}}{text}\end{{tabular}}"
