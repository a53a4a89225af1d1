"""GEXF, every version. Hierarchies are flattened and time is ignored."""

from cnp_ray.graph.attributes import typed
from cnp_ray.graph.draft import Draft
from cnp_ray.graph.formats._xml import XmlReader, has_root
from cnp_ray.graph.source import Source

EXTENSIONS: tuple[str, ...] = ("gexf",)


def recognises(source: Source) -> bool:
    return has_root(source, "gexf")


def read(source: Source) -> Draft:
    return _Reader(source).parse().finish()


class _Reader(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._keys: dict[str, tuple[str, str]] = {}  # node attributes' titles and types, by id
        self._last_key: tuple[str, str] | None = None
        self._declares_for_nodes = False
        self._open_nodes: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        draft = self.graph.draft
        if name == "graph":
            self.graph.open_graph(self.line)
            draft.directed |= attributes.get("defaultedgetype") == "directed"
            if attributes.get("mode") == "dynamic":
                draft.notes.append("merged all times of a dynamic graph")
        elif name == "node":
            self.graph.add_node(attributes.get("id"), attributes.get("label"), self.line)
            self._open_nodes.append(attributes["id"])
            self.graph.describe(attributes["id"], {"label": attributes.get("label")})
        elif name == "edge":
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
            draft.directed |= attributes.get("type") == "directed"
            draft.weighted |= "weight" in attributes
        elif name == "attributes":
            self._declares_for_nodes, self._last_key = attributes.get("class") == "node", None
        elif name == "attribute" and self._declares_for_nodes:
            key = attributes.get("id", "")
            self._last_key = attributes.get("title", key), attributes.get("type", "string")
            self._keys[key] = self._last_key
        elif self._open_nodes and "edge" not in self.path:
            self._describe(name, attributes)

    def _describe(self, name: str, attributes: dict[str, str]) -> None:
        if name == "attvalue" and "value" in attributes:
            key = attributes.get("for", attributes.get("id", ""))
            title, kind = self._keys.get(key, (key, "string"))
            self.graph.describe(self._open_nodes[-1], {title: typed(attributes["value"], kind)})
        elif name == "position":
            position = {axis: typed(attributes[axis]) for axis in "xy" if axis in attributes}
            self.graph.describe(self._open_nodes[-1], position)

    def text(self, text: str) -> None:
        if self._last_key and self.path[-2:] == ["attribute", "default"]:
            title, kind = self._last_key
            self.graph.draft.attribute_defaults[title] = typed(text.strip(), kind)

    def end(self, name: str) -> None:
        if name == "node":
            self._open_nodes.pop()
