"""A file as an option names it, with a sheet or member and a column after colons."""

import os
from pathlib import Path
from typing import NamedTuple


class Place(NamedTuple):
    path: Path
    part: str | None = None  # a sheet or a member
    column: str | None = None


def split_spec(spec: str) -> Place | None:
    """The place that FILE, FILE:COLUMN or FILE:PART:COLUMN names. None if there is no such file."""
    for colons in range(3):
        name, *rest = spec.rsplit(":", colons)
        if os.path.exists(path := os.path.expanduser(name)):
            part, column = [None, None, *rest][-2:]
            return Place(Path(path), part or None, column or None)
    return None


def place_of(spec: str | os.PathLike[str]) -> Place:
    """As `split_spec`, but a missing file is left for its reader to report."""
    return split_spec(str(spec)) or Place(Path(spec))
