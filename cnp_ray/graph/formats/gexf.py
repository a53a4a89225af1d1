"""GEXF, every version. Hierarchies are flattened and time is ignored."""

from cnp_ray.graph.draft import Draft
from cnp_ray.graph.formats._xml import XmlReader, has_root
from cnp_ray.graph.source import Source

EXTENSIONS: tuple[str, ...] = ("gexf",)


def recognises(source: Source) -> bool:
    return has_root(source, "gexf")


def read(source: Source) -> Draft:
    return _Reader(source).parse().finish()


class _Reader(XmlReader):
    def start(self, name: str, attributes: dict[str, str]) -> None:
        draft = self.graph.draft
        if name == "graph":
            self.graph.open_graph(self.line)
            draft.directed |= attributes.get("defaultedgetype") == "directed"
            if attributes.get("mode") == "dynamic":
                draft.notes.append("merged all times of a dynamic graph")
        elif name == "node":
            self.graph.add_node(attributes.get("id"), attributes.get("label"), self.line)
        elif name == "edge":
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
            draft.directed |= attributes.get("type") == "directed"
            draft.weighted |= "weight" in attributes
