"""Turns the deletion of links into the deletion of nodes, by putting a node on every link.

The formulations and the search see only the subdivided graph. Its first nodes are the network's
own, which may not be deleted. The others stand for the links, and weigh nothing.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from cnp_ray.graph.elements import Elements, NodeElements
from cnp_ray.graph.link_names import LinkNames, NodeAndLinkLabels
from cnp_ray.graph.model import Graph, Network, Nodes, build_graph

LINK_COLUMNS = ("link", "from", "to")


class LinkElements(Elements):
    """A network whose links fail. `graph` is its subdivision.

    `link_of_edge` has the link of each of the network's given edges, and -1 for a loop.
    """

    noun = edge_noun = "link"
    columns = LINK_COLUMNS
    naming_advice = "Give its id, or its two ends as in a:b."
    names = ()

    def __init__(
        self,
        links: LinkNames,
        notice: str = "",
        attributes: Mapping[str, list[Any]] | None = None,
        link_of_edge: Nodes | None = None,
    ) -> None:
        self.links = links
        self.notice = notice
        self.attributes = attributes or {}
        self.link_of_edge = link_of_edge
        self.network = links.network
        first = self.network.node_count
        self.indices = range(first, first + len(links))
        labels = NodeAndLinkLabels(self.network.labels, links)
        middles = first + np.arange(len(links))
        self.graph = build_graph(labels, links.ends.ravel(), np.repeat(middles, 2))

    @property
    def edge_count(self) -> int:
        return len(self.links)

    def edges(self) -> Nodes:
        return self.links.ends

    def find(self, references: Sequence[Any], takes_parallel: bool = False) -> list[int]:
        _, links = self.links.find(references, takes_parallel)
        return np.where(links < 0, -1, links + self.indices.start).tolist()

    def reference(self, element: int) -> Hashable:
        return self.links.reference(element - self.indices.start)

    def shown(self, node: int) -> str:
        link = node - self.indices.start
        return self.network.shown(node) if link < 0 else self.links.shown(link)

    def cells(self, element: int) -> list[Any]:
        link = element - self.indices.start
        return [self.links.label(link), *self.links.end_labels(link)]

    def listed(self, solution: Nodes) -> dict[str, Any]:
        links = (solution - self.indices.start).tolist()
        fields: dict[str, Any] = {"nodes": [], "edges": list(map(self.links.end_labels, links))}
        if self.links.ids:
            fields["edge_ids"] = list(map(self.links.label, links))
        return fields

    def listed_for_file(self, solution: Nodes) -> dict[str, Any]:
        fields = self.listed(solution)
        numbers = self.links.parallel_numbers[solution - self.indices.start]
        if numbers.any() and not self.links.ids:
            fields["parallel"] = numbers.tolist()
        return fields

    def groupings(self, words: list[str]) -> list[Sequence[Any]]:
        if len(words) % 2:
            return [words]
        return [words, list(zip(words[::2], words[1::2], strict=True))]


def link_ends(graph: Graph, first_link: int) -> Nodes:
    """The two ends of each link of a subdivided graph, with one row for each link."""
    return graph.indices[graph.indptr[first_link] :].reshape(-1, 2)


def restored_elements(graph: Graph, first_link: int) -> Elements:
    """The elements of which only the searched graph was kept. `first_link` is 0 for nodes."""
    if not first_link:
        return NodeElements(graph)
    ends = link_ends(graph, first_link)
    network = build_graph(graph.labels[:first_link], ends[:, 0], ends[:, 1])
    ids = list(map(str, graph.labels[first_link:]))
    return LinkElements(LinkNames(Network.of(network), ends, ids))
