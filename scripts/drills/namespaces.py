"""Hosts in network namespaces of their own, with no route out."""

import contextlib
import os
import subprocess
from collections.abc import Iterator

import psutil

ADDRESSES = {
    "head": "10.77.0.1",
    "worker1": "10.77.0.2",
    "worker2": "10.77.0.3",
    "laptop": "10.77.0.4",
}
SILENT_RAY = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9"}
# With this as ray_bootstrap_config.yaml in HOME, Ray does not probe cloud metadata addresses.
BOOTSTRAP = "provider: {type: local}\nmax_workers: 2\n"


def ip(command: str) -> str:
    return subprocess.check_output(["ip", *command.split()], text=True)


def namespace(machine: str) -> str:
    return f"cnp-{os.getpid()}-{machine}"


@contextlib.contextmanager
def network() -> Iterator[None]:
    """A bridge in the head's namespace, with a cable to each other host."""
    head = namespace("head")
    with contextlib.ExitStack() as clean_up:
        for machine, address in ADDRESSES.items():
            name = namespace(machine)
            ip(f"netns add {name}")
            clean_up.callback(remove_namespace, name)
            if name == head:
                ip(f"-n {head} link add eth0 type bridge")
            else:
                ip(f"-n {head} link add {machine} type veth peer name eth0 netns {name}")
                ip(f"-n {head} link set {machine} master eth0 up")
            ip(f"-n {name} address add {address}/24 dev eth0")
            ip(f"-n {name} link set eth0 up")
            ip(f"-n {name} link set lo up")
        yield


def remove_namespace(name: str) -> None:
    for pid in ip(f"netns pids {name}").split():  # only this script starts processes in it
        with contextlib.suppress(psutil.Error):
            psutil.Process(int(pid)).kill()
    ip(f"netns delete {name}")
