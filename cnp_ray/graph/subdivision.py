"""Turns the deletion of links into the deletion of nodes, by putting a node on every link.

The formulations and the search see only the subdivided graph. Its first nodes are the network's
own, which may not be deleted. The others stand for the links, and weigh nothing.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from cnp_ray.graph.link_names import LinkNames, NodeAndLinkLabels
from cnp_ray.graph.model import Graph, Nodes, build_graph


def link_ends(graph: Graph, first_link: int) -> Nodes:
    """The two ends of each link of a subdivided graph, with one row for each link."""
    return graph.indices[graph.indptr[first_link] :].reshape(-1, 2)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Subdivision(Graph):
    """A network with a node on each link. Link i is the node `network.node_count + i`."""

    _noun: ClassVar[str] = "link"

    network: Graph
    links: LinkNames
    link_attributes: Mapping[str, list[Any]] = field(default_factory=dict)
    link_of_edge: Nodes | None = None  # for each of the network's given edges; -1 for a loop

    @classmethod
    def of(cls, network: Graph, links: LinkNames, **fields: Any) -> "Subdivision":
        first, count = network.node_count, len(links)
        graph = build_graph(
            range(first + count), links.ends.ravel(), np.repeat(first + np.arange(count), 2)
        )
        labels = NodeAndLinkLabels(network.labels, links)
        return cls(graph.indptr, graph.indices, labels, network=network, links=links, **fields)

    @classmethod
    def restored(cls, graph: Graph, node_count: int) -> "Subdivision":
        """The subdivision whose structure and labels were stored as a plain graph."""
        ends = link_ends(graph, node_count)
        network = build_graph(graph.labels[:node_count], ends[:, 0], ends[:, 1])
        ids = list(map(str, graph.labels[node_count:]))
        return cls.of(network, LinkNames(network, ends, ids))

    @property
    def _network(self) -> Graph:
        return self.network

    @property
    def _candidates(self) -> range:
        return range(self.network.node_count, self.node_count)

    @property
    def _shown_edge_count(self) -> int:
        return len(self.links)

    def _find(self, references: Sequence[Any], takes_parallel: bool = False) -> list[int]:
        links = self.links.find(references, takes_parallel)[1]
        return np.where(links < 0, -1, links + self.network.node_count).tolist()

    def _reference(self, node: int) -> Hashable:
        return self.links.reference(node - self.network.node_count)

    def _shown(self, node: int) -> str:
        link = node - self.network.node_count
        return self.network._shown(node) if link < 0 else self.links.shown(link)
