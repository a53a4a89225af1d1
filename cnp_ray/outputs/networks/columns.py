"""Attributes as the typed columns that GraphML and GEXF both have."""

import contextlib
import itertools
from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.text import xml_safe
from cnp_ray.readers.nodes.numbers import BadValue, read_numbers
from cnp_ray.readers.tables.model import text_of

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_NUMBERS = ("long", "double")
_AS_JAVA_READS = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


class Column(NamedTuple):
    key: str
    name: str
    kind: str
    values: list[Any]

    def text(self, place: int) -> str | None:
        if (value := self.values[place]) is None:
            return None
        text = xml_safe(str(value))
        if self.kind == "double":
            return _AS_JAVA_READS.get(text, text)
        return text.lower() if self.kind == "boolean" else text


class Columns(list[Column]):
    """The columns of the nodes or of the edges. Their keys are a prefix and a number."""

    def __init__(self, prefix: str, *tables: Mapping[str, list[Any]]) -> None:
        self._keys = (f"{prefix}{number}" for number in itertools.count())
        for table in tables:
            for name, values in table.items():
                self.add(name, values)

    def add(self, name: str, values: list[Any], key: str | None = None) -> None:
        """Add a column. If its name is taken, a number is put after it."""
        values = [value.item() if isinstance(value, np.generic) else value for value in values]
        name = unused(xml_safe(name), {column.name for column in self})
        self.append(Column(key or next(self._keys), name, _kind(values), values))

    def find(self, name: str, kinds: Container[str] | None = None) -> Column | None:
        """The column of that name in any letter case, if it is of one of these types."""
        found = [column for column in self if column.name.lower() == name]
        found = [column for column in found if kinds is None or column.kind in kinds]
        return min(found, key=lambda column: column.name != name, default=None)

    def numbers(self, name: str) -> Column | None:
        """Like `find`, for a column of numbers. One of text such as `1,5` or `NA` is converted."""
        if (column := self.find(name, ["string"])) and not self.find(name, _NUMBERS):
            with contextlib.suppress(BadValue):
                # The file's delimiter is no longer known, so both usual ones must give the same.
                texts, unit = read_numbers(text_of(column.values), ",")
                other = read_numbers(text_of(column.values), ";")
                if not unit and texts.equals(other.texts):
                    values = [text and float(text) for text in texts.to_pylist()]
                    self[self.index(column)] = column._replace(kind=_kind(values), values=values)
        return self.find(name, _NUMBERS)

    def texts(self, place: int) -> Iterator[tuple[str, str]]:
        """The key and the text of each value that one node or edge has."""
        for column in self:
            if (text := column.text(place)) is not None:
                yield column.key, text


def unused(name: str, taken: Container[str]) -> str:
    """The name or, if it is taken, the first free one of name_2, name_3 and so on."""
    names = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
    return next(candidate for candidate in names if candidate not in taken)


def _kind(values: list[Any]) -> str:
    """The narrowest type that holds all these values, by the name that both formats give it."""
    types = set(map(type, values)) - {type(None)}
    if types == {int} and all(abs(value or 0) < 2**63 for value in values):
        return "long"
    if types == {bool}:
        return "boolean"
    return "double" if float in types and types <= {int, float} else "string"
