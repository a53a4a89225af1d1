"""Streams an XML file's elements by their local names, whatever the namespace."""

import re
from xml.parsers import expat

from cnp_ray.readers.formats._declared import DeclaredGraph
from cnp_ray.readers.options import MAX_NESTING
from cnp_ray.readers.source import Source


def has_root(source: Source, name: str) -> bool:
    start = source.data[: 1 << 16].lstrip()
    return start.startswith(b"<") and bool(re.search(rf"(?i)<(\w+:)?{name}[\s>]".encode(), start))


class XmlReader:
    """Subclasses override `start`, `text` and `end`. `path` holds the elements that are open."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.graph = DeclaredGraph(source)
        self.path: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._blank_lines = source.data[: -len(source.data.lstrip()) or None].count(b"\n")

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def start(self, name: str, attributes: dict[str, str]) -> None:
        pass

    def text(self, text: str) -> None:
        pass

    def end(self, name: str) -> None:
        pass

    def parse(self) -> DeclaredGraph:
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.CharacterDataHandler = self.text
        self._parser.EndElementHandler = lambda _: self.end(self.path.pop())
        self._parser.EntityDeclHandler = self._refuse_entity
        try:
            self._parser.Parse(self.source.data.lstrip(), True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged: {expat.ErrorString(error.code)}."
            raise self.source.error(cause, error.lineno + self._blank_lines) from error
        return self.graph

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.path) >= MAX_NESTING:
            raise self.source.error(f"nesting is over the limit of {MAX_NESTING}.", self.line)
        name = _local(tag)
        self.start(name, {_local(key): value for key, value in attributes.items()})
        self.path.append(name)

    def _refuse_entity(self, *_: object) -> None:
        raise self.source.error(
            "XML entity declarations are refused: they can expand without limit.", self.line
        )


def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()
