"""Starts a private Ray on loopback, and leaves nothing of it behind."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any
from unittest import mock

import psutil

from cnp_ray._support.errors import InputError
from cnp_ray._support.files import new_temp_folder
from cnp_ray.runner.hosting.loopback import check_listeners, loopback_only

# As environment variables, because a Ray that lacks one of them then ignores it.
_SETTINGS = {
    "RAY_worker_niceness": "0",
    # Ray's own guard may kill any worker. The system's picks the one that has the memory.
    "RAY_memory_monitor_refresh_ms": "0",
    # Nothing reads these here, and they take CPU time from the workers.
    "RAY_enable_metrics_collection": "0",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_event_stats": "0",
    "RAY_raylet_report_resources_period_milliseconds": "1000",
    "RAY_raylet_check_gc_period_milliseconds": "1000",
}
# Worker processes import these while `ray.init` is still waiting for its node.
_HEAD_START = {
    "RAY_enable_worker_prestart": "1",
    "RAY_preload_python_modules": "numba,pyarrow.compute,pyarrow.parquet"
    + (",pandas" if find_spec("pandas") else ""),  # Arrow would import it
}
_IDLE_HELPERS = ("start_monitor", "start_log_monitor")  # they have no work here, yet they poll

_SMALLEST_OBJECT_STORE = 100 * 2**20


@contextlib.contextmanager
def embedded(workers: int, graph_bytes: int, folder: str | None = None) -> Iterator[None]:
    folder = folder or new_temp_folder()
    with contextlib.ExitStack() as clean_up:
        clean_up.callback(shutil.rmtree, folder, ignore_errors=True)
        clean_up.enter_context(loopback_only())
        clean_up.enter_context(mock.patch.dict(os.environ, _SETTINGS, RAY_TMPDIR=folder))
        from ray._private.node import Node

        for name in (name for name in _IDLE_HELPERS if hasattr(Node, name)):
            clean_up.enter_context(mock.patch.object(Node, name, lambda *_, **__: None))
        clean_up.callback(_shut_down, folder)
        _start(folder, workers, _SMALLEST_OBJECT_STORE + 2 * graph_bytes)
        yield


def _start(folder: str, workers: int, store_bytes: int) -> None:
    """Ray's start can time out on a loaded machine, so it gets a second, plainer try."""
    import ray

    sizes: Any = {"num_cpus": workers, "num_gpus": 0, "object_store_memory": store_bytes}
    quiet: Any = {"include_dashboard": False, "logging_level": "ERROR", "log_to_driver": False}
    for settings in (_HEAD_START, {}):
        try:
            with mock.patch.dict(os.environ, settings):
                ray.init(address="local", _temp_dir=folder, **sizes, **quiet)
            check_listeners(_processes(folder))
            return
        except InputError:
            raise
        except Exception as error:
            _shut_down(folder)
            if not settings:
                raise OSError(f"Ray did not start: {error}") from error


def _shut_down(folder: str) -> None:
    import ray

    started = _processes(folder)
    ray.shutdown()
    for process in started:  # a worker stuck in compiled code does not notice that Ray is gone
        with contextlib.suppress(psutil.Error):
            process.kill()


def _processes(folder: str) -> set[psutil.Process]:
    found = set()
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if any(folder in word for word in child.cmdline()):
                found |= {child, *child.children(recursive=True)}
    return found
