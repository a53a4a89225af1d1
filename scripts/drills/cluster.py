"""Runs a real `ray start` cluster in network namespaces, cuts a worker off, and checks the logs.

sudo python -m scripts.drills.cluster      (Linux; needs iproute2, util-linux and cc)

The head and two workers each get a namespace with no route out, their own host name, home and
temporary folder, and cannot see each other's files. The host's own network is not touched.
"""

import contextlib
import itertools
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import cnp_ray
from cnp_ray._support.files import cache_folder
from cnp_ray.search.naming import configurations
from cnp_ray.search.warm_up import warm_up
from scripts.benchmarks.measuring import ROOT
from scripts.drills.namespaces import ADDRESSES, BOOTSTRAP, SILENT_RAY, ip, namespace, network

HEAD = f"{ADDRESSES['head']}:6379"
SEEDS = 6

# Mounts the machine's own folder over the one that holds them all.
ENTER = 'mount --bind "$0/$1" "$0" && hostname "$1" && cd "$0" && shift && exec "$@"'


def start_on(machine: str, root: Path, token: str, *command: str) -> subprocess.Popen[bytes]:
    (root / machine).mkdir(exist_ok=True)
    (root / machine / "ray_bootstrap_config.yaml").write_text(BOOTSTRAP)
    environment = {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "HOME": str(root),
        "RAY_TMPDIR": str(root),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": token,
        **SILENT_RAY,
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
    token = secrets.token_hex(32)
    folder = root / "head" / "experiment"
    for machine in ("head", "worker1", "worker2"):
        address = ADDRESSES[machine]
        role = ["--address", HEAD, "--num-cpus=1"]
        if machine == "head":
            role = ["--head", "--num-cpus=0", "--include-dashboard=false", "--disable-usage-stats"]
        options = [*role, f"--node-ip-address={address}", "--object-store-memory=110000000"]
        if start_on(machine, root, token, "ray", "start", *options).wait(180):
            raise SystemExit(f"ray start failed on {machine}")
    # The plan, its plug-in and its compiled program exist only on the head.
    project = shutil.copytree(ROOT / "examples/plan", root / "head/project")
    subprocess.run(["cc", "-O2", "-o", "swap", "swap.c"], cwd=project, check=True)
    job = f"cnp-ray launch --address {HEAD} --plan project/plan.toml --out experiment"
    job += f" --seeds {SEEDS} --t-max 1"
    launcher = start_on("head", root, token, *job.split())
    wanted = set(itertools.product(["worker1", "worker2"], ["VNS-A", "Sampling", "Swap"]))
    seen: set[tuple[str, str]] = set()
    while seen != wanted:
        if launcher.poll() is not None:
            raise SystemExit("the launch ended before both workers had run every variant")
        time.sleep(0.3)
        with contextlib.suppress(cnp_ray.InputError):
            runs = cnp_ray.load(folder).runs.to_pylist()
            seen = {(run["host"], run["variant"]) for run in runs if run["status"] == "done"}
    ip(f"-n {namespace('head')} link set worker2 down")
    print("worker2 is cut off", flush=True)
    code = launcher.wait(600)
    runs = cnp_ray.load(folder).runs.to_pylist()
    faults = cnp_ray.verify(folder)
    retried = [run["run_id"] for run in runs if run["attempts"] > 1]
    print(f"runs by host: {dict(Counter(run['host'] for run in runs))}; retried: {retried}")
    has_one_code_each = len({(run["configuration"], run["code"]) for run in runs}) == 4
    if code or faults or not retried or not has_one_code_each:
        raise SystemExit(f"FAILED: exit code {code}, faults {faults}")
    print(f"OK: each of the {len(runs)} runs is stored once and rescored correctly")


def main() -> None:
    warm_up(configurations("all"))
    with tempfile.TemporaryDirectory(prefix="cnp-", dir="/tmp") as root, network():
        drill(Path(root))


if __name__ == "__main__":
    main()
