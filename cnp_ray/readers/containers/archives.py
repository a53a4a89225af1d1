"""Takes one member out of a zip or tar archive. Nothing is written to disk."""

import copy
import functools
import io
import itertools
import re
import tarfile
import zipfile
from collections.abc import Callable
from typing import Any

from cnp_ray.readers.containers.content import Content
from cnp_ray.readers.containers.names import named
from cnp_ray.readers.options import MAX_MEMBERS

Members = dict[str, Callable[[], Any]]  # how to open each

_ENCRYPTED = 1
_PACKED = re.compile(r"(?i)\.(zip|tar|t?gz|t?bz2|t?xz|zst)$")


def is_zip(content: Content) -> bool:
    return content.raw.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def recognises(content: Content) -> bool:
    return is_zip(content) or (content.raw[257:262] == b"ustar" and b"\0" in content.raw[:512])


def unpack(content: Content, asked: list[str]) -> None:
    """Replace an archive's content by its member `asked`, or by the only one that may be a graph.

    The name in `asked` is used up by this, unless it is meant for an archive inside this one.
    """
    with content.unpacking("zip" if is_zip(content) else "tar"):
        members = _zip_members(content) if is_zip(content) else _tar_members(content)
        names = list(members)
        if names and all(name.endswith(".npy") for name in names):
            asked[:] = names[:1]  # NumPy's .npz, which any member gets refused by name
        if not asked and named(names, "trips.txt"):
            asked[:] = named(names, "stop_times.txt")[:1]  # GTFS, likewise
        is_wrapper = len(names) == 1 and _PACKED.search(names[0])
        name = asked.pop() if asked and (named(names, asked[0]) or not is_wrapper) else None
        content.name = content.choose("member", names, name)
        content.replace_with(members[content.name])


def _zip_members(content: Content) -> Members:
    archive = zipfile.ZipFile(io.BytesIO(content.raw))

    def opened(member: zipfile.ZipInfo) -> Any:
        if member.flag_bits & _ENCRYPTED:
            raise content.error("it needs a password: unpack it first.")
        content.check_size(member.file_size)
        if member.compress_type == zipfile.ZIP_BZIP2:
            # zipfile would unpack it without bound. As it is stored, it is a bzip2 stream.
            member = copy.copy(member)
            member.compress_type = zipfile.ZIP_STORED
            member.file_size = member.compress_size
            del member.CRC
        try:
            return archive.open(member)
        except NotImplementedError:
            raise content.error("its kind of compression is unknown: unpack it first.") from None

    files = [member for member in archive.infolist() if member.file_size]
    return {member.filename: functools.partial(opened, member) for member in files}


def _tar_members(content: Content) -> Members:
    archive = tarfile.TarFile(fileobj=io.BytesIO(content.raw))
    entries = list(itertools.islice(archive, MAX_MEMBERS + 1))
    if len(entries) > MAX_MEMBERS:
        raise content.error(f"its members are over the limit of {MAX_MEMBERS:,}.")
    # tarfile takes a damaged header for the end, which would hide the members behind it.
    if content.raw[archive.offset : archive.offset + 512] != bytes(512):
        raise tarfile.ReadError("the end is missing")
    files = [entry for entry in entries if entry.isfile() and entry.size]
    return {e.name.removeprefix("./"): functools.partial(archive.extractfile, e) for e in files}
