"""Joins a cluster that someone else has started."""

import contextlib
import functools
import logging
import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from typing import NamedTuple
from unittest import mock

from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import Notify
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


class Access(NamedTuple):
    """What a look at a cluster has shown."""

    cores: int
    auth_mode: str  # the value of RAY_AUTH_MODE with which it is joined


def check_cluster(address: str, notify: Notify) -> Access:
    """Find out how to join a cluster. It fails quickly where `ray.init` would retry for minutes."""
    if address != "auto":
        _check_reachable(address)
    # Only a client without a token can tell whether the cluster asks for one.
    cores = _cores_on_joining(address, "disabled")
    takes_anyone = cores is not None
    if cores is not None:
        notify(open_cluster_warning(address))
        if os.environ.get("RAY_AUTH_MODE") != "token":
            return Access(cores, "disabled")
    cores = _cores_on_joining(address, "token")
    if cores is not None:
        return Access(cores, "token")
    if takes_anyone:
        raise InputError(f"RAY_AUTH_MODE is token here, but not on the Ray cluster at {address}.")
    raise InputError(
        f"The Ray cluster at {address} needs an authentication token, and this one is wrong or "
        "missing. Copy ~/.ray/auth_token from the head, or set RAY_AUTH_TOKEN."
    )


@functools.cache
def is_open(address: str) -> bool:
    """Whether a cluster is known to let a client without a token join."""
    try:
        return _cores_on_joining(address, "disabled") is not None
    except InputError:
        return False


def open_cluster_warning(address: str) -> str:
    return (
        f"Warning: the Ray cluster at {address} asks for no token, so anyone who can reach it can "
        "run code on it. Start it with RAY_AUTH_MODE=token on every node."
    )


def _cores_on_joining(address: str, auth_mode: str) -> int | None:
    """The cores that a new client sees. None if its authentication is refused."""
    try:
        probe = subprocess.run(
            [sys.executable, "-c", _JOIN_PROBE, address],
            env=os.environ | NO_TELEMETRY | {"RAY_AUTH_MODE": auth_mode},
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
        return None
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
def joined(address: str, auth_mode: str) -> Iterator[None]:
    with mock.patch.dict(os.environ, NO_TELEMETRY, RAY_AUTH_MODE=auth_mode):
        import ray

        try:
            ray.init(address=address, logging_level=logging.ERROR, log_to_driver=False)
            yield
        finally:
            ray.shutdown()
