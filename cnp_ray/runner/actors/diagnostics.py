"""Examines a worker from another process on its node, as the worker may be silent or dead.

This module is pickled by value, because a Ray task cannot choose which cnp-ray it imports.
"""

import contextlib
import faulthandler
import os
import re
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

import psutil
import ray

from cnp_ray._support import processes

for _module in (sys.modules[__name__], processes):
    ray.cloudpickle.register_pickle_by_value(_module)

_LOOKS = 20
_LOOK_EVERY_S = 0.05


def scratch_folder() -> str:
    """Where Ray keeps its own files on this node. That of an embedded Ray goes with it."""
    return os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()


def new_crash_log_path() -> str:
    return os.path.join(scratch_folder(), f"cnp-ray-{uuid.uuid4().hex}.txt")


@contextlib.contextmanager
def crash_log(path: str) -> Iterator[None]:
    """Keep a file with the counters at a run's start and, if Python crashes, its traceback."""
    with contextlib.ExitStack() as clean_up:
        with contextlib.suppress(OSError):
            crash_log_file = clean_up.enter_context(open(path, "w"))
            clean_up.callback(_discard, path)
            print(_cpu_s(psutil.Process()), _memory_kills(), file=crash_log_file, flush=True)
            faulthandler.enable(crash_log_file, all_threads=False)
            clean_up.callback(faulthandler.disable)
        yield


def probe_activity(pid: int, path: str) -> tuple[bool, float]:
    """Whether a worker is runnable, however seldom it gets a core, and the CPU time of its run."""
    worker = psutil.Process(pid)
    wanting = 0
    for _ in range(_LOOKS):
        descendants = processes.ProcessTree(worker).renew()
        wanting += processes.wants_a_core(worker) or descendants.wants_a_core()
        time.sleep(_LOOK_EVERY_S)
    cpu_s = 0.0
    with contextlib.suppress(OSError, IndexError):
        cpu_s = _cpu_s(worker) - float(Path(path).read_text(errors="replace").split()[0])
    return wanting >= 0.8 * _LOOKS, cpu_s


def cause_of_death(_pid: int, path: str) -> str | None:
    counters, _, traceback = Path(path).read_text(errors="replace").partition("\n")
    _discard(path)
    if fault := re.search(r"(?m)(?:Fatal Python error|fatal exception): (.*)", traceback):
        place = re.search(r'File "(.*)", (line \d+)', traceback)
        where = f" ({os.path.basename(place[1])}, {place[2]})" if place else ""
        return f"the worker crashed: {fault[1]}{where}"
    if _memory_kills() > int(counters.split()[1]):
        return "the worker ran out of memory and was killed"
    return "the worker crashed: it exited, or was killed from outside"


def kill_worker(pid: int, path: str) -> None:
    """Kill a worker and its children.

    Older Rays only ask it to exit, which a frozen one ignores.
    """
    _discard(path)
    with contextlib.suppress(psutil.Error, IndexError):
        if (worker := psutil.Process(pid)).cmdline()[0].startswith("ray::Worker"):
            for process in [*worker.children(recursive=True), worker]:
                process.kill()


def _discard(path: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(path)


def _cpu_s(process: psutil.Process) -> float:
    return processes.cpu_s_of(process) + processes.ProcessTree(process).renew().cpu_s()


def _memory_kills() -> int:
    with contextlib.suppress(OSError, IndexError):
        return int(Path("/proc/vmstat").read_text().split("\noom_kill ")[1].split()[0])
    return 0
