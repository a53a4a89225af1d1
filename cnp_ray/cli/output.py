"""Exit codes, messages, and the files that commands write."""

import sys
from pathlib import Path

from cnp_ray._support.files import write_file
from cnp_ray._support.text import printable

FAILURE = 1
BAD_INPUT = 2
INTERRUPTED = 130


def tell(text: str) -> None:
    """Print a notice or progress.

    They go to standard error, which leaves standard output to results.
    """
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


def write_output(path: Path, content: bytes) -> None:
    write_file(path, content)
    tell(f"Wrote {path}")
