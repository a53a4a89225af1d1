"""Facts about this machine and this installation."""

import contextlib
import functools
import hashlib
import importlib.metadata
import os
import platform
from pathlib import Path

from cnp_ray._version import __version__


def usable_cores() -> int:
    """Ray's own count ignores CPU affinity, which batch systems rely on."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with contextlib.suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return max(1, min(cores or 1, quota // period))
    return cores or 1


def cpu_model() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


@functools.cache
def build() -> str:
    """The version and a digest of the source, since checkouts differ within one version."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:8]}"


def versions() -> dict[str, str]:
    libraries = ["ray", "numba", "numpy", "scipy", "pyarrow", "networkx"]
    return {"cnp-ray": build(), "python": platform.python_version()} | {
        name: importlib.metadata.version(name) for name in libraries
    }
