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
from cnp_ray.answers.listing import listed
from cnp_ray.answers.request import Job
from cnp_ray.graph.model import Nodes
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.outputs.drawing.scene import Scene
from cnp_ray.outputs.encoding import csv_cell, json_text
from cnp_ray.problems.registry import Role
from cnp_ray.readers.nodes.marks import LINK_COLUMNS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ROWS_SHOWN = 20
_NAMES_SHOWN = 10

_TERMS = (
    "Two nodes are a connected pair if a path joins them, and a component is a piece of the "
    "network in which all nodes are so connected. Edges count both ways, whatever their weights."
)
_WEIGHTS = " Nodes have weights here, and a pair counts the product of its two."


# By title: what the rows are, the headers after that, and rows that each begin with a node.
Tables = dict[str, tuple[str, list[str], list[tuple[Any, ...]]]]


class Picture(NamedTuple):
    figure: "Figure"
    caption: str


class Marks(NamedTuple):
    """Attributes by name, each with a value for every node of the searched graph."""

    of_candidates: dict[str, list[Any]]  # for what may be deleted: the nodes, or the links
    of_nodes: dict[str, list[Any]]  # for the network's own nodes


class View(ABC):
    """An answer in the terms that all outputs share: findings, a table, and a picture.

    The table's rows are nodes of the searched graph, which may stand for links.
    """

    caveat: str  # what the answer does not claim
    interrupted: bool
    deletions: Nodes  # in the order of the table
    is_searched = True  # False if the user gave the nodes
    is_order = False  # True if each number of first deletions is an answer too

    def __init__(self, job: Job) -> None:
        self.job, self.graph, self.formulation = job, job.graph, job.formulation
        self.network, self.noun = job.graph._network, job.formulation.noun
        protected = job.formulation.protected
        self.protected = protected.nodes.tolist() if protected else []

    @property
    @abstractmethod
    def title(self) -> str: ...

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
        names = ", ".join(printable(self.graph._shown(node)) for node in nodes[:_NAMES_SHOWN])
        return (
            f"{names} and {len(nodes) - _NAMES_SHOWN:,} more"
            if len(nodes) > _NAMES_SHOWN
            else names
        )

    @property
    def protection(self) -> list[str]:
        """A sentence that names the protected nodes or links, if there are any."""
        return [f"Protected from deletion: {self.named(self.protected)}."] if self.protected else []

    @property
    def size(self) -> str:
        edges = counted(self.graph._shown_edge_count, "link" if self.formulation.delete else "edge")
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
        return _TERMS + _WEIGHTS if self.formulation.weight else _TERMS

    def further_tables(self) -> Tables:
        """The page's other tables."""
        return {}

    def appendix(self, is_whole: bool) -> list[str]:
        """The lines at the end on a terminal."""
        return []

    def text(self, is_whole: bool) -> str:
        """The answer for a terminal. `is_whole` lists every node, however many there are."""
        rows = list(self.rows(None if is_whole else ROWS_SHOWN))
        cells = [["" if value is None else shown(value) for value in row[1:]] for row in rows]
        labels = [printable(self.graph._shown(row[0])) for row in rows]
        if len(self.headers) > 1 and rows:
            cells, labels = [list(self.headers), *cells], [self.noun, *labels]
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
        graph, names = self.graph, self.graph._names if any(self.graph._names) else None

        def cells(node: int, *figures: Any) -> list[Any]:
            link = node - self.network.node_count
            ends = graph.links.end_labels(link) if isinstance(graph, Subdivision) else ()
            return [
                graph.labels[node],
                *ends,
                *figures,
                *([names[node]] if names else []),
            ]

        naming = LINK_COLUMNS if self.formulation.delete else ["node"]
        header = [*naming, *self.headers, *(["name"] if names else [])]
        return [header, *(cells(*row) for row in self.rows())]

    def csv(self) -> str:
        return csv_text([list(map(csv_cell, row)) for row in self.table()])

    def listing(self, solution: Nodes) -> dict[str, Any]:
        """The JSON fields that list a solution. Parallel links without ids need their numbers."""
        fields, graph = listed(self.graph, solution), self.graph
        if isinstance(graph, Subdivision) and not graph.links.ids:
            numbers = graph.links.parallel_numbers[solution - self.network.node_count]
            fields |= {"parallel": numbers.tolist()} if numbers.any() else {}
        return fields

    def json(self) -> str:
        """The answer with all its digits. `options` and the node sets tell `verify` the problem."""
        graph, sets = self.graph, self.formulation.fields_with(Role.NODE_SET)
        options = {
            name: text for name, text in self.formulation.options.items() if name not in sets
        }
        given = self.job.request.options.with_role(Role.NODE_VALUES, Role.DEFAULT)
        fields = self.fields() | {"protected": list(map(graph._reference, self.protected))}
        fields["options"] = options | {name: _spec(spec) for name, spec in given.items()}
        if any(graph._names):
            fields["names"] = {graph.labels[node]: graph._names[node] for node, *_ in self.rows()}
        return json_text(fields)


def share(part: Number | float, whole: Number) -> str:
    """A part of a whole as a percentage, with enough digits that it never rounds to 0."""
    value = 100 * float(Fraction(part) / whole) if whole else 0.0
    return f"{value:.2f}%" if value >= 0.1 or not value else f"{as_text(float(f'{value:.2g}'))}%"


def _spec(given: Any) -> str:
    """How node values were given. A mapping or a Series has no name to record."""
    is_named = isinstance(given, str | os.PathLike | numbers.Number)
    return str(given) if is_named else "(values given in Python)"
