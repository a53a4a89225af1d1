"""Facts about this machine and this installation."""

import contextlib
import functools
import hashlib
import importlib.metadata
import os
import platform
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from cnp_ray._version import __version__


def usable_cores() -> int:
    """The cores that this process may use.

    Ray's count ignores the affinity that batch systems set.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min([cores or 1, *cpu_quotas()]))


def cpu_quotas(root: Path = Path("/")) -> Iterator[int]:
    """The CPU quotas, in whole cores, of this process's control groups and of all above them."""
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers and "cpu" not in controllers.split(","):
                continue
            names = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
            # A container sees only the last part of its path, so some of these may be missing.
            innermost = Path(group.lstrip("/"))
            for level in [innermost, *innermost.parents]:
                folder = root / "sys/fs/cgroup" / ("cpu" if controllers else "") / level
                with contextlib.suppress(OSError, ValueError):
                    words = " ".join((folder / name).read_text() for name in names).split()
                    quota, period = map(int, words)
                    if quota > 0:
                        yield quota // period


def cpu_model() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    if sys.platform == "darwin":  # `processor` says only "arm"
        with contextlib.suppress(OSError, subprocess.SubprocessError):
            command = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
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
