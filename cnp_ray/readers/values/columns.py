"""Finds the labels and the values in a table, below any title and header."""

from typing import Any

from cnp_ray._support.errors import suggestion
from cnp_ray.readers.tables.model import TableError
from cnp_ray.readers.tables.preamble import LONGEST_PREAMBLE
from cnp_ray.readers.values.entries import Labels
from cnp_ray.readers.values.numbers import is_numeric

Row = tuple[int, list[Any]]  # its line, and its cells

LABEL_HEADINGS = {"node", "nodes", "node_id", "node id", "id", "label", "name", "vertex"}
_SAMPLE_ROWS = 1000


class ValueTable:
    """A table of labels and values. Without a delimiter, its first row is the header.

    Its errors give the line of the file as their row.
    """

    def __init__(
        self, rows: list[Row], known: Labels, role: str, asked: str | None, delimiter: str
    ) -> None:
        self._known, self._role, self._asked = known, role, asked
        start = self._body_start(rows) if delimiter else 1
        self.body = rows[start:]
        if not self.body:
            raise TableError(f"there is no row with a node of the graph and its {role}.")
        self._width = max(len(cells) for _, cells in self.body)
        self._names = [str(name) for name in rows[start - 1][1]] if start else []
        self._fit_header(delimiter)
        if self._width == 1:
            raise TableError(f"there is no column of {role}s beside the labels.")
        value = self._named_value_column()
        label = self._label_column(value)
        self.labels = self._column(label)
        self.values = self._column(self._only_numbers(label) if value is None else value)

    def _body_start(self, rows: list[Row]) -> int:
        """The place of the first row of values.

        A row with an unknown label and a number is one, unless its words are those of a header.
        """
        top = [cells for _, cells in rows[: LONGEST_PREAMBLE + 1]]
        headings = {*LABEL_HEADINGS, self._role, (self._asked or self._role).lower()}
        for place, cells in enumerate(top):
            words = {str(cell).lower() for cell in cells if not is_numeric(cell)}
            has_node = self._known.node(cells[0]) is not None
            if len(cells) > 1 and len(words & headings) > has_node:
                return place + 1
            if len(cells) > 1 and any(map(is_numeric, cells)):
                is_asked_for = self._asked in cells[1:] and len(self._asked or "") > 2  # a year
                return place + (not has_node and (cells[0] == "" or is_asked_for))
            if has_node:
                return place
        return len(rows)

    def _column(self, place: int, count: int | None = None) -> list[Any]:
        return [cells[place] if place < len(cells) else None for _, cells in self.body[:count]]

    def _nodes_in(self, place: int) -> int:
        return len({self._known.node(cell) for cell in self._column(place, _SAMPLE_ROWS)} - {None})

    def _fit_header(self, delimiter: str) -> None:
        named, widths = len(self._names), {len(cells) for _, cells in self.body}
        # R leaves its row names unnamed, but decimal commas without quotes would look the same.
        may_be_split = delimiter == "," and named > 1 and self._nodes_in(0) >= self._nodes_in(1)
        if named and widths == {named + 1} and not may_be_split:
            self._names = ["", *self._names]
        elif 1 < named < self._width:
            line = next(line for line, cells in self.body if len(cells) > named)
            hint = " A decimal comma needs quotes." if delimiter == "," else ""
            raise TableError(f"the row is longer than the header.{hint}", line)
        elif named < self._width:
            self._names = []  # it is a title
        self._width = max(self._width, len(self._names))

    def _named_value_column(self) -> int | None:
        names, wanted = [name.lower() for name in self._names], (self._asked or self._role).lower()
        if wanted in names:
            return names.index(wanted)
        if self._asked is None:
            return None
        if wanted.isdecimal() and 1 <= int(wanted) <= self._width:
            return int(wanted) - 1
        hint = suggestion(wanted, self._names)
        columns = self._listed(list(range(self._width)))
        raise TableError(f"there is no column {self._asked!r}.{hint} The columns are {columns}.")

    def _label_column(self, value: int | None) -> int:
        def fitness(place: int) -> tuple[int, bool, bool]:
            name = self._names[place].lower() if self._names else ""
            return self._nodes_in(place), name in LABEL_HEADINGS, bool(name)

        places = [place for place in range(self._width) if place != value]
        named = [place for place in places if all(fitness(place)[:2])]
        if (
            self._width == 2
            and not named
            and 2 * self._nodes_in(places[0]) >= self._nodes_in(places[-1])
        ):
            return places[0]
        best = max(places := named or places, key=fitness)
        for rival in places:
            if (
                fitness(rival) == fitness(best)
                and self._nodes_in(best)
                and self._column(rival) != self._column(best)
            ):
                both = self._listed([best, rival])
                raise TableError(f"the columns {both} could each name the nodes. Head one `node`.")
        return best

    def _only_numbers(self, label: int) -> int:
        others = [place for place in range(self._width) if place != label]
        numeric = [
            place
            for place in others
            if any(map(is_numeric, self._column(place, _SAMPLE_ROWS)))
            and (not self._names or self._names[place])
        ]
        if len(choice := numeric or others) != 1:
            raise TableError(
                f"the {self._role}s could be in the columns {self._listed(choice)}. "
                "Pick one as FILE:COLUMN."
            )
        return choice[0]

    def _listed(self, places: list[int]) -> str:
        names = self._names or [""] * self._width
        return ", ".join(repr(names[at][:40]) if names[at] else str(at + 1) for at in places[:12])
