"""Joins a cluster that someone else has started."""

import contextlib
import logging
import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from unittest import mock

from cnp_ray._support.errors import InputError
from cnp_ray.runner.hosting.loopback import NO_TELEMETRY

_JOIN_TIMEOUT_S = 20

_JOIN_PROBE = """
import os, sys, ray
try:
    ray.init(address=sys.argv[1], logging_level="ERROR", log_to_driver=False)
except Exception as error:
    print(type(error).__name__, error, flush=True)
    os._exit(1)
print("cores:", int(ray.cluster_resources().get("CPU", 0)))
"""


def check_cluster(address: str) -> int:
    """A cluster's number of cores. It fails quickly where `ray.init` would retry for minutes."""
    if address != "auto":
        _check_reachable(address)
    try:
        probe = subprocess.run(
            [sys.executable, "-c", _JOIN_PROBE, address],
            env=os.environ | NO_TELEMETRY,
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
        return int(probe.stdout.rpartition("cores:")[2].split()[0])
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
    with mock.patch.dict(os.environ, NO_TELEMETRY):
        import ray

        try:
            ray.init(address=address, logging_level=logging.ERROR, log_to_driver=False)
            yield
        finally:
            ray.shutdown()
