"""The runner's overheads. Needs an idle machine with two cores.

python -m scripts.benchmarks.runner [PART...]      (the parts are listed in `main`; all by default)
"""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.compute as pc

import cnp_ray
from cnp_ray._support.progress import Observer
from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.hosting.loopback import loopback_only
from cnp_ray.runner.work.folder_tracker import FolderTracker
from cnp_ray.runner.work.messages import Finished, Outcome, Solution, Started
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.naming import configurations
from cnp_ray.search.stopping import Improvement, StoppingCriterion
from cnp_ray.store import writer
from cnp_ray.store.experiment import opened
from cnp_ray.store.manifest import InstanceRecord, Manifest
from scripts.benchmarks.measuring import Usage, measured, print_machine, print_table

BARE_RAY = """
import time
from cnp_ray.runner.hosting.loopback import loopback_only
with loopback_only():
    import ray
    ray.init(address="local", include_dashboard=False, num_cpus=2, object_store_memory=100 * 2**20)
    print(time.time())
    ray.shutdown()
"""

COMPILE_ALL = """
from cnp_ray.search.naming import configurations
from cnp_ray.search.warm_up import warm_up
warm_up(configurations("all"))
"""


@contextlib.contextmanager
def launch(*options: object, poll_s: float = 2) -> Iterator[tuple[Usage, Path]]:
    with tempfile.TemporaryDirectory() as folder:
        yield (
            measured("-m", "cnp_ray", "launch", *options, "--out", folder, poll_s=poll_s),
            Path(folder),
        )


def start_times(experiment: cnp_ray.Experiment) -> Any:
    return np.asarray(experiment.runs["started_at"].cast("int64")) / 1e6


def span_s(experiment: cnp_ray.Experiment) -> float:
    """From the first run's start to the last one's end."""
    starts = start_times(experiment)
    return (starts + np.asarray(experiment.runs["wall_s"])).max() - starts.min()


def totals(experiment: cnp_ray.Experiment) -> tuple[float, float, float]:
    """Runs a second, and the workers' share of time in runs by the wall and the CPU clock.

    Each worker counts from its first run to its last, which leaves start-up out.
    """
    runs = experiment.runs.append_column("start", [start_times(experiment)])
    rate = available_s = 0.0
    for worker in runs["worker"].unique():
        its_runs = runs.filter(pc.equal(runs["worker"], worker))
        starts = np.asarray(its_runs["start"])
        its_s = (starts + np.asarray(its_runs["wall_s"])).max() - starts.min()
        rate += its_runs.num_rows / its_s
        available_s += its_s
    wall, cpu = (pc.sum(runs[clock]).as_py() / available_s for clock in ("wall_s", "cpu_s"))
    return rate, wall, cpu


def start_up(repeats: int = 3) -> None:
    bare_s = []
    ours_s = []
    worker_peak_mb = 0.0
    options = ["--instances", "generated", "--variants", "VNS-A", "--t-max", 0.05]
    for _ in range(repeats):
        began = time.time()
        bare_s.append(float(measured("-c", BARE_RAY).output) - began)
        began = time.time()
        with launch(*options) as (use, folder):
            ours_s.append(start_times(cnp_ray.load(folder)).min() - began)
        worker_peak_mb = max(worker_peak_mb, use.worker_peak_mb)  # a poll may miss a short life
    print(f"A bare ray.init returns after {np.median(bare_s):.1f} s (median of {repeats}).")
    print(f"The first run starts after {np.median(ours_s):.1f} s.")
    print(f"A worker's peak memory: {worker_peak_mb:.0f} MB\n")


def compiling() -> None:
    with tempfile.TemporaryDirectory() as os.environ["CNP_RAY_CACHE"]:
        use = measured("-c", COMPILE_ALL)
    del os.environ["CNP_RAY_CACHE"]
    print(f"Compiling from nothing: {use.wall_s:.0f} s, {use.peak_mb:.0f} MB\n")


def stopping() -> None:
    with tempfile.TemporaryDirectory() as folder:
        job = f"-m cnp_ray launch --instances gen-ER2344 --t-max 100 --out {folder}"
        process = subprocess.Popen([sys.executable, *job.split()], stdout=subprocess.DEVNULL)
        best_rows = 0
        while not best_rows and process.poll() is None:
            time.sleep(0.2)
            with contextlib.suppress(cnp_ray.InputError):
                best_rows = cnp_ray.load(folder).best.num_rows
        began = time.perf_counter()
        process.send_signal(signal.SIGINT)
        print(f"Ctrl-C: exit code {process.wait()} after {time.perf_counter() - began:.1f} s\n")


def scaling() -> None:
    rows = []
    for workers in (1, 2):
        options = ["--instances", "gen-ER941", "--seeds", 8 * workers, "--workers", workers]
        with launch(*options, poll_s=10) as (_, folder):
            rate, wall, cpu = totals(cnp_ray.load(folder))
        rows.append([workers, f"{rate:.3f}", f"{wall:.1%}", f"{cpu:.1%}"])
    print_table(["workers", "runs a second at t_max 1 s", "time in runs", "as CPU time"], rows)


def refusals() -> None:
    """How long a launch takes to give up on a cluster that it cannot join."""

    def seconds(address: str, **environment: str) -> str:
        job = f"-m cnp_ray launch --instances gen-BA500 --address {address} --out {folder}"
        began = time.perf_counter()
        ended = subprocess.run([sys.executable, *job.split()], env=os.environ | environment)
        return f"{time.perf_counter() - began:.1f} s, exit code {ended.returncode}"

    with tempfile.TemporaryDirectory() as folder, loopback_only(), socket.socket() as port:
        from ray.cluster_utils import Cluster

        port.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{port.getsockname()[1]}"
        rows = [["a closed port", seconds(address)]]
        port.listen()
        rows.append(["a port that never answers", seconds(address)])
        head = {"num_cpus": 0, "include_dashboard": False, "object_store_memory": 100 * 2**20}
        cluster = Cluster(initialize_head=True, head_node_args=head)
        try:
            rows.append(["a wrong token", seconds(cluster.address, RAY_AUTH_TOKEN="0" * 64)])
        finally:
            cluster.shutdown()
    print_table(["refused for", "after"], rows)


def many_runs() -> None:
    rows = []
    for count in (1000, 10_000):
        options = ["--instances", "gen-ER235", "--variants", "VNS-I-N1", "--max-iterations", 5]
        with launch(*options, "--seeds", count) as (use, folder):
            began = time.perf_counter()
            experiment = cnp_ray.load(folder)
            steps = experiment.trajectories.num_rows
            load_s = time.perf_counter() - began
            files = len(list(folder.rglob("*.parquet")))
            each_ms = 1000 * span_s(experiment) / count
            rows.append(
                [count, f"{use.peak_mb:.0f}", f"{each_ms:.2f}", steps, files, f"{load_s:.2f}"]
            )
    print_table(["runs", "launcher MB", "ms a run", "trajectory rows", "files", "load s"], rows)


ENDLESS = {
    "one process": "echo solution; while :; do :; done",
    "four processes": "echo solution; for i in 1 2 3; do (while :; do :; done) & done; "
    "while :; do :; done",
    "one that ignores SIGTERM": "trap '' TERM; echo solution; while :; do :; done",
    "short-lived children": "echo solution; while :; do /bin/true; done",
}


def programs(seeds: int = 5) -> None:
    """By how much a program that never ends overruns, with both cores in use."""
    overruns: dict[str, list[str]] = {name: [] for name in ENDLESS}
    tables = [
        f"[variants.P{number}]\ncommand = {json.dumps(['sh', '-c', script, '{graph}'])}"
        for number, script in enumerate(ENDLESS.values())
    ]
    with tempfile.TemporaryDirectory() as scratch:
        (plan := Path(scratch, "plan.toml")).write_text("\n".join(tables))
        for t_max in (0.2, 2):
            options = ["--instances", "gen-ER235", "--seeds", seeds, "--t-max", t_max]
            with launch("--plan", plan, *options) as (_, folder):
                runs = cnp_ray.load(folder).runs
                for number, cells in enumerate(overruns.values()):
                    used = runs.filter(pc.field("variant") == f"P{number}")["cpu_s"]
                    cells.append(f"{1000 * (pc.max(used).as_py() - t_max):.0f}")
    headers = [f"most ms beyond t_max, of {seeds} runs", "0.2 s", "2 s"]
    print_table(headers, [[name, *cells] for name, cells in overruns.items()])


def batches(count: int = 3000, batch: int = 50) -> None:
    """The launcher stores whatever has arrived in one write, so with many workers it batches."""
    instances = select_instances("gen-ER2344", ProblemOptions(), print)
    plan = Plan(instances, configurations("VNS-A"), range(count), StoppingCriterion(10))
    steps = [Improvement(i, i, i, 1, 100 - i) for i in range(50)]
    nodes = np.arange(plan.problem(0).k, dtype=np.int32)
    runs = []
    for key in plan.keys():  # noqa: SIM118
        trajectory = writer.encode_trajectory(plan.identity(key), steps)
        runs.append(
            Finished(
                Started(key, "", "", "", 0, 1),
                Outcome("done", trajectory, Solution(key, 51, nodes)),
            )
        )
    with tempfile.TemporaryDirectory() as folder:
        records = [InstanceRecord.of(i.name, i.formulation, i.graph) for i in instances]
        manifest = Manifest(records, plan.configurations, count, plan.stopping, [])
        writer.create(Path(folder), manifest, [instances[0].graph])
        tracker = FolderTracker(plan, Observer(), opened(folder))
        began = time.perf_counter()
        for first in range(0, count, batch):
            tracker.note_runs(runs[first : first + batch])
        rate = count / (time.perf_counter() - began)
    print(f"Stored in batches of {batch}: {rate:.0f} results a second\n")


def main() -> None:
    parts = {
        "start-up": start_up,
        "compiling": compiling,
        "stopping": stopping,
        "scaling": scaling,
        "refusals": refusals,
        "many-runs": many_runs,
        "programs": programs,
        "batches": batches,
    }
    print_machine()
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
