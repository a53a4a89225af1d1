"""A snapshot of a plug-in's or a program's files, taken by the launcher.

It travels to the workers through Ray's object store, so the nodes need no copy of their own, and
an edit during an experiment cannot change the code of its later runs.
"""

import contextlib
import importlib
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cnp_ray._support.errors import InputError
from cnp_ray.runner.code.files import File
from cnp_ray.runner.code.imports import Imports
from cnp_ray.search.configuration import Configuration, Definition
from cnp_ray.search.plug_ins import PEERS, PlugIn
from cnp_ray.search.programs import PLACEHOLDER, Program

LARGEST_BUNDLE = 200 * 2**20


@dataclass(frozen=True)
class Bundle:
    files: Mapping[str, File] = field(default_factory=dict)  # by relative path
    libraries: Sequence[str] = ()  # installed top-level modules that the code imports
    working_folder: str = "."  # where among the files a program starts

    def originals_are_unchanged(self) -> bool:
        """Whether this machine has every file where the launcher found it, and as it was then."""
        try:
            return all(Path(f.origin).read_bytes() == f.content for f in self.files.values())
        except OSError:
            return False


def bundles_of(chosen: Sequence[Configuration]) -> dict[str, Bundle]:
    """A bundle for each configuration that is not built in, by its label."""
    bundles = {}
    read: dict[Path, File] = {}  # a grid's configurations share their files
    modules: dict[str, str] = {}
    for configuration in chosen:
        if isinstance(configuration, Program):
            bundles[configuration.label] = _of_program(configuration.definition, read)
        elif isinstance(configuration, PlugIn):
            bundle = bundles[configuration.label] = _of_plug_in(configuration, read)
            for name, file in bundle.files.items():  # all plug-ins share one import path
                if (other := modules.setdefault(name, file.origin)) != file.origin:
                    raise InputError(f"{file.origin} and {other} have the same name: rename one.")
    return bundles


@contextlib.contextmanager
def importing_from_plans(chosen: Sequence[Configuration]) -> Iterator[None]:
    """Within this block, a plan file's folder comes first on the import path.

    It stays at the end of the path afterwards, for imports that a plug-in makes later.
    """
    plug_ins = [
        (one.variant, one.definition.folder)
        for one in chosen
        if isinstance(one, PlugIn) and one.definition
    ]
    folders = list(dict.fromkeys(folder for _, folder in plug_ins))
    sys.path[:0] = folders
    importlib.invalidate_caches()
    for variant, folder in plug_ins:  # a notebook may have loaded another module of that name
        top = variant.partition(":")[0].partition(".")[0]
        if top != "cnp_ray" and (Path(folder, f"{top}.py").exists() or Path(folder, top).is_dir()):
            for name in [name for name in sys.modules if name.partition(".")[0] == top]:
                del sys.modules[name]
    try:
        yield
    finally:
        for folder in folders:
            sys.path.remove(folder)
        sys.path += [folder for folder in folders if folder not in sys.path]


def _of_plug_in(configuration: PlugIn, read: dict[Path, File]) -> Bundle:
    if configuration.variant in PEERS:
        return Bundle(libraries=[PEERS[configuration.variant]])
    definition = configuration.definition
    imports = Imports([definition.folder, *sys.path] if definition else sys.path)
    imports.add_package_of(configuration.variant.partition(":")[0])
    paths = dict(imports.files)
    if definition:
        for path in _listed_files(definition):
            if not path.is_relative_to(definition.folder):
                raise InputError(
                    f"variants.{definition.name}.files: {path} is outside the plan's folder."
                )
            paths[path.relative_to(definition.folder).as_posix()] = path
    return Bundle(_contents(configuration.name, paths, read), sorted(imports.libraries))


def _of_program(definition: Definition, read: dict[Path, File]) -> Bundle:
    """The files that the command names by relative paths, and those that the plan lists."""
    paths = set(_listed_files(definition))
    libraries = set[str]()
    for place, word in enumerate(definition.command):
        if os.path.isabs(word) or PLACEHOLDER.search(word):
            continue
        if os.path.isfile(path := Path(os.path.normpath(Path(definition.folder, word)))):
            paths.add(path)
        elif place == 0 and os.path.dirname(word):
            raise InputError(f"variants.{definition.name}.command: there is no file {path}.")
    for script in [path for path in paths if path.suffix == ".py"]:
        imports = Imports([str(script.parent)])
        imports.add_script(script)
        paths |= {path for path in imports.files.values() if path.is_relative_to(script.parent)}
        libraries |= imports.libraries
    root = Path(os.path.commonpath([definition.folder, *paths]))
    files = _contents(definition.name, {p.relative_to(root).as_posix(): p for p in paths}, read)
    return Bundle(files, sorted(libraries), Path(definition.folder).relative_to(root).as_posix())


def _listed_files(definition: Definition) -> Iterator[Path]:
    for name in definition.files:
        if not (path := Path(os.path.normpath(Path(definition.folder, name)))).exists():
            raise InputError(f"variants.{definition.name}.files: there is no {path}.")
        found = path.rglob("*") if path.is_dir() else [path]
        yield from (file for file in found if file.is_file() and "__pycache__" not in file.parts)


def _contents(name: str, paths: Mapping[str, Path], read: dict[Path, File]) -> dict[str, File]:
    try:
        if sum(path.stat().st_size for path in paths.values()) > LARGEST_BUNDLE:
            raise InputError(
                f"The files of {name} exceed {LARGEST_BUNDLE >> 20} MB. Put large ones on every "
                "node, and name them by absolute paths."
            )
        for path in set(paths.values()) - read.keys():
            read[path] = File(path.read_bytes(), os.access(path, os.X_OK), os.path.abspath(path))
    except OSError as error:
        raise InputError(f"{name}: cannot read {error.filename}: {error.strerror}.") from error
    return {relative: read[path] for relative, path in sorted(paths.items())}
