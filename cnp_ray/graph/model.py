"""A simple undirected graph in compressed sparse row form, with the user's labels."""

import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray._support.errors import InputError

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

    _noun: ClassVar[str] = "node"  # what a solution on this graph deletes

    indptr: NDArray[np.int32]
    indices: NDArray[np.int32]
    labels: Sequence[Hashable]
    notice: str = ""
    attributes: Mapping[str, list[Any]] = field(default_factory=dict)
    _given_edges: GivenEdges | None = field(default=None, kw_only=True)
    _names: Sequence[str | None] = field(default=(), kw_only=True)  # to show beside the labels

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

    def _edges_as_given(self) -> GivenEdges:
        """The edges as the source has them if they were kept, and else each edge once."""
        if self._given_edges is not None:
            return self._given_edges
        tails, heads = self.edges().T
        return GivenEdges(tails, heads, False, {}, lists_once=True)

    # A `Subdivision`, whose solutions are links, overrides the next six.

    @property
    def _network(self) -> "Graph":
        """The graph as its user knows it."""
        return self

    @property
    def _candidates(self) -> range:
        """The nodes of which solutions consist."""
        return range(self.node_count)

    @property
    def _shown_edge_count(self) -> int:
        """The number of edges that its user should be told."""
        return self.edge_count

    def _find(self, references: Sequence[Any], takes_parallel: bool = False) -> list[int]:
        """The candidate that each reference names, or -1. `takes_parallel` is for links."""
        index = label_index(self)
        return [index.get(label, index.get(str(label), -1)) for label in references]

    def _reference(self, node: int) -> Hashable:
        """A candidate as programs get it."""
        return self.labels[node]

    def _shown(self, node: int) -> str:
        """A node as people should see it: its label, after any name that it has."""
        label, name = str(self.labels[node]), self._names[node] if self._names else None
        return f"{name} ({label})" if name and name != label else label

    def _unlabelled(self) -> "Graph":
        """The structure alone, with each node's index as its label."""
        return Graph(self.indptr, self.indices, range(self.node_count))


def build_graph(labels: Sequence[Hashable], tails: ArrayLike, heads: ArrayLike) -> Graph:
    """The simple undirected graph on these pairs of node indices."""
    node_count = len(labels)
    first, second = np.asarray(tails, np.int64), np.asarray(heads, np.int64)
    proper = first != second
    first, second = first[proper], second[proper]
    arcs = np.concatenate([first << 32 | second, second << 32 | first])
    del first, second
    arcs = sorted_distinct(arcs)
    indptr = np.searchsorted(arcs, np.arange(node_count + 1, dtype=np.int64) << 32)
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


def indices_of(
    graph: Graph, labels: Iterable[Hashable], role: str, takes_parallel: bool = False
) -> NDArray[np.int32]:
    """The nodes with these labels. A label may be given by its text: 7 for "7", or the reverse.

    In a subdivision these are links. With `takes_parallel`, two ends name all links between them.
    """
    noun = graph._noun
    if isinstance(labels, str):
        raise InputError(f"{role} must be a list of {noun}s, not the string {labels!r}.")
    if not isinstance(labels, Iterable):
        raise InputError(f"{role} must be a list of {noun}s, not {labels!r}.")
    wanted = list(labels)
    if not wanted:
        return np.empty(0, np.int32)
    try:
        found = graph._find(wanted, takes_parallel)
    except TypeError:
        raise InputError(f"{role} must be a list of {noun}s, not {wanted!r:.80}.") from None
    if -1 in found:
        advice = "" if graph._network is graph else " Give its id, or its two ends as in a:b."
        unknown = wanted[found.index(-1)]
        raise InputError(f"{role}: {unknown!r} is not a {noun} of the graph.{advice}")
    return np.array(found, np.int32)
