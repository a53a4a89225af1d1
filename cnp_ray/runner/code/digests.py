"""The digest of a configuration's code. Reports keep runs with different digests apart."""

import functools
import hashlib
import importlib.metadata
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.search.variants import Configuration

_SEARCH = Path(__file__).parents[2] / "search"
_LENGTH = 12


def code_digest(configuration: Configuration, bundle: Bundle | None) -> str:
    """The digest of all that a configuration would run on this machine.

    For a built-in variant that is the source of the search. For any other it is the bundle, the
    versions of its libraries, and the files of a command that this machine has of its own. What a
    plan file says of it counts too, as its name alone does not fix that.
    """
    parts: list[object] = [configuration.variant]
    if own := configuration.definition:
        fixed = {name: value for name, value in own.settings.items() if name not in own.varied}
        parts += [own.command, fixed] if own.command or fixed else []
        if configuration.is_built_in:
            parts.append(replace(configuration, definition=None).label)
        program = [shutil.which(word) for word in own.command[:1] if not os.path.dirname(word)]
        local = [*filter(None, program), *filter(os.path.isabs, own.command)]
        parts += [_of_file(path) for path in local if os.path.isfile(path)]
    if bundle is None:
        parts.append(_of_the_search())
    else:
        parts += [(name, _of(file.content)) for name, file in bundle.files.items()]
        parts += [(name, _versions(name)) for name in bundle.libraries]
    return _of(json.dumps(parts, sort_keys=True).encode())[:_LENGTH]


def _of(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _of_file(path: str) -> str:
    status = os.stat(path)
    return _of_file_as_at(path, status.st_mtime_ns, status.st_size)


@functools.cache
def _of_file_as_at(path: str, _time: int, _size: int) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # it may be executable without being readable
        return ""


@functools.cache
def _of_the_search() -> str:
    paths = sorted(_SEARCH.rglob("*.py"), key=Path.as_posix)
    return _of(b"".join(path.read_bytes() for path in paths))


@functools.cache
def _versions(module: str) -> list[str]:
    try:  # listing all distributions takes a second, and most have their module's name
        return [importlib.metadata.version(module)]
    except importlib.metadata.PackageNotFoundError:
        names = importlib.metadata.packages_distributions().get(module, [])
        return sorted(map(importlib.metadata.version, set(names)))
