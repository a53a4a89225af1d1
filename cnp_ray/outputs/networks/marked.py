"""The nodes and edges that a network file lists: as the user gave them, and with the answer."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np

from cnp_ray._support.text import xml_safe
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import GivenEdges
from cnp_ray.graph.subdivision import LINK_COLUMNS, LinkElements
from cnp_ray.outputs.networks.appearance import Appearance
from cnp_ray.outputs.networks.columns import Columns, unused
from cnp_ray.outputs.views.base import View
from cnp_ray.readers.links.counting import id_rank


class MarkedNetwork:
    """Ids are quoted for XML already. `edge_ids` is None if the input has none."""

    def __init__(self, view: View) -> None:
        graph = view.network
        marks = view.marks()
        edges, links = _edges_to_write(view.elements)
        of_nodes = marks.of_elements | marks.of_nodes
        of_edges = {}
        if links is not None:
            of_nodes = marks.of_nodes
            of_links = {LINK_COLUMNS[0]: view.graph.labels, **marks.of_elements}
            of_edges = {name: _by_edge(values, links) for name, values in of_links.items()}
        of_nodes = {name: values[: graph.node_count] for name, values in of_nodes.items()}
        self.nodes = Columns("n", graph.attributes, of_nodes)
        self.edges = Columns("e", edges.attributes, of_edges)
        self.ids = _distinct_ids(graph.labels)
        self.names = [
            name or label for label, name in itertools.zip_longest(graph.labels, graph.names)
        ]
        self.ends = [
            f"source={self.ids[tail]} target={self.ids[head]}"
            for tail, head in zip(edges.tails.tolist(), edges.heads.tolist(), strict=True)
        ]
        self.edge_ids = self._edge_ids(edges)
        self.is_directed = self._directions(edges)
        has_arcs = self.is_directed.any() if len(self.ends) else edges.directed
        self.direction = "directed" if has_arcs else "undirected"
        self.appearance = Appearance(view.scene, links)

    def is_exception(self, edge: int) -> bool:
        """Whether an edge is undirected among directed ones."""
        return self.direction == "directed" and not self.is_directed[edge]

    def _edge_ids(self, edges: GivenEdges) -> list[str] | None:
        """The edges' own ids, or those in a column of ids. Ids that repeat become a column."""
        given = [edges.ids.get(edge) for edge in range(len(self.ends))]
        if len(set(edges.ids.values())) < len(edges.ids):  # Gephi would drop such edges
            self.edges.add("id", given)
            return None
        if edges.ids:
            return _distinct_ids(given)
        for column in self.edges:
            texts = map(column.text, range(len(given)))
            if id_rank(column.name) == 0 and len(set(texts) - {None, ""}) == len(given):
                return _distinct_ids(column.values)
        return None

    def _directions(self, edges: GivenEdges) -> Any:
        """Whether each edge is directed. Gephi's tables say so in a column `Type`."""
        is_directed = np.full(len(self.ends), edges.directed)
        is_directed[np.asarray(edges.undirected, int)] = False
        if column := self.edges.find("type", ["string"]):
            words = np.array([str(value).lower() for value in column.values], object)
            is_directed[words == "directed"] = True
            is_directed[words == "undirected"] = False
        return is_directed


def _edges_to_write(elements: Elements) -> tuple[GivenEdges, Sequence[int] | None]:
    """The edges and, if links are deleted, the searched graph's node for each. A loop has -1."""
    edges = elements.network.given_edges
    if not isinstance(elements, LinkElements):
        if edges.lists_both_ways:
            tails, heads = elements.edges().T
            edges = GivenEdges(tails, heads, False, {})
        return edges, None
    if edges.lists_both_ways:
        tails, heads = elements.edges().T
        return GivenEdges(tails, heads, False, elements.attributes), elements.indices
    links = elements.link_of_edge
    assert links is not None
    return edges, np.where(links < 0, -1, links + elements.indices.start).tolist()


def _by_edge(values: Sequence[Any], links: Sequence[int]) -> list[Any]:
    return [None if link < 0 else values[link] for link in links]


def _distinct_ids(wanted: Iterable[Any]) -> list[str]:
    """These ids as quoted text. One that is missing, or reads like an earlier one, is made up."""
    texts = [None if one is None else xml_safe(str(one)) for one in wanted]
    taken = set(filter(None, texts))
    used = set()
    ids = []
    for place, text in enumerate(texts):
        if not text or text in used:
            text = unused(text or str(place), taken)
            taken.add(text)
        used.add(text)
        ids.append(quoteattr(text))
    return ids
