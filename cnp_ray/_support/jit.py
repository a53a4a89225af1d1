"""How kernels are compiled and where their machine code is cached."""

import contextlib
import functools
import hashlib
import math
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core.codegen import get_host_cpu_features

from cnp_ray._support.files import cache_folder
from cnp_ray._support.sources import with_kernels

Function = TypeVar("Function", bound=Callable[..., Any])


def _target() -> tuple[object, ...]:
    """What machine code is made for. Machines that share a home folder may differ in any of it."""
    config = numba.config
    return (
        (sys.implementation.cache_tag, numba.__version__, config.BOUNDSCHECK, config.ENABLE_AVX),
        (llvm.get_process_triple(), config.CPU_NAME or llvm.get_host_cpu_name()),
        get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES,
    )


@functools.cache
def _machine_code_folder() -> Path:
    # Numba keys its cache on the caller's file alone, so an edited callee would go unnoticed.
    digest = hashlib.sha256(repr(_target()).encode())
    for source in [Path(__file__), *with_kernels()]:
        # It also tells installations apart by path and time stamp.
        digest.update(repr((source, source.stat().st_mtime_ns)).encode())
        digest.update(source.read_bytes())
    folder = cache_folder() / "kernels" / digest.hexdigest()[:16]
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="cnp-ray-"))


def _loading_quickly(dispatcher: Any) -> Any:
    """Skip the imports that Numba makes before it reads its cache. Cached kernels need none."""
    # The method is private, so versions that have not been tried keep the slow way.
    cache = getattr(dispatcher, "_cache", None)
    if numba.version_info.short == (0, 68) and cache and hasattr(cache, "_load_overload"):
        cache.load_overload = cache._load_overload  # noqa: SLF001
    return dispatcher


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def compile_lazily(function: Function) -> Function:
        callers_setting = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(_machine_code_folder())
        try:
            # Kernels never allocate, so reference counting (_nrt) would be pure overhead.
            jit = numba.njit(_nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options)
            return cast(Function, _loading_quickly(jit(function)))
        finally:
            numba.config.CACHE_DIR = callers_setting

    return compile_lazily


kernel = _compiler(cache=True, nogil=True)
"""Compiles a function that Python may call."""

inline = _compiler(forceinline=True, no_cpython_wrapper=True)
"""Compiles a helper into its callers. Calling one from Python crashes the process."""


def _markers() -> Path:
    return _machine_code_folder() / "ready"


def compiled() -> list[str]:
    """The names of the sets of kernels that are in this machine's cache."""
    return [marker.name for marker in _markers().glob("*")]


_thread = threading.local()


@contextlib.contextmanager
def _turn_to_compile() -> Iterator[None]:
    """Hold the lock on the cache.

    A thread may nest this, as one set of kernels may need another.
    """
    from cnp_ray._support.locks import acquire

    if getattr(_thread, "has_turn", False):
        yield
        return
    with acquire(_machine_code_folder() / "lock", math.inf):
        _thread.has_turn = True
        try:
            yield
        finally:
            _thread.has_turn = False


@contextlib.contextmanager
def compiling(kernels: str) -> Iterator[None]:
    """A block that calls a named set of kernels for the first time, and so may compile them.

    Only one process compiles at a time, because Numba's cache writes take no lock.
    """
    if kernels in compiled():
        yield
        return
    try:
        with _turn_to_compile():
            yield
            _markers().mkdir(exist_ok=True)
            (_markers() / kernels).touch()
    except OSError as error:
        place = f"{cache_folder()}, which CNP_RAY_CACHE can move"
        raise OSError(f"cannot keep the compiled kernels in {place}: {error.strerror}") from error
