"""For formats that declare nodes by id, with optional display labels: GML, GraphML, JSON, ..."""

from collections.abc import Mapping
from typing import Any

from cnp_ray._support.errors import option
from cnp_ray._support.text import counted
from cnp_ray.readers.draft import Draft, display_labels
from cnp_ray.readers.source import Source


class DeclaredGraph:
    """Collects nodes by id and the edges between them, in any order."""

    def __init__(self, source: Source) -> None:
        self.draft = Draft()
        self._source = source
        self._index: dict[str, int] = {}
        self._names: dict[str, str | None] = {}
        self._graph_count = self._skipped = 0
        self._has_last_edge = False  # not before the first, nor after a skipped one

    def open_graph(self, line: int | None) -> None:
        self._graph_count += 1
        if self._graph_count > 1:
            raise self._source.error("a second graph starts here; keep one a file.", line)

    def add_node(self, node_id: str | None, name: str | None, line: int | None) -> None:
        if node_id is None:
            raise self._source.error("a node has no id.", line)
        if node_id in self._names:
            raise self._source.error(f"node id {node_id[:40]!r} is declared twice.", line)
        self._index.setdefault(node_id, len(self._index))
        self._names[node_id] = name

    def name_node(self, node_id: str, name: str) -> None:
        self._names[node_id] = name

    def describe(self, node_id: str, values: Mapping[str, Any]) -> None:
        self.draft.describe(self._index[node_id], values)

    def add_edge(self, tail: str | None, head: str | None, line: int | None) -> None:
        if not (tail and head):
            if not self._source.options.skip_incomplete:
                skip = option("skip_incomplete", True)
                cause = f"an edge lacks its source or target. {skip} drops such edges."
                raise self._source.error(cause, line)
            self._skipped += 1
            self._has_last_edge = False
            return
        index = self._index
        self._has_last_edge = True
        self.draft.add_edge(index.setdefault(tail, len(index)), index.setdefault(head, len(index)))

    def describe_last_edge(self, values: Mapping[str, Any]) -> None:
        if self._source.options.keeps_edges and self._has_last_edge:
            self.draft.describe_last_edge(values)

    def direct_last_edge(self, is_directed: bool) -> None:
        if self._has_last_edge:
            self.draft.direct_last_edge(is_directed)

    def name_last_edge(self, edge_id: str | None) -> None:
        if self._source.options.keeps_edges and self._has_last_edge and edge_id:
            self.draft.edge_ids[len(self.draft.tails) - 1] = edge_id

    def finish(self) -> Draft:
        if not self._graph_count:
            raise self._source.error("no graph is declared in it.", 1)
        if self._skipped:
            self.draft.notes.append(f"skipped {counted(self._skipped, 'incomplete edge')}")
        self.draft.ids = ids = list(self._index)
        if undeclared := [node_id for node_id in ids if node_id not in self._names]:
            self.draft.notes.append(
                f"added nodes that only edges name ({len(undeclared)}, such as {undeclared[0]!r})"
            )
        self.draft.labels = display_labels(self.draft, ids, [self._names.get(i) for i in ids])
        return self.draft
