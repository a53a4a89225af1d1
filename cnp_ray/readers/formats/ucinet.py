"""UCINET's DL with one mode: a full or half matrix, an edge list or a node list."""

import re
from collections.abc import Iterator

from cnp_ray.readers.draft import Draft, display_labels, numbered
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("dl",)

_LAYOUTS = {"fullmatrix": "fm", "upperhalf": "uh", "lowerhalf": "lh"}
_LAYOUTS |= {"edgelist1": "el1", "edgelist": "el1", "nodelist1": "nl1", "nodelist": "nl1"}
_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_LABELS = re.compile(r"(?i)\b(row|col|column|matrix|level|)[ \t]?labels\s*(embedded\s*:?|:)")


def recognises(source: Source) -> bool:
    start = " ".join(source.head_content()[:3])
    return bool(re.match(r"(?i)dl[\s,]+(n[rcm]?(\s*=\s*|\s+)\d|format\s*=)", start))


def read(source: Source) -> Draft:
    return _Reader(source).read()


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(text)]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.draft = Draft()
        self.header, *data = re.split(r"(?i)\bdata\s*:", source.data.decode(), maxsplit=1)
        if not data:
            raise source.error("UCINET DL needs a `DATA:` line.", 1)
        lines = enumerate(data[0].split("\n"), self.header.count("\n") + 1)
        self.rows = [(number, words) for number, line in lines if (words := _words(line))]
        self.count = source.node_count(self._setting("n") or self._setting("nr"), 1)
        self.index: dict[str, int] = {}
        self.lists: dict[str, list[str]] = {}  # by r for rows and c for columns
        self.embedded: set[str] = set()
        _, *parts = _LABELS.split(self.header)
        for whose, how, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            for side in whose[:1].lower() or "rc":
                if how != ":":
                    self.embedded.add(side)
                else:
                    self.lists[side] = self._labels(text)

    def _setting(self, name: str) -> str:
        found = re.search(rf"(?i)\b{name}(?:\s*=\s*|\s+(?=\d|\w\w))(\w+)", self.header)
        return found[1].lower() if found and (name[0] != "n" or found[1].isdecimal()) else ""

    def _labels(self, text: str) -> list[str]:
        text = re.split(r"(?i)\b(?:format|diagonal)\b\s*(?:=|present|absent)", text)[0]
        lines = [line.strip().strip('"') for line in text.split("\n") if line.strip()]
        return lines if len(lines) == self.count else _words(text)

    def read(self) -> Draft:
        name = self._setting("format") or "fullmatrix"
        layout = _LAYOUTS.get(name, name)
        if layout.endswith("2") or self._setting("nc") not in ("", str(self.count)):
            raise self.source.error("two-mode UCINET DL is not read. Export a table of edges.", 1)
        if self._setting("nm") not in ("", "1") or any(w == ["!"] for _, w in self.rows[:-1]):
            raise self.source.error("this UCINET DL has several matrices; keep one a file.", 1)
        if layout not in _LAYOUTS.values():
            raise self.source.error(f"the UCINET DL format {name[:40]!r} is not read.", 1)
        for label in self.lists.get("r") or self.lists.get("c", []):
            self._named(label, 1)
        if layout.endswith("1"):
            self._read_list(layout)
        else:
            self._read_matrix(layout)
        names = [*self.index, *[None] * (self.count - len(self.index))]
        self.draft.labels = display_labels(self.draft, numbered(self.count, 1), names)
        return self.draft

    def _named(self, label: str, line: int) -> int:
        if (node := self.index.setdefault(label, len(self.index))) >= self.count:
            cause = f"{label[:40]!r} is one label more than the {self.count} nodes of one mode."
            raise self.source.error(cause, line)
        return node

    def _read_list(self, layout: str) -> None:
        def node(word: str, line: int) -> int:
            if self.embedded or (word in self.index and not word.isdecimal()):
                return self._named(word, line)
            return self.source.node(word, self.count, 1, line)

        for line, words in self.rows:
            if words == ["!"]:
                continue
            tail, *heads = (node(word, line) for word in (words if layout == "nl1" else words[:2]))
            has_value = layout == "el1" and len(words) > 2
            self.draft.weighted |= has_value
            if has_value and not self.source.number(words[2], line):
                continue
            for head in heads:
                self.draft.add_edge(tail, head)

    def _read_matrix(self, layout: str) -> None:
        cells = ((word, line) for line, words in self.rows for word in words)
        has_diagonal = not re.search(r"(?i)\bdiagonal[\s=]+absent", self.header)
        columns = [self._named(label, 1) for label in self.lists.get("c", [])]
        if "c" in self.embedded:
            columns = [self._named(*self._next(cells)) for _ in range(self.count)]
        if len(set(columns)) not in (0, self.count) or len(columns) > self.count:
            raise self.source.error(f"the columns need {self.count} distinct labels.", 1)
        self.draft.lists_both_ways = layout == "fm"
        for row in range(self.count):
            tail = self._named(*self._next(cells)) if "r" in self.embedded else row
            first = row if layout == "uh" else 0
            last = row if layout == "lh" else self.count - 1
            for column in range(first, last + 1):
                if (has_diagonal or column != row) and (value := self._value(cells)):
                    self.draft.add_edge(tail, columns[column] if columns else column)
                    self.draft.weighted |= value != 1
        if (extra := next(cells, None)) and extra[0] != "!":
            raise self.source.error(f"the matrix is larger than {self.count} nodes.", extra[1])

    def _value(self, cells: Iterator[tuple[str, int]]) -> float:
        return self.source.number(*self._next(cells))

    def _next(self, cells: Iterator[tuple[str, int]]) -> tuple[str, int]:
        if (cell := next(cells, None)) is None:
            last = self.source.data.rstrip().count(b"\n") + 1
            raise self.source.error("the matrix ends too soon. Is the file cut short?", last)
        return cell
