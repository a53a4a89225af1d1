"""A graph as a source gives it, before it is made simple and undirected."""

from array import array
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import counted
from cnp_ray.graph.attributes import Attributes
from cnp_ray.graph.model import (
    GivenEdges,
    Network,
    SourceDetails,
    build_graph,
    sorted_distinct,
)
from cnp_ray.readers.options import MAX_EDGES, MAX_NODES
from cnp_ray.readers.plausibility import signs_of_misreading


@dataclass
class Draft:
    labels: Sequence[Hashable] = ()
    tails: Any = field(default_factory=lambda: array("i"))
    heads: Any = field(default_factory=lambda: array("i"))
    directed: bool = False
    undirected_edges: Any = field(default_factory=lambda: array("i"))  # even if `directed` is set
    weighted: bool = False
    lists_both_ways: bool = False  # the format names each edge at both ends
    lists_once: bool = False  # the format has one entry for each pipe or line
    is_guessed: bool = False  # the reader had to work out which cells are the edges' ends
    notes: list[str] = field(default_factory=list)
    attributes: dict[str, dict[int, Any]] = field(default_factory=dict)  # by name, then node
    attribute_defaults: dict[str, Any] = field(default_factory=dict)
    edge_attributes: dict[str, dict[int, Any]] = field(default_factory=dict)
    edge_defaults: dict[str, Any] = field(default_factory=dict)
    edge_ids: dict[int, str] = field(default_factory=dict)
    ids: Sequence[str] = ()  # in a format that has them beside its labels
    names: Sequence[str | None] = ()  # to show beside the labels
    left_out: Sequence[str] = ()  # labels of the source that a table of nodes must not bring back

    def add_edge(self, tail: int, head: int) -> None:
        self.tails.append(tail)
        self.heads.append(head)

    def direct_last_edge(self, is_directed: bool) -> None:
        """For a format in which some edges may have a direction and others none."""
        self.directed |= is_directed
        if not is_directed:
            self.undirected_edges.append(len(self.tails) - 1)

    def describe(self, node: int, values: Mapping[Any, Any]) -> None:
        """Add attributes to a node. If it has one of the same name already, that one stays."""
        for name, value in values.items():
            if value is not None:
                self.attributes.setdefault(str(name), {}).setdefault(node, value)

    def describe_last_edge(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            self.edge_attributes.setdefault(name, {})[len(self.tails) - 1] = value

    def add_numbered_nodes(self, node_count: int) -> None:
        """Add the isolated nodes that a declared count implies, if nodes are numbered."""
        present = set(self.labels)
        first = int("0" not in self.labels[:1])
        if len(present) < node_count:
            absent = [name for name in numbered(node_count, first) if name not in present]
            if len(present) + len(absent) == node_count:
                self.labels = [*self.labels, *absent]

    def finish(self, keeps_edges: bool = False) -> Network:
        if len(self.labels) > MAX_NODES or len(self.tails) > MAX_EDGES:
            raise InputError(
                f"The graph is over the limits of {MAX_NODES:,} nodes and {MAX_EDGES:,} edges."
            )
        graph = build_graph(self.labels, self.tails, self.heads)
        loops = int(np.count_nonzero(np.asarray(self.tails) == np.asarray(self.heads)))
        proper = len(self.tails) - loops
        repeats = proper - graph.edge_count
        one_way = 0
        if self.lists_both_ways:
            repeats, one_way = self._repeats_and_one_way_edges(proper, graph.edge_count)
        dropped = f"dropped {counted(loops, 'self-loop')}" if loops else ""
        others = [*self.notes, signs_of_misreading(graph) if self.is_guessed else ""]
        changes = [
            "ignored edge directions" if self.directed or one_way else "",
            "ignored edge weights or attributes" if self.weighted else "",
            dropped,
            f"merged {counted(repeats, 'repeated edge')}" if repeats else "",
            *others,
        ]
        notice = "; ".join(change for change in changes if change)
        unnamed = [None] * (len(self.labels) - len(self.names))
        details = SourceDetails(
            names=[*self.names, *unnamed] if self.names else (),
            given_edges=self._given_edges([dropped, *others]) if keeps_edges else None,
        )
        attributes = Attributes(graph.node_count, self.attributes, self.attribute_defaults)
        return Network.described(graph, f"{notice}." if notice else "", attributes, details)

    def _given_edges(self, notes: list[str]) -> GivenEdges:
        return GivenEdges(
            np.asarray(self.tails, np.int32),
            np.asarray(self.heads, np.int32),
            self.directed,
            Attributes(len(self.tails), self.edge_attributes, self.edge_defaults),
            self.edge_ids,
            self.lists_both_ways,
            self.lists_once,
            list(filter(None, notes)),
            self.undirected_edges if self.directed else (),
        )

    def _repeats_and_one_way_edges(self, arc_count: int, edge_count: int) -> tuple[int, int]:
        tails = np.asarray(self.tails, np.int64)
        heads = np.asarray(self.heads, np.int64)
        distinct = len(sorted_distinct((tails << 32 | heads)[tails != heads]))
        return arc_count - distinct, 2 * edge_count - distinct


def numbered(node_count: int, first: int) -> list[str]:
    return list(map(str, range(first, node_count + first)))


def display_labels(draft: Draft, ids: Sequence[str], names: Sequence[str | None]) -> list[str]:
    """The nodes' display names if these tell them apart, else their ids."""
    labels = [name or node_id for node_id, name in zip(ids, names, strict=True)]
    repeated = next((label for label, uses in Counter(labels).items() if uses > 1), None)
    if repeated is None:
        return labels
    draft.notes.append(f"named nodes by their ids, as labels such as {repeated!r} repeat")
    return list(ids)


def typed(text: str, kind: str = "number") -> Any:
    """Text as a value of the GraphML or GEXF type `kind`. What does not fit its type stays text."""
    if kind == "boolean":
        return {"true": True, "1": True, "false": False, "0": False}.get(text.lower(), text)
    for convert, kinds in [(int, ("int", "integer", "long")), (float, ("float", "double"))]:
        if kind in (*kinds, "number") and "_" not in text:
            try:
                return convert(text)
            except ValueError:
                continue
    return text
