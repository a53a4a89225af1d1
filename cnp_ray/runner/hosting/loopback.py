"""Keeps a Ray that is started here from listening on, or contacting, any other address."""

import contextlib
import functools
import ipaddress
import os
import secrets
import sys
from collections.abc import Iterable, Iterator
from typing import Any
from unittest import mock

import psutil

from cnp_ray._support.errors import InputError, option

# Else Ray reports its use, and under `uv run` uploads the current folder.
NO_TELEMETRY = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}


@functools.cache
def _token() -> str:
    """This process's token for Ray. Without one, Ray would write its own into the home folder.

    Ray remembers the first token that it sees, so there is only ever one.
    """
    return os.environ.get("RAY_AUTH_TOKEN") or secrets.token_hex(32)


@contextlib.contextmanager
def loopback_only() -> Iterator[None]:
    """Within this block, a Ray that is started stays on loopback, and asks for a token.

    Even without dashboard or usage statistics, Ray's API server probes cloud metadata addresses.
    Only patching private names can stop that. If Ray no longer uses them, it is not started.
    """
    settings = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
    # Other users of the machine can reach loopback too. Before 2.61, a token alone does nothing.
    settings |= {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": _token()}
    with mock.patch.dict(os.environ, NO_TELEMETRY | settings):
        try:
            from ray._private import node, ray_constants, services

            is_guarded = _uses(node.Node.start_head_processes, "start_api_server")
            is_guarded &= _uses(services.get_node_ip_address, "ENABLE_RAY_CLUSTER")
            is_guarded &= hasattr(ray_constants, "ENABLE_RAY_CLUSTER")
        except (ImportError, AttributeError):
            is_guarded = False
        if not is_guarded:
            raise _refusal("has changed the names that keep it on loopback")
        with (
            mock.patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),
            mock.patch.object(node.Node, "start_api_server", lambda *_, **__: None),
        ):
            yield


def _uses(function: Any, name: str) -> bool:
    return name in function.__code__.co_names


def check_listeners(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            for socket in process.net_connections("tcp"):
                host = ipaddress.ip_address(socket.laddr.ip.removeprefix("::ffff:"))
                if socket.status == psutil.CONN_LISTEN and not host.is_loopback:
                    raise _refusal(f"listens on {host}, beyond loopback")


def _refusal(fault: str) -> InputError:
    version = getattr(sys.modules.get("ray"), "__version__", "")
    return InputError(
        f"Ray {version} {fault}, so cnp-ray does not run it by itself. Install 'ray<2.62', or "
        f"start Ray yourself and pass {option('address')}."
    )
