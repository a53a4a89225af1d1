"""Graphviz's DOT. Subgraphs are flattened, and ports are ignored.

pydot is not used: it takes milliseconds an edge, and twice as long for each level of nesting.
"""

import re
from collections.abc import Iterator
from typing import Any

from cnp_ray.readers.draft import Draft, typed
from cnp_ray.readers.formats._declared import DeclaredGraph
from cnp_ray.readers.options import MAX_NESTING
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("dot", "gv")

_SKIPPED = r"(?:\s|//[^\n]*|\#[^\n]*|/\*.*?\*/)*+"
_STRING = r'"(?:[^"\\]|\\.)*+"'
_TOKEN = re.compile(
    rf"""{_SKIPPED}(?:
        (?P<quoted>{_STRING}(?:\s*\+\s*{_STRING})*+)
      | (?P<html><(?:[^<>]|<[^<>]*+>)*+>)
      | (?P<keyword>(?i:strict|graph|digraph|subgraph|node|edge)(?![\w.]))
      | (?P<plain>-?(?:[\w.]|[^\x00-\x7f])++)
      | (?P<mark>--|->|.|\Z))""",
    re.VERBOSE | re.DOTALL,
)
_BYTES_PER_EDGE = 16


def recognises(source: Source) -> bool:
    start = rf"(?is){_SKIPPED}(strict\s+)?(di)?graph\b{_SKIPPED}({_STRING}|[\w.]+)?{_SKIPPED}\{{"
    return bool(re.match(start, "\n".join(source.head[:200])))


def read(source: Source) -> Draft:
    return _Reader(source).read()


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """Each token's kind, text and line. The kind is `id`, or the token itself."""
    line = 1
    position = 0
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        word = match[kind]
        line += text.count("\n", position, match.start(kind))
        position = match.start(kind)
        if kind == "quoted":
            word = "".join(part[1:-1] for part in re.findall(_STRING, word, re.DOTALL))
            word = word.replace("\\\n", "").replace('\\"', '"')
        yield word.lower() if kind in ("keyword", "mark") else "id", word, line


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.graph = DeclaredGraph(source)
        self._tokens = _tokens(source.data.decode())
        self.kind, self.word, self.line = next(self._tokens)
        self._nodes: dict[str, dict[str, Any]] = {}
        self._subgraphs: dict[str, dict[str, None]] = {}

    def read(self) -> Draft:
        while self.kind:
            self.graph.open_graph(self.line)
            self._took("strict")
            self.graph.draft.directed = self.kind == "digraph"
            self._expect("graph", "digraph")
            self._took("id")
            self._block({}, 0)
            self._took(";")
        for node, values in self._nodes.items():
            name = values.get("label", values.get("name"))
            is_plain = name is not None and not re.search(r"^<|\\", name)
            self.graph.add_node(node, name if is_plain else None, self.line)
            position = dict(zip("xy", values.get("pos", "").rstrip("!").split(","), strict=False))
            values = (position if len(position) == 2 else {}) | values
            self.graph.describe(node, {key: typed(value) for key, value in values.items()})
        return self.graph.finish()

    def _took(self, *kinds: str) -> bool:
        if is_there := self.kind in kinds:
            self.kind, self.word, self.line = next(self._tokens, ("", "", self.line))
        return is_there

    def _expect(self, *kinds: str) -> str:
        word = self.word
        if not self._took(*kinds):
            found = repr(word[:40]) if self.kind else "the end. Is the file cut short?"
            wanted = "a name" if kinds[0] == "id" else repr(kinds[0])
            raise self.source.error(f"DOT needs {wanted} here, but there is {found}", self.line)
        return word

    def _block(self, members: dict[str, None], depth: int) -> dict[str, None]:
        if depth >= MAX_NESTING:
            raise self.source.error(f"nesting is over the limit of {depth}.", self.line)
        self._expect("{")
        while not self._took("}"):
            if self._took("graph", "node", "edge"):
                self._attributes()
            elif not self._took(";"):
                self._statement(members, depth)
        return members

    def _statement(self, members: dict[str, None], depth: int) -> None:
        is_subgraph = self.kind != "id"
        if not (tails := self._operand(depth)) and not is_subgraph:
            return
        members |= tails
        has_edges = False
        while self._took("--", "->"):
            heads = self._operand(depth)
            has_edges = True
            count = len(self.graph.draft.tails) + len(tails) * len(heads)
            self.source.check_unpacked_size(count * _BYTES_PER_EDGE)
            for tail in tails:
                for head in heads:
                    self.graph.add_edge(tail, head, self.line)
            members |= heads
            tails = heads
        values = self._attributes()
        self.graph.draft.weighted |= has_edges and "weight" in values
        if not (has_edges or is_subgraph):
            for node in tails:
                self._nodes[node] |= values

    def _operand(self, depth: int) -> dict[str, None]:
        """The nodes of a subgraph or of a list. None for `name = value`."""
        if self._took("subgraph") or self.kind == "{":
            name = self.word
            members = self._subgraphs.setdefault(name, {}) if self._took("id") else {}
            return self._block(members, depth + 1) if self.kind == "{" else members
        nodes: dict[str, None] = {}
        while not nodes or self._took(","):
            node = self._expect("id")
            if self._took("="):
                self._expect("id")
                break
            nodes[node] = None
            self._nodes.setdefault(node, {})
            while self._took(":"):
                self._expect("id")
        return nodes

    def _attributes(self) -> dict[str, str]:
        values = {}
        while self._took("["):
            while not self._took("]"):
                name = self._expect("id")
                values[name] = self._expect("id") if self._took("=") else "true"
                self._took(",", ";")
        return values
