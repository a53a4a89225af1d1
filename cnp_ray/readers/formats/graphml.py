"""GraphML. Nested graphs are flattened; a node's label is its `label` or `name` data."""

from typing import Any

from cnp_ray.readers.draft import Draft, typed
from cnp_ray.readers.formats._xml import XmlReader, has_root
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("graphml",)


def recognises(source: Source) -> bool:
    return has_root(source, "graphml")


def read(source: Source) -> Draft:
    return _Reader(source).parse().finish()


class _Reader(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._keys: dict[tuple[str, str], tuple[str, str]] = {}  # names and types, by owner and id
        self._defaults: list[dict[str, Any]] = []  # where the open key's default goes
        self._by_name: dict[str, str] = {}  # node attributes' ids, by name in lower case
        self._open_nodes: list[str] = []
        self._are_directed = [False]  # the default for edges, in each graph that is open
        self._key = ""  # of the element that is open
        self._text: list[str] | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        draft = self.graph.draft
        parent = "".join(self.path[-1:])
        if "data" in self.path:
            self._start_in_data(name, attributes)
        elif name == "key":
            self._declare(attributes)
        elif name == "default" and parent == "key":
            self._text = []
        elif name == "graph":
            if "graph" not in self.path:
                self.graph.open_graph(self.line)
            self._are_directed.append(attributes.get("edgedefault") == "directed")
            draft.directed |= self._are_directed[-1]
        elif name == "node":
            self.graph.add_node(attributes.get("id"), None, self.line)
            self._open_nodes.append(attributes["id"])
        elif name == "edge":
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
            self.graph.name_last_edge(attributes.get("id"))
            stated = attributes.get("directed")
            self.graph.direct_last_edge(
                stated in ("true", "1") if stated else self._are_directed[-1]
            )
        elif name == "hyperedge":
            raise self.source.error("hyperedges have no meaning in this problem.", self.line)
        elif name == "data":
            draft.weighted |= parent == "edge"
            if parent in ("node", "edge"):
                self._key = attributes.get("key", "")
                self._text = []

    def _declare(self, attributes: dict[str, str]) -> None:
        self._key = attributes.get("id", "")
        title = attributes.get("attr.name", "")
        draft = self.graph.draft
        self._defaults = []
        for owner, defaults in [("node", draft.attribute_defaults), ("edge", draft.edge_defaults)]:
            if attributes.get("for", "all") in (owner, "all"):
                kind = attributes.get("attr.type", "string")
                self._keys[owner, self._key] = title or self._key, kind
                self._defaults.append(defaults)
                if owner == "node":
                    self._by_name[title.lower()] = self._key

    def _start_in_data(self, name: str, attributes: dict[str, str]) -> None:
        """Handle markup inside a data element. Only yEd's labels and positions are kept."""
        self._text = [] if name == "nodelabel" and self._open_nodes else None
        if name == "geometry" and self._open_nodes:
            position = {axis: typed(attributes[axis]) for axis in "xy" if axis in attributes}
            self.graph.describe(self._open_nodes[-1], position)

    def text(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)

    def end(self, name: str) -> None:
        if name == "node" and "data" not in self.path:
            self._open_nodes.pop()
        elif name == "graph" and "data" not in self.path:
            self._are_directed.pop()
        elif name in ("default", "data", "nodelabel"):
            if text := "".join(self._text or []).strip():
                self._take(name, text)
            self._text = None

    def _take(self, element: str, text: str) -> None:
        is_edges = self.path[-1:] == ["edge"] or ("node", self._key) not in self._keys
        key = "edge" if is_edges else "node", self._key
        title, kind = self._keys.get(key, (self._key, "string"))
        if element == "default":
            for defaults in self._defaults:
                defaults[title] = typed(text, kind)
            return
        if self.path[-1:] == ["edge"]:
            self.graph.describe_last_edge({title: typed(text, kind)})
            return
        label_key = self._by_name.get("label", self._by_name.get("name", "label"))
        if element == "nodelabel" or self._key == label_key:
            self.graph.name_node(self._open_nodes[-1], text)
        values = {"label": text} if element == "nodelabel" else {title: typed(text, kind)}
        self.graph.describe(self._open_nodes[-1], values)
