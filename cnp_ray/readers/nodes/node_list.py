"""A list of nodes or links as a file or an option gives it, and its labels in one graph."""

import contextlib
import csv
import io
import re
from dataclasses import dataclass, field
from typing import Any

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.text import spreadsheet_safe
from cnp_ray.graph.model import Graph
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.readers.links.tables import LinkTables, as_written
from cnp_ray.readers.nodes.labels import Labels
from cnp_ray.readers.nodes.listed import Notify, listed_cells, split_lines
from cnp_ray.readers.nodes.marks import LINK_COLUMNS, RANK, WORTH
from cnp_ray.readers.source import Source

ANSWER_HEADER = re.compile(rf"(node|{','.join(LINK_COLUMNS)}),({RANK}|{WORTH})\b".encode())


@dataclass(frozen=True)
class NodeList:
    """What a file of nodes or links holds: labels, a table, or an answer of `solve` or `rank`."""

    # References, or a line of them, or a file. The last two can be split only once the graph is
    # known.
    content: list[Any] | str | Source
    facts: dict[str, str] = field(default_factory=dict)  # such as its "objective" or "instance"
    is_ranking: bool = False
    options: dict[str, str] = field(default_factory=dict)  # the problem, if an answer file says
    protected: "NodeList | None" = None  # None if the file does not say
    column: str | None = None
    sources: "NodeList | None" = None
    noun: str | None = None  # "node" or "link", if the file says what it lists

    def labels(self, graph: Graph, notify: Notify, takes_parallel: bool = False) -> list[str]:
        """The listed labels as text. One that the graph lacks is given as the file has it.

        With `takes_parallel`, two ends name all links between them.
        """
        if self.noun not in (None, graph._noun):
            advice = f"{'Give' if self.noun == 'link' else 'Leave out'} {option('delete', 'edges')}"
            raise InputError(f"The file lists {self.noun}s, not {graph._noun}s. {advice}.")
        cells = self.content
        if isinstance(cells, Source) and not self.column:
            cells = cells if (exact := _as_written(cells, graph)) is None else exact
        if isinstance(graph, Subdivision):
            return self._link_labels(cells, graph, notify, takes_parallel)
        known = Labels(graph.labels, graph._names)
        if isinstance(cells, Source):
            cells = listed_cells(cells, self.column, known, notify)
        elif isinstance(cells, str):
            cells = split_lines([cells], known)
        texts = list(map(str, cells))
        found = zip(texts, known.find(texts).tolist(), strict=True)
        own = set(map(str, graph.labels))
        return [
            cell if node < 0 or cell in own else str(graph.labels[node]) for cell, node in found
        ]

    def _link_labels(
        self, cells: Any, graph: Subdivision, notify: Notify, takes_parallel: bool
    ) -> list[str]:
        if isinstance(cells, Source):
            cells = LinkTables(graph).listed(cells, self.column, notify)
        elif isinstance(cells, str):
            cells = list(filter(None, map(str.strip, cells.split(","))))
        return [
            graph.links.label(link) if link >= 0 else str(as_written(cells[place]))
            for place, link in zip(*graph.links.find(cells, takes_parallel), strict=True)
        ]


def _as_written(source: Source, graph: Graph) -> list[str] | None:
    """The labels in a CSV file that `solve` or `rank` wrote, with every blank and line break.

    None if it is no such file, or if it has been changed.
    """
    if not ANSWER_HEADER.match(source.raw):
        return None
    texts = [str(graph.labels[node]) for node in graph._candidates]
    written = {
        spreadsheet_safe(text).encode(errors="backslashreplace").decode(): text for text in texts
    }
    with contextlib.suppress(csv.Error, UnicodeError, LookupError):
        header, *rows = csv.reader(io.StringIO(source.raw.decode(), newline=""))
        place = header.index(RANK) if RANK in header else None
        if place is None or all(row[place] == str(at) for at, row in enumerate(rows, 1)):
            return [written[row[0]] for row in rows]
    return None
