"""Joins a cluster that someone else has started."""

import contextlib
import functools
import logging
import os
import re
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple
from unittest import mock

from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import Notify
from cnp_ray.runner.hosting.loopback import NO_TELEMETRY

_JOIN_TIMEOUT_S = 20

_REFUSAL = re.compile(r"Unauthenticated|AuthenticationError")
_JOIN_PROBE = """
import os, sys, ray
try:
    ray.init(address=sys.argv[1], logging_level="ERROR", log_to_driver=False)
except Exception as error:
    print(type(error).__name__, *str(error).split(), flush=True)
    os._exit(1)
print("cores:", int(ray.cluster_resources().get("CPU", 0)), flush=True)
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
    cores = cores_on_joining(address, "disabled")
    takes_anyone = cores is not None
    if cores is not None:
        notify(open_cluster_warning(address))
        if os.environ.get("RAY_AUTH_MODE") != "token":
            return Access(cores, "disabled")
    cores = cores_on_joining(address, "token")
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
        return cores_on_joining(address, "disabled") is not None
    except InputError:
        return False


def open_cluster_warning(address: str) -> str:
    return (
        f"Warning: the Ray cluster at {address} asks for no token, so anyone who can reach it can "
        "run code on it. Start it with RAY_AUTH_MODE=token on every node."
    )


def cores_on_joining(address: str, auth_mode: str) -> int | None:
    """The cores that a new client sees. None if its authentication is refused."""
    lines = []
    with subprocess.Popen(
        [sys.executable, "-c", _JOIN_PROBE, address],
        env=os.environ | NO_TELEMETRY | {"RAY_AUTH_MODE": auth_mode},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as probe:
        assert probe.stdout
        began = time.monotonic()
        timer = threading.Timer(_JOIN_TIMEOUT_S, probe.kill)
        timer.start()
        try:
            for line in probe.stdout:
                if line.startswith("cores:"):
                    return int(line.split()[1])
                if _REFUSAL.search(line):  # older Rays log that, and go on trying for a minute
                    probe.kill()
                    return None
                lines.append(line)
            has_timed_out = time.monotonic() - began >= _JOIN_TIMEOUT_S
        finally:
            timer.cancel()
    if has_timed_out:
        raise InputError(
            f"No Ray cluster at {address} let this machine join within {_JOIN_TIMEOUT_S} s. Check "
            "that it is the head's port, and that this machine is a node of the cluster."
        )
    raise InputError(f"Cannot join the Ray cluster at {address}: {''.join(lines[-1:]).strip()}")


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
