"""The package's own source files: which of them a module needs, and which hold kernels."""

import functools
import re
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parents[1]

# The package imports itself only in this form, which a test checks. Parsing all files would add a
# quarter of a second to the start of every worker.
_IMPORT = re.compile(rb"(?m)^ *from (cnp_ray[\w.]*) import (\([^)]*\)|.*)")
_KERNEL = re.compile(rb"(?m)^@(kernel|inline|intrinsic)\b")


def imported_by(modules: Iterable[str], leaving_out: tuple[str, ...] = ()) -> list[Path]:
    """The files of these modules and of all that they import, even inside a function.

    Modules whose names begin with one of `leaving_out` are not followed.
    """
    found: set[Path] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        path = _file_of(module)
        if path is None or path in found or module.startswith(leaving_out):
            continue
        found.add(path)
        for source, names in _IMPORT.findall(path.read_bytes()):
            waiting.append(source.decode())
            waiting += [f"{source.decode()}.{name.decode()}" for name in re.findall(rb"\w+", names)]
    return sorted(found, key=Path.as_posix)


def with_kernels() -> list[Path]:
    """The files that hold compiled code."""
    return [path for path in sorted(PACKAGE.rglob("*.py")) if _KERNEL.search(path.read_bytes())]


@functools.cache
def _file_of(module: str) -> Path | None:
    """None if the name is that of an attribute, or of a module outside the package."""
    top, *below = module.split(".")
    if top != PACKAGE.name:
        return None
    stem = PACKAGE.joinpath(*below)
    paths = [stem.with_name(f"{stem.name}.py"), stem / "__init__.py"]
    return next(filter(Path.is_file, paths), None)
