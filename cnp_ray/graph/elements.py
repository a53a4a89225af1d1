"""What can fail in a network: its nodes or, in `subdivision.py`, its links."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.errors import InputError
from cnp_ray.graph.model import Graph, Network, Nodes, label_index


class Elements(ABC):
    """The elements of a network that can fail: what they are called, found and shown by.

    The search deletes only nodes. So each element is a node of `graph`, and goes by its index
    there. The first nodes of `graph` are always the network's own.
    """

    noun: ClassVar[str]  # "node" or "link"
    edge_noun: ClassVar[str]  # what `edges` are called
    columns: ClassVar[tuple[str, ...]]  # that name an element in a table
    naming_advice: ClassVar[str] = ""  # for a user who has named one that does not exist

    network: Network
    graph: Graph  # the one that is searched
    indices: range  # of the elements, in `graph`
    attributes: Mapping[str, list[Any]]  # each with a value for every element
    names: Sequence[str | None]  # to show beside the labels, if there are any
    notice: str  # what was chosen, dropped or merged in reading them

    def __len__(self) -> int:
        return len(self.indices)

    @property
    @abstractmethod
    def edge_count(self) -> int:
        """The length of `edges`."""

    @abstractmethod
    def edges(self) -> Nodes:
        """The two ends of each edge that a user should see. Parallel links count singly."""

    @abstractmethod
    def find(self, references: Sequence[Any], takes_parallel: bool = False) -> list[int]:
        """The element that each reference names, or -1.

        With `takes_parallel`, two ends name all links between them. The further ones come last.
        """

    @abstractmethod
    def reference(self, element: int) -> Hashable:
        """An element as programs get it."""

    @abstractmethod
    def shown(self, node: int) -> str:
        """An element, or a node of the network, as people should see it."""

    @abstractmethod
    def cells(self, element: int) -> list[Any]:
        """What a table has for an element under `columns`."""

    @abstractmethod
    def listed(self, solution: Nodes) -> dict[str, Any]:
        """The fields `nodes`, `edges` and `edge_ids` of a result, as far as they apply."""

    def listed_for_file(self, solution: Nodes) -> dict[str, Any]:
        """`listed`, with all else that it takes to find the same elements again."""
        return self.listed(solution)

    def groupings(self, words: list[str]) -> list[Sequence[Any]]:
        """The ways in which the words of a list such as a,b,c may be references."""
        return [words]

    def indices_of(
        self, references: Iterable[Any], role: str, takes_parallel: bool = False
    ) -> NDArray[np.int32]:
        """Like `find`, for a user's list. `role` is what an error calls that list."""
        expected = f"{role} must be a list of {self.noun}s"
        if isinstance(references, str):
            raise InputError(f"{expected}, not the string {references!r}.")
        if not isinstance(references, Iterable):
            raise InputError(f"{expected}, not {references!r}.")
        wanted = list(references)
        if not wanted:
            return np.empty(0, np.int32)
        try:
            found = self.find(wanted, takes_parallel)
        except TypeError:
            raise InputError(f"{expected}, not {wanted!r:.80}.") from None
        if -1 in found:
            cause = f"{role}: {wanted[found.index(-1)]!r} is not a {self.noun} of the graph."
            raise InputError(f"{cause} {self.naming_advice}".rstrip())
        return np.array(found, np.int32)


class NodeElements(Elements):
    """A network whose nodes fail. A label may be given by its text: 7 for "7", or the reverse."""

    noun = "node"
    edge_noun = "edge"
    columns = ("node",)

    def __init__(self, graph: Graph) -> None:
        self.graph = self.network = Network.of(graph)
        self.indices = range(graph.node_count)
        self.attributes = graph.attributes
        self.names = self.network.names
        self.notice = graph.notice

    @property
    def edge_count(self) -> int:
        return self.graph.edge_count

    def edges(self) -> Nodes:
        return self.graph.edges()

    def find(self, references: Sequence[Any], takes_parallel: bool = False) -> list[int]:
        index = label_index(self.graph)
        return [index.get(label, index.get(str(label), -1)) for label in references]

    def reference(self, element: int) -> Hashable:
        return self.graph.labels[element]

    def shown(self, node: int) -> str:
        return self.network.shown(node)

    def cells(self, element: int) -> list[Any]:
        return [self.graph.labels[element]]

    def listed(self, solution: Nodes) -> dict[str, Any]:
        return {"nodes": [self.graph.labels[node] for node in solution.tolist()]}
