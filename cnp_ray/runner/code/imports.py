"""Finds the modules that a piece of Python code imports, by reading it and not by running it."""

import ast
import functools
import importlib.util
import site
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path


@dataclass
class Imports:
    """The modules of a user's own that some code needs, and the libraries that these import.

    A module is the user's own unless it is part of Python or is installed in site-packages.
    """

    search_path: Sequence[str]
    files: dict[str, Path] = field(default_factory=dict)  # by path below the import path
    libraries: set[str] = field(default_factory=set)  # names of top-level modules
    _seen: set[str] = field(default_factory=set)
    _own_packages: set[str] = field(default_factory=set)

    def add_package_of(self, module: str) -> None:
        """Follow a module, and count its top-level package as own wherever that is installed."""
        self._own_packages.add(module.partition(".")[0])
        self._follow(module)

    def add_script(self, path: Path) -> None:
        for name in _imported_names(path, ""):
            self._follow(name)

    def _follow(self, name: str) -> None:
        top = name.partition(".")[0]
        if name in self._seen or top in sys.stdlib_module_names or top in ("cnp_ray", ""):
            return
        self._seen.add(name)
        if (spec := self._spec(top)) is None:
            return  # an optional import, or one that fails with its own error
        place = spec.origin or next(iter(spec.submodule_search_locations or ()), "")
        if top not in self._own_packages and _is_installed(place):
            self.libraries.add(top)
            return
        self._follow(name.rpartition(".")[0])
        if (spec := self._spec(name)) and spec.origin and (path := Path(spec.origin)).is_file():
            is_package = spec.submodule_search_locations is not None
            package = name if is_package else name.rpartition(".")[0]
            self.files[Path(*package.split("."), path.name).as_posix()] = path
            for imported in _imported_names(path, package):
                self._follow(imported)

    def _spec(self, name: str) -> ModuleSpec | None:
        parent, _, last = name.rpartition(".")
        if parent:
            spec = self._spec(parent)
            return spec and PathFinder.find_spec(last, list(spec.submodule_search_locations or ()))
        try:  # the second finds packages that are installed as editable
            return PathFinder.find_spec(name, self.search_path) or importlib.util.find_spec(name)
        except (ImportError, ValueError):
            return None


def _imported_names(path: Path, package: str) -> Iterator[str]:
    """Every name that a file imports, also inside functions. Some are attributes, not modules."""
    try:
        tree = ast.parse(path.read_bytes() if path.suffix == ".py" else b"")
    except (SyntaxError, ValueError):
        return  # running it will say so
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = (
                package.split(".")[: len(package.split(".")) - node.level + 1] if node.level else []
            )
            module = ".".join(filter(None, [*above, node.module]))
            yield from (module, *(f"{module}.{alias.name}" for alias in node.names))


@functools.cache
def _library_folders() -> list[str]:
    folders = [sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    return [*folders, *site.getsitepackages(), site.getusersitepackages()]


def _is_installed(place: str) -> bool:
    return any(map(Path(place).is_relative_to, _library_folders()))
