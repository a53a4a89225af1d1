"""What deleting nodes or links does to a network, in NetworkX, for the independent check.

Links are edges of a multigraph here, so the check does not rest on the subdivision.
"""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import networkx as nx

from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Graph
from cnp_ray.graph.subdivision import LinkElements


class NodeDeletions:
    """Nodes go by the text of their labels. `candidates` are all that could be deleted."""

    noun = "node"

    def __init__(self, graph: Graph) -> None:
        labels = [str(label) for label in graph.labels]
        self.network: Any = nx.Graph()
        self.network.add_nodes_from(labels)
        self.network.add_edges_from((labels[u], labels[v]) for u, v in graph.edges().tolist())
        self.candidates: dict[str, Any] = dict.fromkeys(labels)

    def edges_of(self, deleted: Sequence[str]) -> list[Any]:
        return list(self.network.edges(deleted))

    def nodes_of(self, deleted: Sequence[str]) -> set[str]:
        return set(deleted)

    @contextlib.contextmanager
    def isolating(self, deleted: Sequence[str]) -> Iterator[Any]:
        """The network without the edges that this deletion ends, for the length of the block."""
        edges = self.edges_of(deleted)
        self.network.remove_edges_from(edges)  # far quicker than a copy or a filtered view
        yield self.network
        self.network.add_edges_from(edges)

    def components(self, deleted: Sequence[str]) -> list[set[str]]:
        """The components that this deletion leaves."""
        with self.isolating(deleted) as rest:
            components = list(nx.connected_components(rest))
            gone = self.nodes_of(deleted)
        return [component for component in components if gone.isdisjoint(component)]

    def joined_by(self, candidate: str) -> list[str]:
        """The nodes that a candidate joins when it comes back, as far as they are there."""
        return [candidate, *self.network[candidate]]


class LinkDeletions(NodeDeletions):
    noun = "link"

    def __init__(self, elements: LinkElements) -> None:
        labels = [str(label) for label in elements.network.labels]
        links = elements.links
        ends = zip(links.labels(), links.ends.tolist(), strict=True)
        self.candidates = {link: (labels[u], labels[v], link) for link, (u, v) in ends}
        self.network = nx.MultiGraph()
        self.network.add_nodes_from(labels)
        self.network.add_edges_from(self.candidates.values())

    def edges_of(self, deleted: Sequence[str]) -> list[Any]:
        return [self.candidates[link] for link in set(deleted)]

    def nodes_of(self, deleted: Sequence[str]) -> set[str]:
        return set()

    def joined_by(self, candidate: str) -> list[str]:
        return list(self.candidates[candidate][:2])


def deletions_of(elements: Elements) -> NodeDeletions:
    if isinstance(elements, LinkElements):
        return LinkDeletions(elements)
    return NodeDeletions(elements.network)
