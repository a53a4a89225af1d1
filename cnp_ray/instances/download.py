"""Finds a file of the catalogue: in CNP_RAY_DATA, else in the cache, else at its source.

A file has the same relative path in CNP_RAY_DATA, in the cache and below CNP_RAY_MIRROR. For the
standard graphs that is their path in the archive's data/ folder. For all others it is
OWNER/REPOSITORY/COMMIT/PATH, as in GitHub's addresses of raw files.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from cnp_ray._support.errors import InputError, flag
from cnp_ray._support.files import cache_folder
from cnp_ray.instances.catalogue import GraphEntry
from cnp_ray.problems.node_values import NodeValues

GITHUB = "https://raw.githubusercontent.com"
ARCHIVE = f"{GITHUB}/INFORMSJoC/2022.0130/c4b17b74309389d8e08a479bc051249a852dd609/data"
TIMEOUT_S = 5


class _File(NamedTuple):
    title: str
    path: str
    is_intact: Callable[[Path], bool]
    base_url: str = ARCHIVE


class GraphUnavailable(InputError):
    def __init__(self, file: _File, cause: str) -> None:
        data = os.environ.get("CNP_RAY_DATA")
        where = f"CNP_RAY_DATA ({data}) or the cache" if data else "the cache"
        what = " SUITE"
        copy = f"a folder that has it as {file.path}"
        if file.base_url == ARCHIVE:
            what = f" {flag('costs')}" if file.path.startswith("weighted_") else ""
            copy = "a copy of the data/ folder of https://github.com/INFORMSJoC/2022.0130"
        super().__init__(
            f"The benchmark {file.title} is not in {where}, and {cause}. To get the files, "
            f"run `cnp-ray instances fetch{what}` with network access, "
            f"or set CNP_RAY_DATA to {copy}."
        )


def local_file(entry: GraphEntry) -> Path | None:
    """A graph's file, if it can be had without a download."""
    return _local(_graph_file(entry))


def fetch(entry: GraphEntry) -> Path:
    """A graph's file, checked against its SHA-256. It is downloaded if it is not here."""
    return _local(file := _graph_file(entry)) or _download(file)


def fetch_costs(entry: GraphEntry) -> Path:
    """The file of a standard graph's costs. Its values are checked, so line ends do not matter."""

    def is_intact(path: Path) -> bool:
        try:
            return read_costs(path).digest == entry.cost_digest
        except (ValueError, ArithmeticError):
            return False

    file = _File(f"cost file of {entry.name}", f"weighted_{entry.file}_weight.txt", is_intact)
    return _local(file) or _download(file)


def read_costs(path: Path) -> NodeValues:
    if not re.fullmatch(r"[0-9.\s]+", text := path.read_text("ascii")):
        raise ValueError("not a list of plain numbers")
    return NodeValues.of(map(Decimal, text.split()))


def _graph_file(entry: GraphEntry) -> _File:
    def is_intact(path: Path) -> bool:
        return hashlib.sha256(path.read_bytes()).hexdigest() == entry.sha256

    if entry.repository:
        return _File(f"graph {entry.name}", f"{entry.repository}/{entry.file}", is_intact, GITHUB)
    return _File(f"graph {entry.name}", entry.file, is_intact)


def _local(file: _File) -> Path | None:
    if (data := os.environ.get("CNP_RAY_DATA")) and (path := Path(data, file.path)).is_file():
        if not file.is_intact(path):
            raise InputError(f"{path} is not the benchmark {file.title}: its SHA-256 differs.")
        return path
    cached = _cache_path(file)
    return cached if cached.is_file() and file.is_intact(cached) else None


def _cache_path(file: _File) -> Path:
    return cache_folder() / "instances" / file.path


def _download(file: _File) -> Path:
    if os.environ.get("CNP_RAY_OFFLINE", "") not in ("", "0"):
        raise GraphUnavailable(file, "CNP_RAY_OFFLINE forbids a download")
    import pooch

    pooch.get_logger().setLevel("WARNING")
    url = f"{os.environ.get('CNP_RAY_MIRROR', file.base_url).rstrip('/')}/{file.path}"
    target = _cache_path(file)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            downloader = pooch.HTTPDownloader(timeout=TIMEOUT_S)
            draft = Path(pooch.retrieve(url, None, target.name, folder, downloader=downloader))
            if not file.is_intact(draft):
                raise GraphUnavailable(file, f"the file at {url} has the wrong SHA-256")
            return draft.replace(target)
    except OSError as error:
        cause = f"downloading {url} failed ({type(error).__name__})"
        raise GraphUnavailable(file, cause) from error
