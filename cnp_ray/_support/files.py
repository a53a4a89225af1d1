"""The cache folder, temporary folders, and writes that a crash cannot tear."""

import contextlib
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

import platformdirs

from cnp_ray._support.errors import InputError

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


def new_temp_folder(inside: str | None = None) -> str:
    folder = tempfile.mkdtemp(prefix="cnp-", dir=inside)
    if os.name == "posix" and len(os.fsencode(folder)) > _LONGEST_TEMP_FOLDER:
        os.rmdir(folder)
        return tempfile.mkdtemp(prefix="cnp-", dir="/tmp")
    return folder


def check_output(path: Path, extensions: Sequence[str] = (), inputs: Sequence[Path] = ()) -> None:
    """Refuse an output file that cannot be written, before the work is done and not after."""
    if extensions and path.suffix.lower().lstrip(".") not in extensions:
        raise InputError(f"{path} must end in {' or '.join(f'.{e}' for e in extensions)}.")
    if os.path.isdir(path):
        raise InputError(f"Cannot write to {path}: it is a folder.")
    if not os.path.isdir(path.parent):
        raise InputError(f"Cannot write to {path}: there is no folder {path.parent}.")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"Cannot write to {path}: permission denied.")
    if os.path.exists(path) and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"Will not write to {path}: it is an input of this command.")


def write_file(path: Path, content: bytes) -> None:
    """Write a file that the user has named. Raises InputError if that fails."""
    try:
        if path.exists() and not path.is_file():  # such as /dev/stdout
            path.write_bytes(content)
        else:
            write_atomically(path.resolve(), content)
    except OSError as error:
        raise InputError(f"Cannot write to {path}: {error.strerror}.") from error
