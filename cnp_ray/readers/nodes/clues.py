"""How the rows of a table of nodes are told from its comments, title, header and units."""

from collections.abc import Sequence

import numpy as np

from cnp_ray.readers.nodes.headings import Heading, heading_of, says
from cnp_ray.readers.nodes.labels import Labels, has_digit
from cnp_ray.readers.nodes.numbers import is_numeric
from cnp_ray.readers.tables.cells import NO_VALUE, Mask, is_among
from cnp_ray.readers.tables.delimiters import BLANKS, COMMENT_MARKS
from cnp_ray.readers.tables.preamble import LONGEST_PREAMBLE, Top
from cnp_ray.readers.tables.rows import Rows


class NodeClues:
    """The `Clues` of a file of nodes. The graph's labels show where its data begin."""

    comment_marks = (*COMMENT_MARKS, "~")  # the last is TNTP's

    def __init__(self, known: Labels, wanted: Sequence[str]) -> None:
        """`wanted` are headings that the table is likely to have."""
        self._known = known
        self._wanted = wanted

    def are_data(self, rows: Rows, is_marked: Mask) -> Mask:
        firsts = rows.column(0)
        is_data = np.zeros_like(is_marked)
        is_data[is_marked] = self._known.find(firsts.filter(is_marked)) >= 0
        if rows.delimiter != BLANKS:  # a cell of just # heads row numbers
            is_data |= is_among(firsts, ["#"]) & (rows.widths() > 1)
        return is_data

    def top(self, rows: Rows, comment: list[str]) -> Top:
        width = rows.sample().usual_width()
        top = rows.first(LONGEST_PREAMBLE + 1).cells.to_pylist()
        found = iter(self._known.find([cell for cells in top for cell in cells]) >= 0)
        is_node = [[next(found) for _ in cells] for cells in top]
        header = self._header_place(top, is_node, width)
        if header is None:
            start = 0
            while (
                start < len(top) - 1 and len(top[start]) < min(2, width) and not is_node[start][0]
            ):
                start += 1  # past a title
            is_header = len(comment) == width and not any(map(is_numeric, comment))
            return Top(start, comment if is_header else [])
        names = top[header]
        if len(names) == 1 < width:
            names = []  # it is a title
        below = header + 1
        if top[below + 1 :] and not any(is_node[below]) and _are_units(top[below], top[below + 1]):
            return Top(below + 1, names, header, (f"took line {rows.lines[below]} for units",))
        return Top(below, names, header)

    def has_row_names(self, names: list[str], sample: Rows) -> bool:
        if sample.delimiter != ",":
            return True
        # Numbers with commas but without quotes would look the same.
        return self._node_count(sample, 0) < self._node_count(sample, 1)

    def _node_count(self, rows: Rows, column: int) -> int:
        return int(np.count_nonzero(self._known.find(rows.column(column)) >= 0))

    def _header_place(
        self, top: list[list[str]], is_node: list[list[bool]], width: int
    ) -> int | None:
        """Of the rows above the first that names a node, the one that looks most like a header."""
        scores: dict[int, tuple[bool, bool, int]] = {}
        most_filled = 0
        for place, (cells, nodes) in enumerate(zip(top, is_node, strict=True)):
            is_wanted = [any(says(cell, word) for word in self._wanted) for cell in cells]
            is_heading = [heading_of(cell) >= Heading.IDENTIFIER for cell in cells]
            numeric = list(map(is_numeric, cells))
            # pandas leaves the corner above its row numbers empty.
            has_corner = not cells[0] and all(cells[1:]) and most_filled < len(cells)
            headings = sum(map(max, is_wanted, is_heading)) + has_corner
            # A number in a header, such as a year, is a node only by chance.
            named = sum(node for at, node in enumerate(nodes) if not (at and numeric[at]))
            if any(nodes) and headings <= named:
                break
            is_words = not any(numeric) or has_corner or is_heading[0] or any(is_wanted)
            if len(cells) == width == 1 and not headings:
                may_be_mistyped = has_digit(cells[0]) or self._known.meant_by(cells[0])
                is_words = len(top) > 1 and not may_be_mistyped
            if is_words and (len(cells) >= min(2, width) or headings or width == 2):
                filled = sum(map(bool, cells)) + has_corner
                most_filled = max(most_filled, filled)
                heads_all_columns = filled >= width - 1 and headings > 0
                scores[place] = (heads_all_columns, not any(numeric), filled)
        return max(scores, key=lambda place: scores[place], default=None)


def _are_units(cells: list[str], below: list[str]) -> bool:
    has_unit = any(a not in NO_VALUE and is_numeric(b) for a, b in zip(cells, below, strict=False))
    return has_unit and not any(map(is_numeric, cells))
