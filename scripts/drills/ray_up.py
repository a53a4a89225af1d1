"""Takes cluster.yaml through `ray up`, a launch, fetching the results and `ray down`, over SSH.

sudo python -m scripts.drills.ray_up [--workers 2]     (Linux; needs iproute2, sshd and rsync)

Each host has its own network, process, host-name and mount namespaces, with an empty home. It
installs this checkout as cluster.yaml says, from wheels that are first put into build/wheels.
"""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import psutil
import yaml

import cnp_ray
from scripts.benchmarks.measuring import ROOT
from scripts.drills.manual import strangers
from scripts.drills.namespaces import ADDRESSES, BOOTSTRAP, SILENT_RAY, ip, namespace, network

WHEELS = ROOT / "build" / "wheels"
HOME = "/tmp/home"
SEEDS = 200

ENTER = """mount --bind "$0/$1" /tmp && mount -t tmpfs none /run && mkdir /run/sshd &&
mount --bind /tmp/passwd /etc/passwd && mount --bind /tmp/hosts /etc/hosts &&
hostname "$1" && cd /tmp/home && shift && exec "$@"
"""
SSHD = f"-D -f /dev/null -h {HOME}/.ssh/id_ed25519 -o StrictModes=no -o PidFile=none"

# `ray stop` ends processes by name. This ends, by id, only those of the host's own installation.
RAY = f"""#!{HOME}/cnp-ray-venv/bin/python
import contextlib, os, sys, psutil
if sys.argv[1:2] != ["stop"]:
    from ray.scripts.scripts import main
    sys.exit(main())
for process in psutil.process_iter(["cmdline"]):
    if sys.prefix in "".join(process.info["cmdline"][:1]) and process.pid != os.getpid():
        with contextlib.suppress(psutil.Error):
            process.kill()
"""


def environment(machine: str) -> dict[str, str]:
    python = Path(sys.executable if machine == "laptop" else os.path.realpath(sys.executable))
    return SILENT_RAY | {
        "PATH": f"{python.parent}:/usr/sbin:/usr/bin:/sbin:/bin",
        "HOME": HOME,
        "CNP_RAY_OFFLINE": "1",
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": str(WHEELS),
    }


def furnish(root: Path, machine: str) -> None:
    (keys := root / machine / "home/.ssh").mkdir(parents=True)
    shutil.copy(root / "key", keys / "id_ed25519")
    exports = (f"export {name}={shlex.quote(v)}\n" for name, v in environment(machine).items())
    files = {
        "passwd": f"root:*:0:0::{HOME}:/bin/bash\nsshd:*:100:65534::/run/sshd:/bin/false\n",
        "hosts": "127.0.0.1 localhost\n" + "".join(f"{a} {m}\n" for m, a in ADDRESSES.items()),
        "ray-stand-in": RAY,
        "home/.ssh/authorized_keys": (root / "key.pub").read_text(),
        "home/.bashrc": "".join(exports),
        "home/ray_bootstrap_config.yaml": BOOTSTRAP,
    }
    for name, text in files.items():
        (root / machine / name).write_text(text)


def start_on(root: Path, machine: str, command: str) -> subprocess.Popen[str]:
    apart = "unshare --mount --uts --pid --fork --kill-child --mount-proc"
    enter = [
        *f"ip netns exec {namespace(machine)} {apart} sh -c".split(),
        ENTER,
        str(root),
        machine,
    ]
    return subprocess.Popen(
        [*enter, "sh", "-c", command],
        env=environment(machine),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def check_out(folder: Path, workers: list[str]) -> None:
    """This checkout, with the lines of cluster.yaml that a user edits."""
    for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    config = yaml.safe_load((ROOT / "cluster.yaml").read_text())
    config["provider"] |= {
        "head_ip": ADDRESSES["head"],
        "worker_ips": [*map(ADDRESSES.get, workers)],
    }
    config["auth"] = {"ssh_user": "root", "ssh_private_key": "~/.ssh/id_ed25519"}
    config["setup_commands"].append("cat /tmp/ray-stand-in > ~/cnp-ray-venv/bin/ray")
    (folder / "cluster.yaml").write_text(yaml.safe_dump(config))


def runs_ray(machine: str) -> bool:
    pids = set(map(int, ip(f"netns pids {namespace(machine)}").split()))
    return any(p.pid in pids and p.info["name"] == "raylet" for p in psutil.process_iter(["name"]))


def drill(root: Path, workers: list[str]) -> None:
    commented = re.findall(r"(?m)^#   (.*)", (ROOT / "cluster.yaml").read_text())
    set_mode, make_token = commented[:2]

    def type_in(command: str) -> str:
        print(f"$ {command}", flush=True)
        process = start_on(root, "laptop", f"cd cnp-ray && {set_mode} && {command}")
        output = process.communicate(timeout=900)[0]
        if process.returncode:
            raise SystemExit(f"{output[-4000:]}\nFAILED with exit code {process.returncode}")
        return output

    check_out(checkout := root / "laptop/home/cnp-ray", workers)
    type_in(make_token)
    type_in("ray up --yes cluster.yaml")
    deadline = time.monotonic() + 600
    while (
        f"{1 + len(workers)} local.cluster.node"
        not in (status := type_in("ray exec cluster.yaml 'ray status || true'")).partition(
            "Pending"
        )[0]
    ):
        if time.monotonic() > deadline:
            raise SystemExit(f"{status}\nFAILED: not every machine has joined")
        time.sleep(20)
    for command in strangers(f"{ADDRESSES['head']}:6379"):
        type_in(shlex.join(command))
    job = f"--instances gen-ER466 --variants VNS-A --seeds {SEEDS} --t-max 0.5 --out results/drill"
    type_in(f"ray exec cluster.yaml 'cnp-ray launch --address auto {job}'")
    type_in("ray rsync-down cluster.yaml results/ results/")
    type_in("ray down --yes cluster.yaml")
    began = time.monotonic()
    while any(map(runs_ray, ["head", *workers])):
        if time.monotonic() > began + 300:
            raise SystemExit("FAILED: Ray is still running")
        time.sleep(2)
    print(f"The last Ray node ended {time.monotonic() - began:.0f} s later.")
    folder = checkout / "results/drill"
    hosts = Counter(cnp_ray.load(folder).runs["host"].to_pylist())
    faults = cnp_ray.verify(folder)
    if faults or hosts.keys() != {"head", *workers}:
        raise SystemExit(f"FAILED: runs by host {dict(hosts)}, faults {faults}")
    print(f"OK: all runs were fetched and rescored correctly. By host: {dict(hosts)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2, choices=[1, 2])
    workers = ["worker1", "worker2"][: parser.parse_args().workers]
    if ROOT.is_relative_to("/tmp"):
        raise SystemExit("Each host has a /tmp of its own, so run this from a clone elsewhere.")
    wanted = ["ray[default]==2.61.*", "hatchling", str(ROOT)]
    subprocess.run([sys.executable, "-m", "pip", "download", "-qd", WHEELS, *wanted], check=True)
    with tempfile.TemporaryDirectory(prefix="cnp-") as name, network():
        root = Path(name)
        subprocess.run(["ssh-keygen", "-qt", "ed25519", "-N", "", "-f", root / "key"], check=True)
        for machine in ADDRESSES:
            furnish(root, machine)
        for machine in ["head", *workers]:
            start_on(root, machine, f"/usr/sbin/sshd {SSHD}")
        drill(root, workers)


if __name__ == "__main__":
    main()
