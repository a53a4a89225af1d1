"""A graph file's bytes and text. All unpacking and decoding happens here."""

import codecs
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cnp_ray._errors import InputError
from cnp_ray.graph import limits

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_CONTAINERS = {
    b"PK\x03\x04": "a zip archive or spreadsheet: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel file: save it as CSV",
    b"BZh91AY": "packed with bzip2: unpack it, or use gzip",
    b"\xfd7zXZ": "packed with xz: unpack it, or use gzip",
    b"version https://git-lfs": "a Git LFS pointer: fetch the real file with `git lfs pull`",
}
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
_HEAD_BYTES = 1 << 18


@dataclass(frozen=True)
class ReadOptions:
    columns: tuple[str, str] | None = None
    header: bool | None = None
    encoding: str | None = None


def _unpacked_limit(packed: int) -> int:
    for_size = max(limits.ALWAYS_UNPACKED_BYTES, limits.MAX_PACKING_RATIO * packed)
    return min(for_size, limits.MAX_UNPACKED_BYTES)


class Source:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path, self.options = path, options
        self.notes: list[str] = []
        self.raw = self._unpacked()

    @property
    def extension(self) -> str:
        return Path(self.path.name.lower().removesuffix(".gz")).suffix.lstrip(".")

    def error(self, cause: str, line: int | None = None) -> InputError:
        place = f"{self.path}, line {line}" if line else str(self.path)
        return InputError(f"{place}: {cause}")

    def _unpacked(self) -> bytes:
        try:
            if self.path.stat().st_size > limits.MAX_UNPACKED_BYTES:
                raise self.error(
                    f"the file is over the limit of {limits.MAX_UNPACKED_BYTES:,} bytes."
                )
            raw = self.path.read_bytes()
        except OSError as error:
            raise self.error(f"cannot be read: {error.strerror}.") from error
        if raw.startswith(b"\x1f\x8b"):
            raw = self._gunzip(raw)
        for magic, advice in _OTHER_CONTAINERS.items():
            if raw.startswith(magic):
                raise self.error(f"this is {advice}.")
        if raw[257:262] == b"ustar":
            raise self.error("this is a tar archive: unpack it and name the graph's file.")
        return raw

    def check_unpacked_size(self, unpacked: int, packed: int) -> None:
        if unpacked > (allowed := _unpacked_limit(packed)):
            raise self.error(
                f"it unpacks to over {allowed:,} bytes, the limit for its packed size."
            )

    def _gunzip(self, packed: bytes) -> bytes:
        try:
            # Measured first, so that a bomb is refused without being held in memory.
            with gzip.GzipFile(fileobj=io.BytesIO(packed)) as file:
                self.check_unpacked_size(file.seek(_unpacked_limit(len(packed)) + 1), len(packed))
            return gzip.decompress(packed)
        except (OSError, EOFError, zlib.error) as error:
            raise self.error(f"the gzip data is truncated or damaged ({error}).") from error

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
        self.notes.append("read the text as Windows-1252, as it is not UTF-8 (see --encoding)")
        table = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]
        return self.raw.decode("latin-1").translate(table).encode()

    def _is_mostly_utf8(self) -> bool:
        """Then a bad byte is damage, and no sign of another code page."""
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
            if line[0] not in comments if line else keep_blank:
                yield number, line

    def integer(self, word: str, meaning: str, line: int) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 40):
            raise self.error(f"expected {meaning}, found {word[:40]!r}.", line)
        return int(word)

    def node_count(self, word: str, line: int) -> int:
        count = self.integer(word, "the number of nodes", line)
        for_size = max(limits.ALWAYS_DECLARABLE_NODES, limits.MAX_NODES_PER_BYTE * len(self.raw))
        if count > (allowed := min(limits.MAX_NODES, for_size)):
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
