"""Decompresses gzip, bzip2, xz and Zstandard."""

import bz2
import gzip
import io
import lzma
import re
from collections.abc import Callable
from typing import Any

from cnp_ray.readers.containers.content import Content
from cnp_ray.readers.containers.names import bare_name


def _zstandard(file: io.BytesIO) -> Any:
    import pyarrow as pa

    return pa.CompressedInputStream(pa.BufferReader(file.getbuffer()), "zstd")


_STREAMS: dict[str, tuple[bytes, Callable[[io.BytesIO], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
    "Zstandard": (rb"\x28\xb5\x2f\xfd", _zstandard),
}


def recognises(content: Content) -> bool:
    return any(re.match(magic, content.raw) for magic, _ in _STREAMS.values())


def unpack(content: Content) -> None:
    packed = content.raw
    kind = next(kind for kind, (magic, _) in _STREAMS.items() if re.match(magic, packed))
    with content.unpacking(kind):
        content.replace_with(lambda: _STREAMS[kind][1](io.BytesIO(packed)))
    content.name = bare_name(content.name)
