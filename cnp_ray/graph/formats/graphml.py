"""GraphML. Nested graphs are flattened; a node's label is its `label` or `name` data."""

from cnp_ray.graph.draft import Draft
from cnp_ray.graph.formats._xml import XmlReader, has_root
from cnp_ray.graph.source import Source

EXTENSIONS: tuple[str, ...] = ("graphml",)


def recognises(source: Source) -> bool:
    return has_root(source, "graphml")


def read(source: Source) -> Draft:
    return _Reader(source).parse().finish()


class _Reader(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._keys: dict[str, str] = {}  # node keys' ids, by attribute name
        self._open_nodes: list[str] = []
        self._label: list[str] | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        draft, parent = self.graph.draft, "".join(self.path[-1:])
        if "data" in self.path:
            if name == "nodelabel" and self._open_nodes:  # yEd
                self._label = []
        elif name == "key" and attributes.get("for", "all") in ("node", "all"):
            self._keys[attributes.get("attr.name", "").lower()] = attributes.get("id", "")
        elif name == "graph":
            if "graph" not in self.path:
                self.graph.open_graph(self.line)
            draft.directed |= attributes.get("edgedefault") == "directed"
        elif name == "node":
            self.graph.add_node(attributes.get("id"), None, self.line)
            self._open_nodes.append(attributes["id"])
        elif name == "edge":
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
            draft.directed |= attributes.get("directed") == "true"
        elif name == "hyperedge":
            raise self.source.error("hyperedges have no meaning in this problem.", self.line)
        elif name == "data":
            draft.weighted |= parent == "edge"
            label_key = self._keys.get("label", self._keys.get("name", "label"))
            if parent == "node" and attributes.get("key") == label_key:
                self._label = []

    def text(self, text: str) -> None:
        if self._label is not None:
            self._label.append(text)

    def end(self, name: str) -> None:
        if self._label is not None and name in ("data", "nodelabel"):
            if label := "".join(self._label).strip():
                self.graph.name_node(self._open_nodes[-1], label)
            self._label = None
        elif name == "node" and "data" not in self.path:
            self._open_nodes.pop()
