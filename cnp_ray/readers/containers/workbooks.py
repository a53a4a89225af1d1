"""Excel and ODS workbooks, of which one sheet becomes CSV.

calamine reads them in a process of its own. It makes room for every cell between a sheet's corners,
and aborts its process if that fails, so a tiny file could otherwise end the user's.
"""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from cnp_ray.readers.containers import archives
from cnp_ray.readers.containers.content import Content
from cnp_ray.readers.containers.names import named_like_nodes

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_TELLING_MEMBERS = [{"xl/workbook.xml"}, {"xl/workbook.bin"}, {"mimetype", "content.xml"}]
# Slow enough for a busy machine, at the price of that wait for a file that never ends.
_LEAST_SECONDS = 30
_BYTES_PER_SECOND = 20_000
_MEMORY_PER_BYTE = 3  # of the unpacked size that is allowed


def recognises(content: Content) -> bool:
    if not archives.is_zip(content):
        return content.raw.startswith(_OLD_OFFICE)
    with content.unpacking("zip"):
        members = zipfile.ZipFile(io.BytesIO(content.raw)).infolist()
    names = {member.filename for member in members}
    if is_workbook := any(telling <= names for telling in _TELLING_MEMBERS):
        content.check_size(sum(member.file_size for member in members))
    return is_workbook


def unpack(content: Content, asked: str | None) -> None:
    names = json.loads(_converted(content, "all" if asked else "filled"))
    if asked and asked not in names and asked in map(str, range(1, len(names) + 1)):
        asked = names[int(asked) - 1]
    chosen = content.choose("sheet", names, asked)
    if len(others := [name for name in named_like_nodes(names) if name != chosen]) == 1:
        content.sheet_of_nodes = others[0]
    content.raw = _converted(content, "cells", json.dumps(chosen))
    content.name = "sheet.csv"
    content.is_sheet = True


def _converted(content: Content, *request: str) -> bytes:
    script = Path(__file__).with_name("_calamine.py")
    limits = [str(content.allowed), str(_MEMORY_PER_BYTE * content.allowed)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", script, json.dumps(sys.path, default=str), *limits, *request],
            input=content.raw,
            capture_output=True,
            timeout=_LEAST_SECONDS + len(content.raw) / _BYTES_PER_SECOND,
        )
    except subprocess.TimeoutExpired:
        raise content.error("the workbook is damaged: reading it does not end.") from None
    complaint = done.stderr.decode(errors="replace").strip()
    if "memory allocation" in complaint or "MemoryError" in complaint:
        cause = "it unpacks past the limit for its size. Is a stray cell far from the table?"
        raise content.error(cause)
    if done.returncode:
        cause = complaint.rpartition("\n")[2].partition(": ")[2][:200]
        raise content.error(f"the workbook is damaged or locked ({cause}).")
    return done.stdout
