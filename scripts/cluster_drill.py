"""Runs a real `ray start` cluster in network namespaces, cuts a worker off, and checks the logs.

sudo python scripts/cluster_drill.py      (Linux; needs iproute2 and util-linux)

The head and two workers each get a namespace with no route out, their own host name, home and
temporary folder, and cannot see each other's files. The host's own network is not touched.
"""

import contextlib
import os
import secrets
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import psutil

import cnp_ray
from cnp_ray._cache import cache_folder
from cnp_ray.search.variants import configurations
from cnp_ray.search.warm_up import warm_up

ADDRESSES = {"head": "10.77.0.1", "worker1": "10.77.0.2", "worker2": "10.77.0.3"}
HEAD = f"{ADDRESSES['head']}:6379"
SEEDS = 4

# Mounts the machine's own folder over the one that holds them all.
ENTER = 'mount --bind "$0/$1" "$0" && hostname "$1" && cd "$0" && shift && exec "$@"'


def ip(command: str) -> str:
    return subprocess.check_output(["ip", *command.split()], text=True)


def namespace(machine: str) -> str:
    return f"cnp-{os.getpid()}-{machine}"


@contextlib.contextmanager
def network() -> Iterator[None]:
    """A bridge in the head's namespace, with a cable to each worker."""
    head = namespace("head")
    with contextlib.ExitStack() as clean_up:
        for machine, address in ADDRESSES.items():
            own = namespace(machine)
            ip(f"netns add {own}")
            clean_up.callback(remove_namespace, own)
            if own == head:
                ip(f"-n {head} link add eth0 type bridge")
            else:
                ip(f"-n {head} link add {machine} type veth peer name eth0 netns {own}")
                ip(f"-n {head} link set {machine} master eth0 up")
            ip(f"-n {own} address add {address}/24 dev eth0")
            ip(f"-n {own} link set eth0 up")
            ip(f"-n {own} link set lo up")
        yield


def remove_namespace(name: str) -> None:
    for pid in ip(f"netns pids {name}").split():  # only this script starts processes in it
        with contextlib.suppress(psutil.Error):
            psutil.Process(int(pid)).kill()
    ip(f"netns delete {name}")


def start_on(machine: str, root: Path, token: str, *command: str) -> subprocess.Popen[bytes]:
    (root / machine).mkdir(exist_ok=True)
    # With this file in HOME, Ray does not probe cloud metadata addresses.
    (root / machine / "ray_bootstrap_config.yaml").write_text(
        "provider: {type: local}\nmax_workers: 2\n"
    )
    environment = {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "HOME": str(root),
        "RAY_TMPDIR": str(root),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": token,
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
        "CNP_RAY_OFFLINE": "1",
        "CNP_RAY_CACHE": str(cache_folder()),  # spares each machine the compiling
    }
    enter = [
        "ip",
        "netns",
        "exec",
        namespace(machine),
        "unshare",
        "--mount",
        "--uts",
        "sh",
        "-c",
        ENTER,
    ]
    return subprocess.Popen([*enter, str(root), machine, *command], env=environment)


def drill(root: Path) -> None:
    token, folder = secrets.token_hex(32), root / "head" / "experiment"
    for machine, address in ADDRESSES.items():
        role = ["--address", HEAD, "--num-cpus=1"]
        if machine == "head":
            role = ["--head", "--num-cpus=0", "--include-dashboard=false", "--disable-usage-stats"]
        options = [*role, f"--node-ip-address={address}", "--object-store-memory=110000000"]
        if start_on(machine, root, token, "ray", "start", *options).wait(180):
            raise SystemExit(f"ray start failed on {machine}")
    job = f"cnp-ray launch --address {HEAD} --instances gen-ER466 --seeds {SEEDS} --out experiment"
    launcher = start_on("head", root, token, *job.split())
    hosts: set[str] = set()
    while hosts != {"worker1", "worker2"}:
        if launcher.poll() is not None:
            raise SystemExit("the launch ended before both workers had finished a run")
        time.sleep(0.3)
        with contextlib.suppress(cnp_ray.InputError):
            hosts = set(cnp_ray.load(folder).runs["host"].to_pylist())
    ip(f"-n {namespace('head')} link set worker2 down")
    print("worker2 is cut off", flush=True)
    code = launcher.wait(600)
    runs, faults = cnp_ray.load(folder).runs.to_pylist(), cnp_ray.verify(folder)
    retried = [run["run_id"] for run in runs if run["attempts"] > 1]
    print(f"runs by host: {dict(Counter(run['host'] for run in runs))}; retried: {retried}")
    if code or faults or not retried:
        raise SystemExit(f"FAILED: exit code {code}, faults {faults}")
    print(f"OK: each of the {len(runs)} runs is stored once and rescored correctly")


def main() -> None:
    warm_up(configurations("all"))
    with tempfile.TemporaryDirectory(prefix="cnp-", dir="/tmp") as root, network():
        drill(Path(root))


if __name__ == "__main__":
    main()
