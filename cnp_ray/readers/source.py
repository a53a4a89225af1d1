"""A graph file's text, and the numbers in it. All decoding happens here."""

import codecs
import copy
import io
import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import option
from cnp_ray.readers.containers import unpacked
from cnp_ray.readers.options import (
    ALWAYS_DECLARABLE_NODES,
    MAX_NODES,
    MAX_NODES_PER_BYTE,
    ReadOptions,
)

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
_HEAD_BYTES = 1 << 18  # room for the first rows of a wide matrix, yet quick to search


class Source:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        content = unpacked(path, options)
        self.raw = content.raw
        self.notes = content.notes
        self.error = content.error
        self.place = content.place
        self.sheet_of_nodes = content.sheet_of_nodes
        self.check_unpacked_size = content.check_size
        self.extension = Path(content.name.lower()).suffix.lstrip(".")
        self.delimiter = "," if content.is_sheet else None
        self.options = replace(options, encoding=None) if content.is_sheet else options

    @cached_property
    def data(self) -> bytes:
        """The text in UTF-8, with composed accents, LF line ends and no byte-order mark."""
        data = self._as_utf8().removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
        if b"\r" in data:
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in data:
            line = data.count(b"\n", 0, data.index(b"\0")) + 1
            raise self.error("there are NUL bytes, so this is damaged or not a text file.", line)
        return data

    def with_text(self, data: bytes, delimiter: str | None = None) -> "Source":
        """The same file, as if it had this text and were known to have this delimiter."""
        changed = copy.copy(self)
        vars(changed).pop("head", None)
        changed.data = data
        changed.delimiter = delimiter
        return changed

    def _as_utf8(self) -> bytes:
        encoding = self.options.encoding or self._marked_encoding()
        if encoding is None and self.raw.isascii():
            return self.raw
        try:
            return unicodedata.normalize("NFC", self.raw.decode(encoding or "utf-8")).encode()
        except LookupError:
            raise self.error(f"the encoding {encoding!r} is unknown.") from None
        except UnicodeError as error:
            if encoding is not None or self._is_mostly_utf8():
                line = self.raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise self.error(f"the text is not valid {encoding or 'UTF-8'}.", line) from None
        # Any one-byte code page keeps names apart, so a wrong guess only misspells them.
        self.notes.append(
            f"read the text as Windows-1252, as it is not UTF-8 (see {option('encoding')})"
        )
        table = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]
        return self.raw.decode("latin-1").translate(table).encode()

    def _is_mostly_utf8(self) -> bool:
        """Whether most non-ASCII bytes are valid UTF-8.

        A bad byte is then damage, not a code page.
        """
        text = self.raw.decode(errors="replace")
        return len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd")

    def _marked_encoding(self) -> str | None:
        for mark, encoding in _BYTE_ORDER_MARKS:
            if self.raw.startswith(mark):
                return encoding
        start = self.raw[:400]
        for zeros, encoding in [(start[1::2], "utf-16-le"), (start[::2], "utf-16-be")]:
            if zeros.count(0) > len(zeros) / 2 > start.count(0) - zeros.count(0):
                return encoding
        declared = _XML_ENCODING.match(start)
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        if declared and not declared[1].lower().startswith(b"utf"):
            return declared[1].decode()
        return None

    @cached_property
    def head(self) -> list[str]:
        """The first lines, for telling formats apart."""
        lines = self.data[:_HEAD_BYTES].decode(errors="ignore").split("\n")
        return lines[:-1] if len(self.data) > _HEAD_BYTES and len(lines) > 1 else lines

    def head_content(self, comments: str = "#%") -> list[str]:
        return [line for line in map(str.strip, self.head) if line and line[0] not in comments]

    def lines(self, comments: str = "", keep_blank: bool = False) -> Iterator[tuple[int, str]]:
        """Each line that is no comment, stripped, with its number."""
        for number, raw_line in enumerate(io.BytesIO(self.data), 1):
            line = raw_line.decode().strip()
            is_kept = line[0] not in comments if line else keep_blank
            if is_kept:
                yield number, line

    def json(self, **options: Any) -> Any:
        try:
            return json.loads(self.data, **options)
        except (ValueError, RecursionError) as error:
            raise self.error("the JSON is damaged.", getattr(error, "lineno", None)) from error

    def integer(self, word: str, meaning: str, line: int) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 40):
            raise self.error(f"expected {meaning}, found {word[:40]!r}.", line)
        return int(word)

    def node_count(self, word: str, line: int) -> int:
        count = self.integer(word, "the number of nodes", line)
        for_size = max(ALWAYS_DECLARABLE_NODES, MAX_NODES_PER_BYTE * len(self.raw))
        if count > (allowed := min(MAX_NODES, for_size)):
            raise self.error(
                f"{count:,} nodes are over the limit of {allowed:,} for this file.", line
            )
        return count

    def node(self, word: str, node_count: int, first: int, line: int) -> int:
        """The index of a node in a format that numbers them from `first`."""
        index = self.integer(word, "a node number", line) - first
        if not 0 <= index < node_count:
            raise self.error(f"node {word} is outside {first}..{node_count - 1 + first}.", line)
        return index

    def number(self, word: str, line: int) -> float:
        try:
            return float(word.replace(",", "."))
        except ValueError:
            raise self.error(f"expected a number, found {word[:40]!r}.", line) from None
