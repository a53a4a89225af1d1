"""A list of nodes or links as a file or an option gives it, and its labels in one graph."""

import contextlib
import csv
import io
import re
from dataclasses import dataclass, field
from typing import Any

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.progress import Notify
from cnp_ray._support.text import spreadsheet_safe
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Network
from cnp_ray.graph.subdivision import LINK_COLUMNS, LinkElements
from cnp_ray.readers.links.tables import LinkTables, as_written
from cnp_ray.readers.nodes.labels import Labels
from cnp_ray.readers.nodes.listed import listed_cells, split_lines
from cnp_ray.readers.nodes.marks import RANK, WORTH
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
    # Such as "protected" and "sources", as far as the file says what they are.
    node_sets: "dict[str, NodeList]" = field(default_factory=dict)
    column: str | None = None
    noun: str | None = None  # "node" or "link", if the file says what it lists

    def labels(self, elements: Elements, notify: Notify, takes_parallel: bool = False) -> list[str]:
        """The listed labels as text. One that the graph lacks is given as the file has it.

        With `takes_parallel`, two ends name all links between them.
        """
        if self.noun not in (None, elements.noun):
            remedy = "Give" if self.noun == "link" else "Leave out"
            raise InputError(
                f"The file lists {self.noun}s, not {elements.noun}s. "
                f"{remedy} {option('delete', 'edges')}."
            )
        cells = self.content
        if isinstance(cells, Source) and not self.column:
            written = _as_written(cells, elements)
            if written is not None:
                cells = written
        if isinstance(elements, LinkElements):
            return self._link_labels(cells, elements, notify, takes_parallel)
        return self._node_labels(cells, elements.network, notify)

    def _node_labels(self, cells: Any, network: Network, notify: Notify) -> list[str]:
        known = Labels(network.labels, network.names)
        if isinstance(cells, Source):
            cells = listed_cells(cells, self.column, known, notify)
        elif isinstance(cells, str):
            cells = split_lines([cells], known)
        texts = list(map(str, cells))
        labels = set(map(str, network.labels))
        return [
            text if node < 0 or text in labels else str(network.labels[node])
            for text, node in zip(texts, known.find(texts).tolist(), strict=True)
        ]

    def _link_labels(
        self, cells: Any, elements: LinkElements, notify: Notify, takes_parallel: bool
    ) -> list[str]:
        if isinstance(cells, Source):
            cells = LinkTables(elements).listed(cells, self.column, notify)
        elif isinstance(cells, str):
            cells = list(filter(None, map(str.strip, cells.split(","))))
        return [
            elements.links.label(link) if link >= 0 else str(as_written(cells[place]))
            for place, link in zip(*elements.links.find(cells, takes_parallel), strict=True)
        ]


def _as_written(source: Source, elements: Elements) -> list[str] | None:
    """The labels in a CSV file that `solve` or `rank` wrote, with every blank and line break.

    None if it is no such file, or if it has been changed.
    """
    if not ANSWER_HEADER.match(source.raw):
        return None
    texts = [str(elements.graph.labels[element]) for element in elements.indices]
    written = {
        spreadsheet_safe(text).encode(errors="backslashreplace").decode(): text for text in texts
    }
    with contextlib.suppress(csv.Error, UnicodeError, LookupError):
        header, *rows = csv.reader(io.StringIO(source.raw.decode(), newline=""))
        place = header.index(RANK) if RANK in header else None
        if place is None or all(row[place] == str(at) for at, row in enumerate(rows, 1)):
            return [written[row[0]] for row in rows]
    return None
