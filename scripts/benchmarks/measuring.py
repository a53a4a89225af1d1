"""What the benchmark scripts share."""

import io
import os
import subprocess
import sys
import time
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

import cnp_ray
from cnp_ray.instances.catalogue import graphs
from cnp_ray.instances.reading import catalogue_graph
from cnp_ray.instances.selection import Instance, select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.hosting.machine import build, cpu_model, usable_cores
from cnp_ray.search.naming import configurations
from cnp_ray.search.variants import BuiltIn
from cnp_ray.store.experiment import opened

ROOT = Path(__file__).resolve().parents[2]
RELEASE = "b68ff5a"  # the last release, beside which today's code is measured
EARLIER_RELEASE = "1fe6e2d"  # 0.1, which had no links, no sources and slower reports


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, as the docs have it."""
    rule = ["---", *["--:"] * (len(headers) - 1)]
    for row in [headers, rule, *rows]:
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


def print_machine() -> None:
    print(f"{cpu_model()}, {usable_cores()} cores, cnp-ray {build()}\n", flush=True)


def launched(
    folder: Path, instances: str, seeds: int, variants: str, t_max: float
) -> cnp_ray.Experiment:
    """The finished experiment: launched, or resumed if the folder is there."""
    if folder.exists():
        return cnp_ray.resume(folder)
    return cnp_ray.launch(instances, seeds, variants=variants, t_max=t_max, out=folder)


def graph_named(name: str) -> cnp_ray.Graph:
    """A graph of the catalogue."""
    return catalogue_graph(graphs()[name])


def instance_named(name: str) -> Instance:
    """A case of the catalogue, or a stand-in."""
    [instance] = select_instances(name, ProblemOptions(), print)
    return instance


def checkout(commit: str) -> Path:
    """A folder with that commit's files. It is kept, so that its kernels compile only once."""
    folder = ROOT / "build" / "commits" / commit
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder


def environment(code: Path) -> dict[str, str]:
    """For a Python that takes cnp_ray from this folder, whichever is installed or current."""
    data = {name: os.path.abspath(os.environ[name]) for name in {"CNP_RAY_DATA"} & {*os.environ}}
    return dict(os.environ | data, PYTHONPATH=str(code), PYTHONSAFEPATH="1")


def launched_beside(
    folder: Path, commit: str, instances: str, seeds: int, variants: str, t_max: float
) -> tuple[cnp_ray.Experiment, cnp_ray.Experiment]:
    """These variants of today's code, and that commit's VNS-A. They take turns, a seed each."""
    sides = [(ROOT, variants, folder / "now"), (checkout(commit), "VNS-A", folder / commit)]
    for count in range(1, seeds + 1):
        for code, chosen, out in sides:
            if not out.exists():
                command = ["launch", "--instances", instances, "--variants", chosen]
                command += ["--t-max", str(t_max), "--out"]
            elif opened(out).manifest.seeds <= count:
                command = ["resume", "--seeds", str(count)]
            else:
                continue
            subprocess.run(
                [sys.executable, "-m", "cnp_ray", *command, out.resolve()],
                env=environment(code),
                cwd=code,  # Ray's workers look here first
                stdout=sys.stderr,
                check=True,
            )
    return cnp_ray.load(sides[0][2]), cnp_ray.load(sides[1][2])


def medians(experiment: cnp_ray.Experiment, seeds: int) -> dict[tuple[str, str], float]:
    """By instance and variant, over the first seeds."""
    values = defaultdict(list)
    for run in experiment.runs.select(["instance", "variant", "seed", "objective"]).to_pylist():
        if run["seed"] < seeds:
            values[run["instance"], run["variant"]].append(run["objective"])
    return {key: median(found) for key, found in values.items()}


@dataclass
class Usage:
    wall_s: float
    peak_mb: float
    worker_peak_mb: float
    output: str


def measured(*arguments: object, poll_s: float = 0.25, code: Path = ROOT) -> Usage:
    """Run Python with these arguments. Peaks are resident sets, polled from /proc."""
    began = time.perf_counter()
    process = psutil.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.PIPE,
        text=True,
        env=environment(code),
    )
    peak = worker_peak = 0.0
    while True:
        peak = max(peak, _peak_mb(process.pid))
        worker_peak = max([worker_peak, *map(_peak_mb, _workers(process))])
        try:
            output, _ = process.communicate(timeout=poll_s)
            break
        except subprocess.TimeoutExpired:
            continue
    if process.returncode:
        raise SystemExit(f"{arguments} ended with code {process.returncode}")
    return Usage(time.perf_counter() - began, peak, worker_peak, output)


def _workers(process: psutil.Process) -> list[int]:
    try:
        return [
            child.pid for child in process.children(True) if child.name().startswith("ray::Worker")
        ]
    except psutil.Error:
        return []


def _peak_mb(pid: int) -> float:
    try:
        return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    except (OSError, IndexError):
        return 0.0


def built_in(variants: str, h_max: int | None = None) -> list[BuiltIn]:
    """The built-in variants that a list names."""
    return [one for one in configurations(variants, h_max=h_max) if isinstance(one, BuiltIn)]
