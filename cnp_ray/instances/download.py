"""Finds a standard graph's file: in CNP_RAY_DATA, else in the cache, else in the archive."""

import hashlib
import os
from pathlib import Path

from cnp_ray._cache import cache_folder
from cnp_ray._errors import InputError
from cnp_ray.instances.catalogue import Entry

ARCHIVE = (
    "https://raw.githubusercontent.com/INFORMSJoC/2022.0130/"
    "c4b17b74309389d8e08a479bc051249a852dd609/data"
)
TIMEOUT_S = 5


class GraphUnavailable(InputError):
    def __init__(self, entry: Entry, cause: str) -> None:
        data = os.environ.get("CNP_RAY_DATA")
        where = f"CNP_RAY_DATA ({data}) or the cache" if data else "the cache"
        super().__init__(
            f"The benchmark graph {entry.name} is not in {where}, and {cause}. To get the graphs, "
            "run `cnp-ray instances fetch` with network access, or set CNP_RAY_DATA to a copy of "
            "the data/ folder of https://github.com/INFORMSJoC/2022.0130."
        )


def local_file(entry: Entry) -> Path | None:
    if (data := os.environ.get("CNP_RAY_DATA")) and (path := Path(data, entry.file)).is_file():
        if not _is_intact(path, entry):
            raise InputError(f"{path} is not the standard {entry.name}: its SHA-256 differs.")
        return path
    cached = _cache_path(entry)
    return cached if cached.is_file() and _is_intact(cached, entry) else None


def fetch(entry: Entry) -> Path:
    return local_file(entry) or _download(entry)


def _cache_path(entry: Entry) -> Path:
    return cache_folder() / "instances" / entry.file


def _is_intact(path: Path, entry: Entry) -> bool:
    return hashlib.sha256(path.read_bytes()).hexdigest() == entry.sha256


def _download(entry: Entry) -> Path:
    if os.environ.get("CNP_RAY_OFFLINE", "") not in ("", "0"):
        raise GraphUnavailable(entry, "CNP_RAY_OFFLINE forbids a download")
    import pooch

    pooch.get_logger().setLevel("WARNING")
    url = f"{os.environ.get('CNP_RAY_MIRROR', ARCHIVE).rstrip('/')}/{entry.file}"
    target = _cache_path(entry)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        downloader = pooch.HTTPDownloader(timeout=TIMEOUT_S)
        pooch.retrieve(url, entry.sha256, target.name, target.parent, downloader=downloader)
    except OSError as error:
        raise GraphUnavailable(
            entry, f"downloading {url} failed ({type(error).__name__})"
        ) from error
    except ValueError as error:
        raise GraphUnavailable(entry, f"the file at {url} has the wrong SHA-256") from error
    return target
