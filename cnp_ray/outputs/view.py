"""What every output needs of an answer. Heavy libraries are imported only where they are used."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cnp_ray._support.exact import Number, as_text, shown
from cnp_ray._support.text import counted, csv_text, printable
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.work.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ROWS_SHOWN = 20


class View(ABC):
    title: str
    caption: str  # of the figure
    caveat: str
    interrupted: bool

    def __init__(self, plan: Plan, asked: ProblemOptions) -> None:
        self.plan, self._asked = plan, asked
        self.graph, self.formulation = plan.instances[0].graph, plan.instances[0].formulation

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
        """A node's label, and its exact figures or None."""

    @abstractmethod
    def summary(self) -> list[str]:
        """The lines below the table on a terminal."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """Those of the JSON."""

    @abstractmethod
    def marks(self) -> dict[str, list[Any]]:
        """The attributes that a network file's nodes gain."""

    @abstractmethod
    def figure(self) -> "Figure": ...

    @property
    def size(self) -> str:
        return f"{counted(self.graph.node_count, 'node')}, {counted(self.graph.edge_count, 'edge')}"

    def text(self, is_whole: bool) -> str:
        rows = list(self.rows(None if is_whole else ROWS_SHOWN))
        cells = [["" if value is None else shown(value) for value in row[1:]] for row in rows]
        labels = [printable(str(row[0])) for row in rows]
        if len(self.headers) > 1 and rows:
            cells, labels = [list(self.headers), *cells], ["node", *labels]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join(["", *map(str.rjust, figures, widths), label])
            for figures, label in zip(cells, labels, strict=True)
        ]
        if more := self.row_count - len(rows):
            lines.append(f"  ... and {more:,} more. --all lists them, as do --json and --output.")
        return "\n".join([f"{self.heading}:", *lines, f"Graph: {self.size}", *self.summary()])

    def csv(self) -> str:
        rows = ([_cell(value) for value in row] for row in self.rows())
        return csv_text([["node", *self.headers], *rows])

    def json(self) -> str:
        """Numbers have all their digits. `options` lets `verify` ask the same question."""
        specs = {role: str(getattr(self._asked, role)) for role in self.formulation.node_values}
        return _json(self.fields() | {"options": self.formulation.options | specs})


def share(part: Number | float, whole: Number) -> str:
    """As a percentage that never rounds to nothing."""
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
