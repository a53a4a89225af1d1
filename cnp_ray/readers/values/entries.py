"""Matches a list of labels and values to a graph's nodes."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph, label_index
from cnp_ray.readers.values.numbers import BadValue, decimal_mark, to_decimal

_AS_FLOAT = re.compile(r"\d{1,15}([.,]0+|\.\d+[eE]\+\d\d)")


class Labels:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return label_index(self.graph)

    def node(self, label: Any) -> int | None:
        """The node with this label, or None.

        It may be given as text, or as a spreadsheet writes it.
        """
        if isinstance(label, Hashable) and (found := self._index.get(label)) is not None:
            return found
        if (text := str(label)) not in self._index:
            text = text.removeprefix("'")
            if _AS_FLOAT.fullmatch(text) and (number := float(text.replace(",", "."))) % 1 == 0:
                text = str(int(number))
        return self._index.get(text)

    @cached_property
    def numbers(self) -> list[str] | None:
        """The labels in rising order, if they count up from 0 or 1."""
        first = 0 if "0" in self._index else 1
        numbers = list(map(str, range(first, first + self.graph.node_count)))
        return numbers if all(number in self._index for number in numbers) else None


@dataclass(frozen=True)
class Entries:
    origin: str
    labels: Sequence[Any] | None  # None if the values are in the order of the nodes' numbers
    values: Sequence[Any]
    lines: Sequence[int] | None = None
    usual_mark: str = ""  # the decimal mark that the file's delimiter suggests

    def by_node(self, known: Labels, role: str) -> list[Decimal]:
        names, mark = known.graph.labels, decimal_mark(self.values) or self.usual_mark
        found: list[Any] = [None] * len(names)
        for place, label in enumerate(self._labels(known, role)):
            if (node := known.node(label)) is None:
                raise self._error(f"{label!r:.80} is not a node of the graph.", place)
            if found[node] is not None:
                raise self._error(f"node {names[node]!r} is listed twice.", place)
            try:
                found[node] = to_decimal(self.values[place], mark)
            except BadValue as cause:
                raise self._error(f"the {role} of node {names[node]!r} {cause}.", place) from None
        if missing := [name for name, value in zip(names, found, strict=True) if value is None]:
            more = f", nor for {len(missing) - 1:,} more" if missing[1:] else ""
            raise self._error(f"there is no {role} for node {missing[0]!r}{more}.")
        return found

    def _labels(self, known: Labels, role: str) -> Sequence[Any]:
        if self.labels is not None:
            return self.labels
        if known.numbers is None:
            raise self._error(
                f"the nodes are not numbered from 0 or 1, so each {role} needs its node's label."
            )
        if len(self.values) != len(known.numbers):
            counts = f"{len(self.values):,} values for {len(known.numbers):,} nodes"
            raise self._error(f"there are {counts}.")
        return known.numbers

    def _error(self, cause: str, place: int | None = None) -> InputError:
        line = f", line {self.lines[place]}" if self.lines and place is not None else ""
        return InputError(f"{self.origin}{line}: {cause}")
