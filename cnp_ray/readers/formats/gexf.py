"""GEXF, every version. Hierarchies are flattened and time is ignored."""

from typing import Any

from cnp_ray.readers.draft import Draft, typed
from cnp_ray.readers.formats._xml import XmlReader, has_root
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("gexf",)


def recognises(source: Source) -> bool:
    return has_root(source, "gexf")


def read(source: Source) -> Draft:
    return _Reader(source).parse().finish()


class _Reader(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._keys: dict[tuple[str, str], tuple[str, str]] = {}  # titles and types, by class and id
        self._last_key: tuple[str, str] | None = None
        self._edge_type = ""  # of the edges that do not state theirs
        self._class = ""  # of the attributes that are being declared
        self._open_nodes: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        draft = self.graph.draft
        if name == "graph":
            self.graph.open_graph(self.line)
            self._edge_type = attributes.get("defaultedgetype", "")
            draft.directed |= self._edge_type == "directed"
            if attributes.get("mode") == "dynamic":
                draft.notes.append("merged all times of a dynamic graph")
        elif name == "node":
            self.graph.add_node(attributes.get("id"), attributes.get("label"), self.line)
            self._open_nodes.append(attributes["id"])
            self.graph.describe(attributes["id"], {"label": attributes.get("label")})
        elif name == "edge":
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
            self.graph.name_last_edge(attributes.get("id"))
            self.graph.direct_last_edge(attributes.get("type", self._edge_type) == "directed")
            draft.weighted |= "weight" in attributes
            weight = attributes.get("weight")
            values = {
                "label": attributes.get("label"),
                "weight": weight and typed(weight, "double"),
            }
            self.graph.describe_last_edge({key: v for key, v in values.items() if v is not None})
        elif name == "attributes":
            self._class = attributes.get("class", "")
            self._last_key = None
        elif name == "attribute" and self._class in ("node", "edge"):
            key = attributes.get("id", "")
            self._last_key = attributes.get("title", key), attributes.get("type", "string")
            self._keys[self._class, key] = self._last_key
        elif "edge" in self.path:
            self.graph.describe_last_edge(self._values("edge", name, attributes))
        elif self._open_nodes:
            self.graph.describe(self._open_nodes[-1], self._values("node", name, attributes))

    def _values(self, owner: str, name: str, attributes: dict[str, str]) -> dict[str, Any]:
        if name == "attvalue" and "value" in attributes:
            key = attributes.get("for", attributes.get("id", ""))
            title, kind = self._keys.get((owner, key), (key, "string"))
            return {title: typed(attributes["value"], kind)}
        axes = "xy" if name == "position" else ""
        return {axis: typed(attributes[axis]) for axis in axes if axis in attributes}

    def text(self, text: str) -> None:
        if self._last_key and self.path[-2:] == ["attribute", "default"]:
            title, kind = self._last_key
            draft = self.graph.draft
            defaults = draft.attribute_defaults if self._class == "node" else draft.edge_defaults
            defaults[title] = typed(text.strip(), kind)

    def end(self, name: str) -> None:
        if name == "node":
            self._open_nodes.pop()
