"""A file held in memory, so that it can be written on another machine."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple


class File(NamedTuple):
    content: bytes
    is_executable: bool = False
    origin: str = ""  # its path on the launcher's machine


def write_files(files: Mapping[str, File], folder: Path) -> None:
    """Write files, given by their relative paths, into a folder."""
    for name, file in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(file.content)
        if file.is_executable:
            path.chmod(0o755)
