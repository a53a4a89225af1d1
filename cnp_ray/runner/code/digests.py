"""The digest of a configuration's code. Reports keep runs with different digests apart."""

import functools
import hashlib
import importlib.metadata
import json
import os
import shutil
from pathlib import Path

from cnp_ray._support.sources import imported_by
from cnp_ray.problems.registry import PROBLEMS
from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.search.configuration import Configuration

_LENGTH = 12


def code_digest(configuration: Configuration, bundle: Bundle | None) -> str:
    """The digest of all that a configuration would run on this machine.

    For a built-in variant that is the source of the search. For any other it is the bundle, the
    versions of its libraries, and the files of a command that this machine has of its own. What a
    plan file says of it counts too, as its name alone does not fix that.
    """
    parts: list[object] = [configuration.variant]
    if definition := configuration.definition:
        settings = definition.settings.items()
        fixed = {name: value for name, value in settings if name not in definition.varied}
        if definition.command or fixed:
            parts += [definition.command, fixed]
        if bundle is None:
            parts.append(configuration.plain_label)
        parts += [_of_file(path) for path in _local_files(definition.command)]
    if bundle is None:
        parts.append(_of_the_search())
    else:
        parts += [(name, _of(file.content)) for name, file in bundle.files.items()]
        parts += [(name, _versions(name)) for name in bundle.libraries]
    return _of(json.dumps(parts, sort_keys=True).encode())[:_LENGTH]


def _local_files(command: list[str]) -> list[str]:
    """The files that a command takes from this machine: from the PATH, or by their full paths."""
    on_path = [shutil.which(word) for word in command[:1] if not os.path.dirname(word)]
    paths = [*filter(None, on_path), *filter(os.path.isabs, command)]
    return list(filter(os.path.isfile, paths))


def search_sources() -> list[Path]:
    """The files that a run of a built-in variant may execute."""
    modules = ["cnp_ray.search.variants", "cnp_ray.search.recorder"]
    for problem in PROBLEMS.values():
        references = problem.formulation, problem.solver, problem.operators, problem.link_operators
        modules += [reference.partition(":")[0] for reference in references if reference]
    # Readers run before the search, and what they read has fingerprints of its own.
    return imported_by(modules, leaving_out=("cnp_ray.readers",))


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
    return _of(b"".join(path.read_bytes() for path in search_sources()))


@functools.cache
def _versions(module: str) -> list[str]:
    try:  # listing all distributions takes a second, and most have their module's name
        return [importlib.metadata.version(module)]
    except importlib.metadata.PackageNotFoundError:
        names = importlib.metadata.packages_distributions().get(module, [])
        return sorted(map(importlib.metadata.version, set(names)))
