"""What every output needs of an answer. Heavy libraries are imported only where they are used."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from cnp_ray._support.exact import Number, as_text, shown
from cnp_ray._support.text import counted, csv_text, printable
from cnp_ray.answers.request import Job
from cnp_ray.problems.registry import Role

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ROWS_SHOWN = 20
_PROTECTED_SHOWN = 10


class Picture(NamedTuple):
    figure: "Figure"
    caption: str


class View(ABC):
    """An answer in the terms that all outputs share: findings, a table of nodes, and a picture."""

    title: str
    caveat: str  # what the answer does not claim
    interrupted: bool

    def __init__(self, job: Job) -> None:
        self.job, self.graph, self.formulation = job, job.graph, job.formulation
        protected = job.formulation.protected
        self.protected = protected.labels(job.graph) if protected else []

    @property
    @abstractmethod
    def findings(self) -> list[str]:
        """Sentences for someone who has never used the tool, the main one first."""

    @property
    @abstractmethod
    def heading(self) -> str:
        """What the table lists."""

    @property
    @abstractmethod
    def headers(self) -> dict[str, str]:
        """The table's columns after the node, each by its name in files and in words."""

    @property
    @abstractmethod
    def row_count(self) -> int: ...

    @abstractmethod
    def rows(self, count: int | None = None) -> Iterator[tuple[Any, ...]]:
        """The first `count` nodes, each with its label and its exact figures or None."""

    @abstractmethod
    def summary(self) -> list[str]:
        """The lines below the table on a terminal."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """The fields of the JSON output, other than those that state the problem."""

    @abstractmethod
    def marks(self) -> dict[str, list[Any]]:
        """The attributes that a network file's nodes gain."""

    @abstractmethod
    def _draw(self) -> Picture: ...

    @cached_property
    def picture(self) -> Picture:
        """The answer drawn. A page and an image file share it, as a layout can be slow."""
        return self._draw()

    @cached_property
    def _named(self) -> dict[Any, int]:
        """The nodes that have a name to show, by their labels."""
        return {self.graph.labels[v]: v for v, name in enumerate(self.graph._names) if name}

    def shown(self, label: Any) -> str:
        """The node with this label, as people should see it."""
        return self.graph._shown(self._named[label]) if label in self._named else str(label)

    def _name_of(self, label: Any) -> str | None:
        return self.graph._names[self._named[label]] if label in self._named else None

    @property
    def protection(self) -> list[str]:
        """A sentence that names the protected nodes, if there are any."""
        if not self.protected:
            return []
        names = ", ".join(
            printable(self.shown(label)) for label in self.protected[:_PROTECTED_SHOWN]
        )
        if more := self.protected[_PROTECTED_SHOWN:]:
            names += f" and {len(more):,} more"
        return [f"Protected from deletion: {names}."]

    @property
    def size(self) -> str:
        return f"{counted(self.graph.node_count, 'node')}, {counted(self.graph.edge_count, 'edge')}"

    def text(self, is_whole: bool) -> str:
        """The answer for a terminal. `is_whole` lists every node, however many there are."""
        rows = list(self.rows(None if is_whole else ROWS_SHOWN))
        cells = [["" if value is None else shown(value) for value in row[1:]] for row in rows]
        labels = [printable(self.shown(row[0])) for row in rows]
        if len(self.headers) > 1 and rows:
            cells, labels = [list(self.headers), *cells], ["node", *labels]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join(["", *map(str.rjust, figures, widths), label])
            for figures, label in zip(cells, labels, strict=True)
        ]
        if more := self.row_count - len(rows):
            lines.append(f"  ... and {more:,} more. --all lists them, as do --json and --output.")
        lines += [f"Graph: {self.size}", *self.protection, *self.summary()]
        return "\n".join([f"{self.heading}:", *lines])

    def csv(self) -> str:
        rows = ([_cell(value) for value in row] for row in self.rows())
        if self._named:
            rows = ([*row, self._name_of(row[0])] for row in rows)
        return csv_text([["node", *self.headers, *["name"] * bool(self._named)], *rows])

    def json(self) -> str:
        """The answer with all its digits. `options` and `protected` tell `verify` the problem."""
        options = replace(self.formulation, protected=None).options
        given = self.job.request.options.with_role(Role.NODE_VALUES, Role.DEFAULT)
        fields = self.fields() | {"protected": self.protected}
        fields["options"] = options | {name: str(spec) for name, spec in given.items()}
        if self._named:
            fields["names"] = {label: self._name_of(label) for label, *_ in self.rows()}
        return _json(fields)


def share(part: Number | float, whole: Number) -> str:
    """A part of a whole as a percentage, with enough digits that it never rounds to 0."""
    value = 100 * float(Fraction(part) / whole) if whole else 0.0
    return f"{value:.2f}%" if value >= 0.1 or not value else f"{as_text(float(f'{value:.2g}'))}%"


def _cell(value: Any) -> Any:
    return as_text(value) if isinstance(value, Fraction) else value


def _json(value: Any) -> str:
    try:
        return json.dumps(value)
    except TypeError:
        if isinstance(value, Fraction):
            return as_text(value)
    if isinstance(value, Mapping):
        entries = (f"{json.dumps(str(name))}: {_json(own)}" for name, own in value.items())
        return f"{{{', '.join(entries)}}}"
    return f"[{', '.join(map(_json, value))}]"
