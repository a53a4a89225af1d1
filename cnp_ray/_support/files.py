"""The cache folder, temporary folders, and writes that a crash cannot tear."""

import contextlib
import os
import tempfile
from pathlib import Path

import platformdirs

_LONGEST_TEMP_FOLDER = 39  # on POSIX, Ray puts sockets below it, whose paths end at 107 bytes


def cache_folder() -> Path:
    return Path(os.environ.get("CNP_RAY_CACHE") or platformdirs.user_cache_dir("cnp-ray"))


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever goes wrong, `path` holds the old content or the new."""
    draft = path.with_name(f".{path.name}.tmp")  # Parquet readers skip dot files
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise
    if os.name == "posix":
        # The order of renames must survive a power cut too.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            with contextlib.suppress(OSError):  # some network file systems refuse
                os.fsync(folder)
        finally:
            os.close(folder)


def new_temp_folder() -> str:
    folder = tempfile.mkdtemp(prefix="cnp-")
    if os.name == "posix" and len(os.fsencode(folder)) > _LONGEST_TEMP_FOLDER:
        os.rmdir(folder)
        return tempfile.mkdtemp(prefix="cnp-", dir="/tmp")
    return folder
