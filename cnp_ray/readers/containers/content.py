"""A file's bytes while they are unpacked, and the limit on how far they may grow."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from cnp_ray._support.errors import InputError, option, suggestion
from cnp_ray.readers.containers.names import Preference, likely_graphs, named
from cnp_ray.readers.options import ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO, MAX_UNPACKED_BYTES

_CHUNK = 1 << 13  # zipfile's LZMA may swell what it is asked for by thousands of times
_HELD_UNMEASURED = 32 * 2**20  # a larger stream is unpacked twice, and a bomb takes this much
_NAMES_SHOWN = 20


@dataclass
class Content:
    raw: bytes
    name: str  # without the extensions of what has been unpacked
    place: str  # for messages
    allowed: int
    notes: list[str] = field(default_factory=list)
    is_sheet: bool = False
    sheet_of_nodes: str | None = None  # another sheet of the same workbook
    prefers: Preference = likely_graphs
    part_syntax: str | None = None  # see `ReadOptions`

    @classmethod
    def of_file(cls, path: Path) -> "Content":
        content = cls(b"", path.name, str(path), MAX_UNPACKED_BYTES)
        try:
            if path.stat().st_size > content.allowed:
                raise content.error(f"the file is over the limit of {content.allowed:,} bytes.")
            content.raw = path.read_bytes()
        except OSError as error:
            raise content.error(f"cannot be read: {error.strerror}.") from error
        for_size = max(ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * len(content.raw))
        content.allowed = min(for_size, content.allowed)
        return content

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(
            f"{self.place}, line {line}: {cause}" if line else f"{self.place}: {cause}"
        )

    def too_large(self) -> InputError:
        cause = f"it unpacks to over {self.allowed:,} bytes, the limit for its packed size."
        return self.error(cause)

    def check_size(self, size: int) -> None:
        if size > self.allowed:
            raise self.too_large()

    @contextlib.contextmanager
    def unpacking(self, kind: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except MemoryError:
            raise self.error(f"the {kind} data unpacks past the limit of the memory.") from None
        except Exception as error:  # the libraries raise a dozen kinds between them
            raise self.error(f"the {kind} data is truncated or damaged ({error}).") from error

    def replace_with(self, opened: Callable[[], IO[bytes]]) -> None:
        """Make the content what the stream `opened()` gives.

        A large one is first read without being kept, so that a decompression bomb is refused before
        it fills the memory.
        """
        chunks = []
        size = 0
        with opened() as stream:
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                self.check_size(size)
                if size <= _HELD_UNMEASURED:
                    chunks.append(chunk)
        if size > _HELD_UNMEASURED:
            with opened() as stream:
                chunks = list(iter(lambda: stream.read(_CHUNK), b""))
        self.raw = b"".join(chunks)

    def choose(self, kind: str, names: Sequence[str], asked: str | None) -> str:
        """The member or sheet that was asked for, or else the only one that it prefers."""
        if not names:
            raise self.error(f"it has no {kind} with anything in it.")
        found = self.prefers(names) if asked is None else named(names, asked)
        if asked is not None and not found:
            hint = suggestion(asked, names[:1000])
            raise self.error(f"there is no {kind} {asked!r}, only {_listed(names)}.{hint}")
        if len(found) != 1:
            meant = "meant" if self.part_syntax else "the graph"
            raise self.error(
                f"several {kind}s may be {meant}: {_listed(found or names)}. "
                f"Choose one with {self.part_syntax or option(kind)}."
            )
        self.place += f", {kind} {found[0]}"
        if asked is None and len(names) > 1:
            self.notes.append(f"read the {kind} {found[0]!r}")
        return found[0]


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(map(repr, names[:_NAMES_SHOWN]))
    if len(names) <= _NAMES_SHOWN:
        return shown
    return f"{shown} and {len(names) - _NAMES_SHOWN:,} more"
