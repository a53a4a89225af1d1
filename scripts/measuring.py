"""What the benchmark scripts share."""

import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

import cnp_ray
from cnp_ray.runner.machine import build, cpu_model, usable_cores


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


@dataclass
class Usage:
    wall_s: float
    peak_mb: float
    worker_peak_mb: float
    output: str


def measured(*arguments: object, poll_s: float = 0.25) -> Usage:
    """Run Python with these arguments. Peaks are resident sets, polled from /proc."""
    began = time.perf_counter()
    process = psutil.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, text=True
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
