"""Pajek: `*Vertices N`, optional vertex lines, then any mix of edge sections."""

import re

from cnp_ray._support.errors import option
from cnp_ray.readers.draft import Draft, display_labels, numbered, typed
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("net", "paj", "pajek")

_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"|"([^"]*)"|(\S+)')


def recognises(source: Source) -> bool:
    return any(re.match(r"(?i)\*\s*vertices\s+\d", line) for line in source.head_content()[:5])


def read(source: Source) -> Draft:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.draft = Draft()
        self.node_count: int | None = None
        self.first_mode = 0  # in a two-mode network, the nodes that a matrix has rows for
        self.names: dict[int, str] = {}
        self.section = "network"
        self.cells_read = 0

    def read(self) -> Draft:
        number = 1
        for number, line in self.source.lines(comments="%#"):
            if line.startswith("*"):
                self._open_section(line[1:].lower().split() or [""], number)
            elif self.section in ("vertices", *_EDGE_SECTIONS):
                words = ["".join(groups).replace('\\"', '"') for groups in _WORD.findall(line)]
                self._read_line(words, number)
        self._close_section(number)
        if self.node_count is None:
            raise self.source.error(
                "Pajek needs a `*Vertices N` line. "
                f"For an edge list, pass {option('format', 'edges')}.",
                1,
            )
        self.draft.labels = numbered(self.node_count, 1)
        if self.names:
            names = [self.names.get(node) for node in range(self.node_count)]
            self.draft.labels = display_labels(self.draft, self.draft.labels, names)
        return self.draft

    def _open_section(self, words: list[str], number: int) -> None:
        self._close_section(number)
        name = words[0].rstrip(":")
        if name == "vertices":
            if self.section in _OTHER_OBJECTS:
                return
            if self.node_count is not None:
                raise self.source.error("a second network starts here; keep one a file.", number)
            self.node_count = self.source.node_count("".join(words[1:2]), number)
            if len(words) > 2 and words[2].isdigit():
                self.first_mode = self.source.node(words[2], self.node_count, 0, number)
        elif name in _EDGE_SECTIONS and self.node_count is None:
            raise self.source.error(f"*{name} comes before `*Vertices N`.", number)
        elif name not in ("network", "description", *_EDGE_SECTIONS, *_OTHER_OBJECTS):
            raise self.source.error(f"unknown Pajek section *{name[:40]}.", number)
        self.section = name

    def _close_section(self, number: int) -> None:
        if self.section == "matrix":
            rows, columns = self._matrix_shape()
            if self.cells_read != rows * columns:
                raise self.source.error(
                    f"the matrix does not have {rows} x {columns} entries.", number
                )
            self.cells_read = 0

    def _matrix_shape(self) -> tuple[int, int]:
        node_count = self.node_count or 0
        return self.first_mode or node_count, node_count - self.first_mode

    def _node(self, word: str, number: int) -> int:
        return self.source.node(word, self.node_count or 0, 1, number)

    def _read_line(self, words: list[str], number: int) -> None:
        if self.section == "matrix":
            self._read_matrix_cells(words, number)
            return
        if re.fullmatch(r"\d+:", words[0]) and len(words) > 1:  # the number of a relation
            words = words[1:]
        node = self._node(words[0], number)
        if self.section == "vertices":
            if node in self.names:
                raise self.source.error(f"vertex {words[0]} is declared twice.", number)
            self.names[node] = "".join(words[1:2])
            position = [typed(word) for word in words[2:4]]
            if len(position) == 2 and not any(isinstance(value, str) for value in position):
                self.draft.describe(node, dict(zip("xy", position, strict=True)))
            return
        is_list = self.section.endswith("list")
        if len(words) < 2 and not is_list:
            raise self.source.error("an edge needs two vertex numbers.", number)
        for word in words[1:] if is_list else words[1:2]:
            self.draft.add_edge(node, self._node(word, number))
            self.draft.direct_last_edge(self.section.startswith("arcs"))
        self.draft.weighted |= not is_list and len(words) > 2

    def _read_matrix_cells(self, words: list[str], number: int) -> None:
        rows, columns = self._matrix_shape()
        self.draft.lists_both_ways = not self.first_mode
        for word in words:
            if self.cells_read == rows * columns:
                raise self.source.error(
                    f"the matrix has more than {rows} x {columns} entries.", number
                )
            if value := self.source.number(word, number):
                row, column = divmod(self.cells_read, columns)
                self.draft.add_edge(row, self.first_mode + column)
                self.draft.weighted |= value != 1
            self.cells_read += 1
