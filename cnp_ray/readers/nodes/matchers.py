"""How the rows of a table of values, or the keys of a mapping, are matched to nodes or links."""

from typing import Any, Protocol

import numpy as np

from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Network, label_index
from cnp_ray.graph.subdivision import LinkElements
from cnp_ray.readers.links.tables import LinkTables
from cnp_ray.readers.nodes import columns, files
from cnp_ray.readers.nodes.labels import Labels, Matches
from cnp_ray.readers.nodes.table import NodeTable
from cnp_ray.readers.source import Source


class Matcher(Protocol):
    known: Labels

    def table_of(self, source: Source, wanted: list[str]) -> NodeTable:
        """The table in a file. `wanted` are headings that it is likely to have."""

    def labelled(self, table: NodeTable, value: int | None) -> tuple[NodeTable, int]:
        """The table with its labels in one column, and the place of that column.

        `value` is the column of the values, if that is known.
        """

    def find(self, keys: list[Any]) -> tuple[Matches, Matches]:
        """The places of these keys, which may repeat, and the element that each names or -1."""


def matcher_for(elements: Elements) -> Matcher:
    if isinstance(elements, LinkElements):
        return _LinkMatcher(elements)
    return _NodeMatcher(elements.network)


class _NodeMatcher:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.known = Labels(network.labels, network.names)

    def table_of(self, source: Source, wanted: list[str]) -> NodeTable:
        return files.table_of(source, self.known, wanted)

    def labelled(self, table: NodeTable, value: int | None) -> tuple[NodeTable, int]:
        places = [place for place in range(table.width) if place != value]
        is_pair = table.width == len(places) == 2
        return table, columns.label_column(table, self.known, places, is_pair=is_pair)

    def find(self, keys: list[Any]) -> tuple[Matches, Matches]:
        index = label_index(self._network)
        exactly = np.array([index.get(key, -1) for key in keys], np.int64)
        return np.arange(len(keys)), np.where(exactly < 0, self.known.find(keys), exactly)


class _LinkMatcher:
    def __init__(self, elements: LinkElements) -> None:
        self._elements = elements
        self.known = Labels(elements.links.labels(), noun=elements.noun)

    def table_of(self, source: Source, wanted: list[str]) -> NodeTable:
        return LinkTables(self._elements).table_of(source, wanted)

    def labelled(self, table: NodeTable, value: int | None) -> tuple[NodeTable, int]:
        return LinkTables(self._elements).labelled(table)

    def find(self, keys: list[Any]) -> tuple[Matches, Matches]:
        return self._elements.links.find(keys, takes_parallel=True)
