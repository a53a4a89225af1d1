"""Starts a cluster as docs/clusters.md says, cuts a worker off, and checks the logs.

sudo python -m scripts.drills.cluster [--repeats N]     (Linux; needs iproute2, util-linux and cc)

The head and two workers each get a namespace with no route out, their own host name, home and
temporary folder, and cannot see each other's files. The host's own network is not touched. Each
repeat cuts at a later point of the launch, and takes about a minute.
"""

import argparse
import contextlib
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import cnp_ray
from cnp_ray._support.files import cache_folder
from cnp_ray.search.naming import configurations
from cnp_ray.search.warm_up import warm_up
from scripts.benchmarks.measuring import ROOT
from scripts.drills.manual import recipes, strangers
from scripts.drills.namespaces import ADDRESSES, BOOTSTRAP, SILENT_RAY, ip, namespace, network

HEAD = f"{ADDRESSES['head']}:6379"
WORKERS = ("worker1", "worker2")
SEEDS = 3
RUNS = 24  # of the example plan with that many seeds
LATEST_CUT = 18  # in finished runs. After a later one, the other worker might finish first
TOKEN = ".ray/auth_token"

# Mounts the machine's own folder over the one that holds them all.
ENTER = 'mount --bind "$0/$1" "$0" && hostname "$1" && cd "$0" && shift && exec "$@"'


def type_on(machine: str, root: Path, commands: str) -> subprocess.Popen[bytes]:
    """Run commands in a new shell, after those that the manual has for every node."""
    (root / machine).mkdir(exist_ok=True)
    (root / machine / "ray_bootstrap_config.yaml").write_text(BOOTSTRAP)
    # The hosts share one machine, whose cores and memory each would otherwise claim whole.
    cores = int(machine in WORKERS)
    environment = {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT),
        "HOME": str(root),
        "RAY_TMPDIR": str(root),
        "RAY_OVERRIDE_RESOURCES": f'{{"CPU": {cores}, "object_store_memory": 110000000}}',
        **SILENT_RAY,
        "CNP_RAY_OFFLINE": "1",
        "CNP_RAY_CACHE": str(cache_folder()),  # spares each machine the compiling
    }
    enter = [*f"ip netns exec {namespace(machine)} unshare --mount --uts sh -c".split(), ENTER]
    hosts = 'mount --bind "$HOME/hosts" /etc/hosts'
    (root / machine / "hosts").write_text(f"127.0.0.1 localhost\n{ADDRESSES[machine]} {machine}\n")
    shell = ["bash", "-ec", "\n".join([hosts, recipes("By hand")[0], commands])]
    return subprocess.Popen([*enter, str(root), machine, *shell], env=environment, stdout=2)


def start_cluster(root: Path) -> None:
    _, on_head, on_others = recipes("By hand")
    if type_on("head", root, on_head).wait(180):
        raise SystemExit("FAILED: the head did not start")
    starts = []
    for machine in WORKERS:
        (root / machine / TOKEN).parent.mkdir(parents=True)
        shutil.copy(root / "head" / TOKEN, root / machine / TOKEN)
        starts.append(type_on(machine, root, on_others.replace("HEAD:6379", HEAD)))
    if any(start.wait(180) for start in starts):
        raise SystemExit("FAILED: a worker did not start")


def check_strangers(root: Path) -> None:
    for command in strangers(HEAD):
        if type_on("worker1", root, shlex.join(command)).wait(120):
            raise SystemExit(f"FAILED: a stranger with RAY_AUTH_MODE={command[-1]} was not refused")
    print("OK: clients without the token are turned away", flush=True)


def stored_runs(folder: Path) -> list[dict[str, Any]]:
    with contextlib.suppress(cnp_ray.InputError):
        return cnp_ray.load(folder).runs.to_pylist()
    return []


def drill(root: Path, cut_after: int) -> None:
    # The plan, its plug-in and its compiled program exist only on the head.
    project = shutil.copytree(ROOT / "examples/plan", root / "head/project")
    subprocess.run(["cc", "-O2", "-o", "swap", "swap.c"], cwd=project, check=True)
    job = f"cnp-ray launch --address {HEAD} --plan project/plan.toml --out experiment"
    launcher = type_on("head", root, f"{job} --seeds {SEEDS} --t-max 0.7")
    folder = root / "head/experiment"
    while True:
        runs = stored_runs(folder)
        if len(runs) >= cut_after and any(run["host"] == "worker2" for run in runs):
            break
        if launcher.poll() is not None:
            raise SystemExit("FAILED: the launch ended before worker2 had finished a run")
        time.sleep(0.1)
    ip(f"-n {namespace('head')} link set worker2 down")
    code = launcher.wait(600)
    finished = stored_runs(folder)
    faults = cnp_ray.verify(folder)
    retried = [run["run_id"] for run in finished if run["attempts"] > 1]
    has_one_code_each = len({(run["configuration"], run["code"]) for run in finished}) == 4
    if code or faults or len(finished) != RUNS or not retried or not has_one_code_each:
        raise SystemExit(f"FAILED: exit code {code}, faults {faults}, retried {retried}")
    hosts = dict(Counter(run["host"] for run in finished))
    print(f"OK: cut after {len(runs)} runs; retried {retried}; by host {hosts}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    repeats = parser.parse_args().repeats
    warm_up(configurations("all"))
    for repeat in range(repeats):
        with tempfile.TemporaryDirectory(prefix="cnp-", dir="/tmp") as root, network():
            start_cluster(Path(root))
            if repeat == 0:
                check_strangers(Path(root))
            drill(Path(root), 1 + repeat * (LATEST_CUT - 1) // max(1, repeats - 1))


if __name__ == "__main__":
    main()
