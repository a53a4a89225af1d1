"""Starts a private Ray on loopback, or joins a cluster, and leaves things as they were."""

import contextlib
import logging
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any
from unittest import mock

import psutil

from cnp_ray._errors import InputError

_ENVIRONMENT = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}
_LOOPBACK_ENVIRONMENT = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
_QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}

# Nothing reads these in an embedded Ray, and they take CPU time from the workers.
_NO_TELEMETRY = {"enable_metrics_collection": False, "task_events_report_interval_ms": 0}
# Worker processes import these while `ray.init` is still waiting for its node.
_HEAD_START: dict[str, Any] = {
    "enable_worker_prestart": True,
    "preload_python_modules": [
        "numba",
        "pyarrow.compute",
        "pyarrow.parquet",
        "scipy.sparse.csgraph",
        *(["pandas"] if find_spec("pandas") else []),  # Arrow would import it
    ],
}

_LONGEST_TEMP_FOLDER = 39  # Ray puts sockets below it, and their paths end at 107 bytes
_SMALLEST_OBJECT_STORE = 100 * 2**20
_JOIN_TIMEOUT_S = 20

_JOIN_PROBE = """
import os, sys, ray
try:
    ray.init(address=sys.argv[1], logging_level="ERROR", log_to_driver=False)
except Exception as error:
    print(type(error).__name__, error, flush=True)
    os._exit(1)
"""


def caller_has_ray() -> bool:
    return "ray" in sys.modules and sys.modules["ray"].is_initialized()


@contextlib.contextmanager
def _environment(settings: dict[str, str]) -> Iterator[None]:
    """Ray reads these settings when imported, which the caller may have done or may do later."""
    clusters_allowed = os.environ.get(
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", str(sys.platform == "linux")
    ).lower() in ("1", "true")
    was_imported = "ray" in sys.modules
    with mock.patch.dict(os.environ, settings):
        from ray._private import ray_constants

        if not was_imported:
            ray_constants.ENABLE_RAY_CLUSTER = clusters_allowed
        with mock.patch.object(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False):
            yield


@contextlib.contextmanager
def loopback_only() -> Iterator[None]:
    """A Ray started inside this block listens on loopback and contacts no other address.

    Even without dashboard or usage statistics, Ray's API server probes cloud metadata addresses.
    Patching raises if either private name has moved, so Ray never starts unguarded.
    """
    with _environment(_ENVIRONMENT | _LOOPBACK_ENVIRONMENT):
        from ray._private import node, ray_constants

        with (
            mock.patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),
            mock.patch.object(node.Node, "start_api_server", lambda *_, **__: None),
        ):
            yield


def _without_monitors() -> contextlib.AbstractContextManager[Any]:
    """The autoscaler and the log forwarder have no work here, yet they poll."""
    from ray._private import node

    skipped: Any = dict.fromkeys(["start_monitor", "start_log_monitor"], lambda *_, **__: None)
    return mock.patch.multiple(node.Node, **skipped)


@contextlib.contextmanager
def embedded(workers: int, graph_bytes: int) -> Iterator[None]:
    folder = tempfile.mkdtemp(prefix="cnp-")
    if len(os.fsencode(folder)) > _LONGEST_TEMP_FOLDER:
        os.rmdir(folder)
        folder = tempfile.mkdtemp(prefix="cnp-", dir="/tmp")
    with loopback_only(), _without_monitors():
        try:
            _start(folder, workers, _SMALLEST_OBJECT_STORE + 2 * graph_bytes)
            yield
        finally:
            _shut_down(folder)
    shutil.rmtree(folder, ignore_errors=True)  # after an error, Ray's logs stay


def _start(folder: str, workers: int, store_bytes: int) -> None:
    """Ray's start can time out on a loaded machine, so it gets a second, plainer try."""
    import ray

    for system_config in (_NO_TELEMETRY | _HEAD_START, None):
        try:
            ray.init(
                address="local",
                include_dashboard=False,
                num_cpus=workers,
                num_gpus=0,
                object_store_memory=store_bytes,
                _temp_dir=folder,
                _system_config=system_config,
                **_QUIET,
            )
            return
        except Exception as error:
            _shut_down(folder)
            if system_config is None:
                raise OSError(f"Ray did not start (logs in {folder}): {error}") from error


def _shut_down(folder: str) -> None:
    import ray

    started = [child for child in psutil.Process().children(True) if _mentions(child, folder)]
    started += [worker for process in started for worker in _children(process)]
    ray.shutdown()
    for process in started:  # a worker stuck in compiled code does not notice that Ray is gone
        with contextlib.suppress(psutil.Error):
            process.kill()


def _mentions(process: psutil.Process, folder: str) -> bool:
    with contextlib.suppress(psutil.Error):
        return any(folder in word for word in process.cmdline())
    return False


def _children(process: psutil.Process) -> list[psutil.Process]:
    with contextlib.suppress(psutil.Error):
        return process.children(recursive=True)
    return []


def check_cluster(address: str) -> None:
    """Fail quickly and by name where `ray.init` would retry for minutes."""
    if address != "auto":
        _check_reachable(address)
    try:
        probe = subprocess.run(
            [sys.executable, "-c", _JOIN_PROBE, address],
            env=os.environ | _ENVIRONMENT,
            capture_output=True,
            text=True,
            timeout=_JOIN_TIMEOUT_S,
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"No Ray cluster at {address} let this machine join within {_JOIN_TIMEOUT_S} s. Check "
            "that it is the head's port, and that this machine is a node of the cluster."
        ) from None
    if probe.returncode == 0:
        return
    if "authentication" in (probe.stdout + probe.stderr).lower():
        raise InputError(
            f"The Ray cluster at {address} needs an authentication token, and this one is wrong or "
            "missing. Copy ~/.ray/auth_token from the head, or set RAY_AUTH_TOKEN."
        )
    cause = " ".join((probe.stdout or probe.stderr[-300:]).split())
    raise InputError(f"Cannot join the Ray cluster at {address}: {cause}")


def _check_reachable(address: str) -> None:
    host, _, port = address.rpartition(":")
    if "://" in address or not host or not port.isdecimal() or int(port) > 65535:
        raise InputError(f"A Ray address is the head's HOST:PORT, or auto, not {address!r}.")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=4).close()
    except (OSError, UnicodeError) as error:
        raise InputError(f"Cannot reach a Ray cluster at {address}: {error}.") from error


@contextlib.contextmanager
def joined(address: str) -> Iterator[None]:
    with _environment(_ENVIRONMENT):
        import ray

        try:
            ray.init(address=address, **_QUIET)
            yield
        finally:
            ray.shutdown()
