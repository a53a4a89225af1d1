"""How kernels are compiled and where their machine code is cached."""

import contextlib
import functools
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import numba
from numba.core import event

from cnp_ray._cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _machine_code_folder() -> Path:
    # Numba keys its cache on the caller's file alone, so an edited callee would go unnoticed.
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in [Path(__file__), *sorted(Path(__file__).parent.glob("search/kernels/*.py"))]:
        digest.update(source.read_bytes())
    folder = cache_folder() / "kernels" / digest.hexdigest()[:16]
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="cnp-ray-"))


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def compile_lazily(function: Function) -> Function:
        callers_setting = numba.config.CACHE_DIR  # type: ignore[attr-defined]
        numba.config.CACHE_DIR = str(_machine_code_folder())  # type: ignore[attr-defined]
        try:
            # Kernels never allocate, so reference counting (_nrt) would be pure overhead.
            jit = numba.njit(_nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options)
            return cast(Function, jit(function))
        finally:
            numba.config.CACHE_DIR = callers_setting  # type: ignore[attr-defined]

    return compile_lazily


kernel = _compiler(cache=True, nogil=True)
"""Compiles a function that Python may call."""

inline = _compiler(forceinline=True, no_cpython_wrapper=True)
"""Compiles a helper into its callers. Calling one from Python crashes the process."""


class _FirstCompilation(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self._pending = [announce]

    def on_start(self, event: Any) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, event: Any) -> None:
        pass


@contextlib.contextmanager
def compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Hold the machine's cache lock, and call `announce` if anything really gets compiled."""
    with (
        filelock.FileLock(_machine_code_folder() / "lock"),
        event.install_listener("numba:compile", _FirstCompilation(announce)),
    ):
        yield
