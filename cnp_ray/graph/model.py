"""A simple undirected graph in compressed sparse row form, with the user's labels."""

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Nodes = NDArray[np.integer[Any]]


class GivenEdges(NamedTuple):
    """The edges as the source has them, with their direction, loops and repeats."""

    tails: Nodes
    heads: Nodes
    directed: bool
    attributes: Mapping[str, list[Any]]
    ids: Mapping[int, str] = {}  # by edge, in a format that has a place of its own for them
    lists_both_ways: bool = False  # the format names each edge at both ends
    lists_once: bool = False  # the format has one entry for each pipe or line
    notes: Sequence[str] = ()  # those parts of the graph's notice that hold for its links too
    undirected: Sequence[int] = ()  # the edges that have no direction, even if `directed` is set


class SourceDetails(NamedTuple):
    """What a source says beyond the documented fields of a `Graph`. `Network` gives access."""

    names: Sequence[str | None] = ()
    given_edges: GivenEdges | None = None  # None if they were not kept


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple undirected graph, which cannot be changed. `read_graph` makes one.

    Nodes are numbered from 0. The neighbours of node ``i`` are
    ``indices[indptr[i]:indptr[i + 1]]``, as in SciPy's compressed sparse rows.

    Parameters
    ----------
    indptr : numpy.ndarray of int32
        Where each node's neighbours begin in `indices`, and at last their total number.
    indices : numpy.ndarray of int32
        The neighbours of each node in turn, sorted and distinct.
    labels : sequence
        The distinct name of each node.
    notice : str, optional
        What was chosen, dropped or merged to make the source simple and undirected.
    attributes : mapping, optional
        ``attributes[name][i]`` is what the source says of node ``i`` under that name, or None.

    Examples
    --------
    >>> import cnp_ray
    >>> graph = cnp_ray.read_graph([("a", "b"), ("b", "c")])
    >>> graph, list(graph.labels)
    (Graph(3 nodes, 2 edges), ['a', 'b', 'c'])
    >>> graph.indices[graph.indptr[1] : graph.indptr[2]].tolist()
    [0, 2]
    """

    indptr: NDArray[np.int32]
    indices: NDArray[np.int32]
    labels: Sequence[Hashable]
    notice: str = ""
    attributes: Mapping[str, list[Any]] = field(default_factory=dict)
    _details: SourceDetails = field(default_factory=SourceDetails, kw_only=True)

    def __post_init__(self) -> None:
        self.indptr.setflags(write=False)
        self.indices.setflags(write=False)

    def __repr__(self) -> str:
        return f"Graph({self.node_count} nodes, {self.edge_count} edges)"

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.indptr) - 1

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return len(self.indices) // 2

    @cached_property
    def fingerprint(self) -> str:
        """The SHA-256 of the structure in node order. Labels play no part in it."""
        digest = hashlib.sha256(self.indptr.astype("<i4").tobytes())
        digest.update(self.indices.astype("<i4").tobytes())
        return digest.hexdigest()

    def edges(self) -> NDArray[np.int32]:
        """List the edges.

        Returns
        -------
        numpy.ndarray of int32
            Each edge once, as a row of two node numbers, the smaller first.
        """
        tails = np.repeat(np.arange(self.node_count, dtype=np.int32), np.diff(self.indptr))
        forward = tails < self.indices
        return np.column_stack([tails[forward], self.indices[forward]])


class Network(Graph):
    """A user's graph as the package sees it: with its nodes' names and its edges as given."""

    @classmethod
    def of(cls, graph: Graph) -> "Network":
        return graph if isinstance(graph, Network) else cls(**_fields_of(graph))

    @classmethod
    def described(
        cls, graph: Graph, notice: str, attributes: Mapping[str, list[Any]], details: SourceDetails
    ) -> "Network":
        """The structure and labels of `graph`, with what its source says about it."""
        return cls(graph.indptr, graph.indices, graph.labels, notice, attributes, _details=details)

    def public(self) -> Graph:
        """This network as users get it. `Network.of` brings it back whole."""
        return Graph(**_fields_of(self))

    @property
    def names(self) -> Sequence[str | None]:
        """A name for each node, to show beside its label. Empty if the source has none."""
        return self._details.names

    @property
    def given_edges(self) -> GivenEdges:
        """The edges as the source has them if they were kept, and else each edge once."""
        if self._details.given_edges is not None:
            return self._details.given_edges
        tails, heads = self.edges().T
        return GivenEdges(tails, heads, False, {}, lists_once=True)

    def shown(self, node: int) -> str:
        """A node as people should see it: its label, after any name that it has."""
        label = str(self.labels[node])
        name = self.names[node] if self.names else None
        return f"{name} ({label})" if name and name != label else label


def _fields_of(graph: Graph) -> dict[str, Any]:
    return {one.name: getattr(graph, one.name) for one in fields(Graph)}


def unlabelled(graph: Graph) -> Graph:
    """The structure alone, with each node's index as its label."""
    return Graph(graph.indptr, graph.indices, range(graph.node_count))


def build_graph(labels: Sequence[Hashable], tails: ArrayLike, heads: ArrayLike) -> Graph:
    """The simple undirected graph on these pairs of node indices."""
    first = np.asarray(tails, np.int64)
    second = np.asarray(heads, np.int64)
    is_proper = first != second
    first = first[is_proper]
    second = second[is_proper]
    arcs = np.concatenate([first << 32 | second, second << 32 | first])
    del first, second
    arcs = sorted_distinct(arcs)
    indptr = np.searchsorted(arcs, np.arange(len(labels) + 1, dtype=np.int64) << 32)
    return Graph(indptr.astype(np.int32), arcs.astype(np.int32), labels)


def sorted_distinct(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """`np.unique`, several times faster on millions of values; sorts its argument in place."""
    values.sort()
    is_new = np.ones(len(values), bool)
    is_new[1:] = values[1:] != values[:-1]
    return values[is_new]


def arcs_from(start: Nodes, neighbour: Nodes, nodes: Nodes) -> tuple[NDArray[np.int64], Nodes]:
    """For each edge at these nodes: its node's place in `nodes`, and its other end."""
    first = start[nodes].astype(np.int64)
    degree = start[nodes + 1] - first
    places = np.repeat(np.arange(len(nodes)), degree)
    return places, neighbour[np.arange(len(places)) + (first - np.cumsum(degree) + degree)[places]]


def label_index(graph: Graph) -> dict[Hashable, int]:
    """Each node under its label, and under that label's text."""
    index: dict[Hashable, int] = {str(label): i for i, label in enumerate(graph.labels)}
    index.update((label, i) for i, label in enumerate(graph.labels))
    return index
