"""Runs the Slurm script of docs/clusters.md for real, through its time limit and `resume`.

sudo python -m scripts.drills.slurm      (Linux; needs iproute2, slurm-wlm and munge)

A controller and three compute nodes each get network, process, host-name and mount namespaces with
no route out. They share a home folder. The script is taken from the manual, with three nodes for
four, a limit of two minutes, and a smaller experiment. It takes about three minutes.
"""

import os
import secrets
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
from scripts.drills.manual import recipes, strangers
from scripts.drills.namespaces import ADDRESSES, BOOTSTRAP, SILENT_RAY, namespace, network

CONTROLLER = "laptop"
NODES = ("head", "worker1", "worker2")
RUNS = 90  # more than the first job has time for
T_MAX = 2

# Each host has its own /run, with its own munge daemon and Ray's files.
ENTER = """mount -t tmpfs none /run && mkdir /run/munge /run/ray /run/slurmd &&
mount --bind "$0/hosts" /etc/hosts && hostname "$1" && cd /run/munge &&
munged --force --key-file "$0/munge.key" --log-file "$PWD/log" --seed-file "$PWD/seed" &&
cd "$0" && shift && exec "$@"
"""
CONFIGURATION = """
ClusterName=drill
SlurmctldHost={controller}
SlurmUser=root
StateSaveLocation={home}/state
SlurmdSpoolDir=/run/slurmd
SlurmctldLogFile={home}/controller.log
SlurmdLogFile={home}/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SlurmdParameters=config_overrides
NodeName={nodes} CPUs=1 RealMemory=2000
PartitionName=all Nodes=ALL Default=YES
"""


def environment(home: Path) -> dict[str, str]:
    return SILENT_RAY | {
        "PATH": f"{Path(sys.executable).parent}:/usr/sbin:/usr/bin:/sbin:/bin",
        "PYTHONPATH": str(ROOT),
        "HOME": str(home),
        "SLURM_CONF": str(home / "slurm.conf"),
        "RAY_TMPDIR": "/run/ray",
        # The hosts share one machine, whose cores and memory each would otherwise claim whole.
        "RAY_OVERRIDE_RESOURCES": '{"CPU": 1, "object_store_memory": 110000000}',
        "CNP_RAY_OFFLINE": "1",
        "CNP_RAY_CACHE": str(cache_folder()),
    }


def start_on(home: Path, machine: str, *command: str) -> subprocess.Popen[str]:
    apart = "unshare --mount --uts --pid --fork --kill-child --mount-proc"
    enter = [
        *f"ip netns exec {namespace(machine)} {apart} sh -c".split(),
        ENTER,
        str(home),
        machine,
    ]
    return subprocess.Popen([*enter, *command], env=environment(home), text=True)


def furnish(home: Path) -> None:
    files = {
        "hosts": "127.0.0.1 localhost\n" + "".join(f"{a} {m}\n" for m, a in ADDRESSES.items()),
        "slurm.conf": CONFIGURATION.format(controller=CONTROLLER, home=home, nodes=",".join(NODES)),
        # No cgroup is used, but slurmd would fail in looking for the version that is mounted.
        "cgroup.conf": "CgroupPlugin=cgroup/v1\n",
        "munge.key": secrets.token_hex(32),
        "ray_bootstrap_config.yaml": BOOTSTRAP,
        "job.sh": documented_script(),
    }
    for name, text in files.items():
        (home / name).write_text(text)
    (home / "munge.key").chmod(0o600)
    (home / "state").mkdir()


def documented_script() -> str:
    [script] = recipes("Slurm")
    small = f"--instances gen-ER466 --variants VNS-A --seeds {RUNS} --t-max {T_MAX}"
    for old, new in [("--nodes=4", "--nodes=3"), ("24:00:00", "2:00"), ("--preset paper", small)]:
        assert old in script, old
        script = script.replace(old, new)
    return script


def check_strangers(home: Path, job: subprocess.Popen[str]) -> None:
    """Once the launch has begun, a client without the token must be turned away."""
    while job.poll() is None and not (home / "results/paper/experiment.json").exists():
        time.sleep(1)
    for command in strangers(f"{NODES[0]}:6379"):
        if start_on(home, NODES[1], *command).wait(120):
            raise SystemExit(f"FAILED: a stranger with RAY_AUTH_MODE={command[-1]} was not refused")
    print("OK: clients without the token are turned away", flush=True)


def submit(home: Path, name: str, *options: str) -> tuple[int, Counter[str]]:
    """Run the job to its end. Returns its exit code, and the experiment's runs by status."""
    job = start_on(home, CONTROLLER, "sbatch", "--wait", f"--output={name}", *options, "job.sh")
    if not options:
        check_strangers(home, job)
    code = job.wait(300)
    print((home / name).read_text()[-1500:] if (home / name).exists() else "no output", flush=True)
    return code, Counter(cnp_ray.load(home / "results/paper").runs["status"].to_pylist())


def drill(home: Path) -> None:
    furnish(home)
    # Under a shell, as the first process of a namespace must collect orphans.
    daemons = [start_on(home, CONTROLLER, "sh", "-c", "slurmctld -D 2>/dev/null; exit")]
    time.sleep(2)
    daemons += [start_on(home, node, "sh", "-c", "slurmd -D 2>/dev/null; exit") for node in NODES]
    time.sleep(2)
    if any(daemon.poll() is not None for daemon in daemons):
        raise SystemExit("FAILED: a daemon of Slurm did not start")
    code, first = submit(home, "first.out")
    if code != 130 or not first["done"] or not first["interrupted"]:
        raise SystemExit(f"FAILED: the first job ended with {code} and {dict(first)}")
    code, second = submit(home, "second.out", "--time=10:00")
    folder = home / "results/paper"
    hosts = Counter(cnp_ray.load(folder).runs["host"].to_pylist())
    if code or second != {"done": RUNS} or hosts.keys() != {*NODES} or cnp_ray.verify(folder):
        raise SystemExit(f"FAILED: the second job ended with {code}, {dict(second)}, {hosts}")
    print(f"OK: {dict(first)} at the time limit, then {dict(second)}, on {dict(hosts)}")


def main() -> None:
    warm_up(configurations("VNS-A"))
    with tempfile.TemporaryDirectory(prefix="cnp-", dir="/tmp") as home, network():
        try:
            drill(Path(home))
        except BaseException:
            for log in Path(home).glob("*.log"):
                print(log.name, *log.read_text().splitlines()[-8:], sep=os.linesep, file=sys.stderr)
            raise


if __name__ == "__main__":
    main()
