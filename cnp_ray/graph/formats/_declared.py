"""For formats that declare nodes by id, with optional display labels: GML, GraphML, GEXF."""

from cnp_ray.graph.draft import Draft, display_labels
from cnp_ray.graph.source import Source


class DeclaredGraph:
    """Edges may come before the nodes that they name."""

    def __init__(self, source: Source) -> None:
        self.draft = Draft()
        self._source = source
        self._index: dict[str, int] = {}
        self._names: dict[str, str | None] = {}
        self._graph_count = 0

    def open_graph(self, line: int) -> None:
        self._graph_count += 1
        if self._graph_count > 1:
            raise self._source.error("a second graph starts here; keep one a file.", line)

    def add_node(self, node_id: str | None, name: str | None, line: int) -> None:
        if node_id is None:
            raise self._source.error("a node has no id.", line)
        if node_id in self._names:
            raise self._source.error(f"node id {node_id[:40]!r} is declared twice.", line)
        self._index.setdefault(node_id, len(self._index))
        self._names[node_id] = name

    def name_node(self, node_id: str, name: str) -> None:
        self._names[node_id] = name

    def add_edge(self, tail: str | None, head: str | None, line: int) -> None:
        if tail is None or head is None:
            raise self._source.error("an edge lacks its source or target.", line)
        index = self._index
        self.draft.add_edge(index.setdefault(tail, len(index)), index.setdefault(head, len(index)))

    def finish(self) -> Draft:
        if not self._graph_count:
            raise self._source.error("no graph is declared in it.", 1)
        ids = list(self._index)
        if undeclared := [node_id for node_id in ids if node_id not in self._names]:
            self.draft.notes.append(
                f"added nodes that only edges name ({len(undeclared)}, such as {undeclared[0]!r})"
            )
        self.draft.labels = display_labels(self.draft, ids, [self._names.get(i) for i in ids])
        return self.draft
