"""Exit codes, messages, and the files that commands write."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import printable

FAILURE, BAD_INPUT, INTERRUPTED = 1, 2, 130
IMAGE_FORMATS = ("svg", "png", "pdf")


def tell(text: str) -> None:
    """Print a notice or progress.

    They go to standard error, which leaves standard output to results.
    """
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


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


def write_output(path: Path, content: bytes) -> None:
    from cnp_ray._support.files import write_atomically

    try:
        if path.exists() and not path.is_file():  # such as /dev/stdout
            path.write_bytes(content)
        else:
            write_atomically(path.resolve(), content)
    except OSError as error:
        raise InputError(f"Cannot write to {path}: {error.strerror}.") from error
    tell(f"Wrote {path}")
