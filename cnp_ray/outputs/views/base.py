"""What every output needs of an answer. Heavy libraries are imported only where they are used."""

import numbers
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from cnp_ray._support.exact import Number, as_text, shown
from cnp_ray._support.text import counted, csv_text, printable
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.answers.ranking import RankAnswer
from cnp_ray.answers.request import Job
from cnp_ray.graph.model import Nodes
from cnp_ray.outputs.drawing.scene import Scene
from cnp_ray.outputs.encoding import csv_cell, json_text
from cnp_ray.problems.known_options import Role
from cnp_ray.problems.options import subject_of
from cnp_ray.problems.registry import load
from cnp_ray.readers.nodes.marks import WORTH

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ROWS_SHOWN = 20
_NAMES_SHOWN = 10


class FurtherTable(NamedTuple):
    """A further table of a page. Each row begins with a node of the searched graph."""

    title: str
    noun: str  # what the rows are
    headers: list[str]  # of the other columns
    rows: Sequence[tuple[Any, ...]]


class Picture(NamedTuple):
    figure: "Figure"
    caption: str


class Marks(NamedTuple):
    """Attributes by name, each with a value for every node of the searched graph."""

    of_elements: dict[str, list[Any]]  # for what may be deleted: the nodes, or the links
    of_nodes: dict[str, list[Any]]  # for the network's own nodes


class View(ABC):
    """An answer in the terms that all outputs share: findings, a table, and a picture.

    The table's rows are nodes of the searched graph, which may stand for links.
    """

    interrupted: bool
    deletions: Nodes  # in the order of the table
    is_searched = True  # False if the user gave the nodes
    is_order = False  # True if each number of first deletions is an answer too

    def __init__(self, job: Job) -> None:
        self.job = job
        self.elements = job.elements
        self.graph = job.graph
        self.network = job.elements.network
        self.noun = job.elements.noun
        self.formulation = job.formulation
        protected = job.formulation.protected
        self.protected = protected.nodes.tolist() if protected else []

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def caveat(self) -> str:
        """What the answer does not claim."""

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
        """The first `count` nodes, each with its index and its exact figures or None."""

    @abstractmethod
    def summary(self) -> list[str]:
        """The lines below the table on a terminal."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """The fields of the JSON output, other than those that state the problem."""

    @abstractmethod
    def marks(self) -> Marks:
        """The attributes that a network file gains."""

    @property
    @abstractmethod
    def captions(self) -> list[str]:
        """What the network is like before and after or, for an order, after each step."""

    @abstractmethod
    def draw(self) -> Picture:
        """A new picture of the answer."""

    @abstractmethod
    def _scene(self) -> Scene: ...

    @cached_property
    def scene(self) -> Scene:
        """The answer on the network. All outputs share it, as a layout can be slow."""
        return self._scene()

    def named(self, nodes: Sequence[int]) -> str:
        """The first few of these nodes as people should see them, and the number of the rest."""
        names = ", ".join(printable(self.elements.shown(node)) for node in nodes[:_NAMES_SHOWN])
        more = len(nodes) - _NAMES_SHOWN
        return f"{names} and {more:,} more" if more > 0 else names

    @property
    def protection(self) -> list[str]:
        """A sentence that names the protected nodes or links, if there are any."""
        return [f"Protected from deletion: {self.named(self.protected)}."] if self.protected else []

    @property
    def size(self) -> str:
        edges = counted(self.elements.edge_count, self.elements.edge_noun)
        return f"{counted(self.network.node_count, 'node')}, {edges}"

    @property
    def last_step(self) -> int:
        """The number of deletions after which little is left to show."""
        return len(self.deletions)

    @property
    def lead(self) -> list[str]:
        """The lines above the table on a terminal."""
        return []

    @property
    def terms(self) -> str:
        """What a reader of the page must know to understand the findings."""
        return (
            "A component is a piece of the network in which a path joins any two nodes. "
            "Edges count both ways, whatever their weights."
        )

    def further_tables(self) -> list[FurtherTable]:
        """The page's other tables."""
        return []

    def appendix(self, is_whole: bool) -> list[str]:
        """The lines at the end on a terminal."""
        return []

    def text(self, is_whole: bool) -> str:
        """The answer for a terminal. `is_whole` lists every node, however many there are."""
        rows = list(self.rows(None if is_whole else ROWS_SHOWN))
        cells = [["" if value is None else shown(value) for value in row[1:]] for row in rows]
        labels = [printable(self.elements.shown(row[0])) for row in rows]
        if rows and self.headers.keys() - {WORTH}:  # the heading explains a column of worths
            cells.insert(0, list(self.headers))
            labels.insert(0, self.noun)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join(["", *map(str.rjust, figures, widths), label])
            for figures, label in zip(cells, labels, strict=True)
        ]
        if more := self.row_count - len(rows):
            lines.append(f"  ... and {more:,} more. --all lists them, as do --json and --output.")
        lines += [
            f"Graph: {self.size}",
            *self.protection,
            *self.summary(),
            *self.appendix(is_whole),
        ]
        return "\n".join([*self.lead, f"{self.heading}:", *lines])

    def table(self) -> list[list[Any]]:
        """A header, and a row for each node with its label and its exact figures."""
        names = self.elements.names
        has_names = any(names)
        table = [[*self.elements.columns, *self.headers, *(["name"] if has_names else [])]]
        for node, *figures in self.rows():
            name = [names[node]] if has_names else []
            table.append([*self.elements.cells(node), *figures, *name])
        return table

    def csv(self) -> str:
        return csv_text([list(map(csv_cell, row)) for row in self.table()])

    def json(self) -> str:
        """The answer with all its digits. `options` and the node sets tell `verify` the problem."""
        fields = self.fields()
        fields["protected"] = []
        options = dict(self.formulation.options)
        for name, node_set in self.formulation.fields_with(Role.NODE_SET).items():
            fields[name] = node_set.references(subject_of(name, self.elements))
            del options[name]
        given = self.job.request.options.with_role(Role.NODE_VALUES, Role.DEFAULT)
        fields["options"] = options | {name: _spec(spec) for name, spec in given.items()}
        names = self.elements.names
        if any(names):
            fields["names"] = {self.graph.labels[node]: names[node] for node, *_ in self.rows()}
        return json_text(fields)


def view_of(answer: SolveAnswer | RankAnswer) -> View:
    """An answer in the view that the registry names for its problem."""
    return load(answer.job.formulation.problem_type.view)(answer)


def share(part: Number | float, whole: Number) -> str:
    """A part of a whole as a percentage, with enough digits that it never rounds to 0."""
    value = 100 * float(Fraction(part) / whole) if whole else 0.0
    return f"{value:.2f}%" if value >= 0.1 or not value else f"{as_text(float(f'{value:.2g}'))}%"


def _spec(given: Any) -> str:
    """How node values were given. A mapping or a Series has no name to record."""
    is_named = isinstance(given, str | os.PathLike | numbers.Number)
    return str(given) if is_named else "(values given in Python)"
