"""Cooperating runs against independent ones, at equal total CPU time. One CPU-hour.

python -m scripts.benchmarks.cooperation [--repeats 5] [--total 16] [--team 4]
"""

import argparse
import contextlib
import itertools
import time
from collections import defaultdict
from collections.abc import Iterator
from statistics import mean
from typing import NamedTuple

import psutil
from scipy.stats import wilcoxon

from cnp_ray._support.progress import Observer
from cnp_ray.instances.catalogue import STANDARD_SUITES, cases
from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.execution import execute
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.hosting.embedded import embedded
from cnp_ray.runner.work.messages import RunKey
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import RunTracker
from cnp_ray.search.naming import configurations
from cnp_ray.search.stopping import StoppingCriterion
from scripts.benchmarks.measuring import print_machine, print_table

BEST_KNOWN = {case.name: case.best_known or 0 for case in cases(*STANDARD_SUITES)}
HAMILTON = [name for name in BEST_KNOWN if name.startswith("Hamilton")]
GRAPHS = ["ER2344", *HAMILTON, "OClinks", "EU_flights", "WS1500"]
CONTROL_GRAPHS = ["ER2344", "Hamilton1000", "Hamilton3000a", "OClinks"]

# Trading takes CPU time outside t_max, so cooperating teams get that much less to search.
TRADING_SHARE = 0.05

Gaps = dict[str, list[float]]  # by graph, one a repeat


class TeamByTeam(Plan):
    """An instance's seeds run at the same time, as in `solve --workers`."""

    def keys(self) -> Iterator[RunKey]:
        for instance, seed in itertools.product(range(len(self.instances)), self.seeds):
            yield RunKey(seed, instance, 0)


class Arm(NamedTuple):
    graphs: list[str]
    cooperate: bool
    is_team: bool
    order: type[Plan] = TeamByTeam


ARMS = {
    "independent": Arm(GRAPHS, cooperate=False, is_team=True),
    "cooperating": Arm(GRAPHS, cooperate=True, is_team=True),
    "cooperating in turn": Arm(CONTROL_GRAPHS, cooperate=True, is_team=True, order=Plan),
    "one long run": Arm(CONTROL_GRAPHS, cooperate=False, is_team=False),
    "one long run that crosses": Arm(CONTROL_GRAPHS, cooperate=True, is_team=False),
}


class CpuMeter(Observer):
    """The CPU time of this process and all of Ray's, which t_max leaves out."""

    def __init__(self) -> None:
        self._used: dict[int, float] = {}
        self._read_at = 0.0

    def progress(self, tracker: RunTracker) -> None:
        if time.monotonic() - self._read_at > 0.5:
            self.total_s()

    def total_s(self) -> float:
        for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                self._used[process.pid] = sum(process.cpu_times()[:2])
        self._read_at = time.monotonic()
        return sum(self._used.values())


def best_gaps(arm: Arm, seeds: range, total_s: float, meter: CpuMeter) -> dict[str, float]:
    workers = len(seeds)
    seeds = seeds if arm.is_team else seeds[:1]
    total_s *= 1 - TRADING_SHARE * (arm.cooperate and arm.is_team)
    instances = select_instances(arm.graphs, ProblemOptions(), print)
    chosen = configurations("VNS-A", cooperate=arm.cooperate)
    tracker = RunTracker(
        arm.order(instances, chosen, seeds, StoppingCriterion(total_s / len(seeds))), meter
    )
    execute(tracker, RayBackend(workers, is_callers=True))
    if tracker.missing_count:
        raise SystemExit("Some runs failed or were interrupted.")
    return {
        instance.name: 100 * (tracker.best[i].objective / BEST_KNOWN[instance.name] - 1)
        for i, instance in enumerate(instances)
    }


def print_duel(independent: Gaps, cooperating: Gaps) -> None:
    rows = []
    differences: list[float] = []
    for graph in GRAPHS:
        gains = [a - b for a, b in zip(independent[graph], cooperating[graph], strict=True)]
        signs = [(gain > 0) - (gain < 0) for gain in gains]
        score = "-".join(str(signs.count(sign)) for sign in (1, 0, -1))
        means = (f"{mean(gaps[graph]):.3f}" for gaps in (independent, cooperating))
        rows.append([graph, *means, score])
        differences += filter(None, gains)
    print_table(["mean gap, %", "independent", "cooperating", "wins-ties-losses"], rows)
    if differences:
        print(f"Wilcoxon over all graphs and repeats: p = {wilcoxon(differences).pvalue:.2g}\n")


def print_controls(gaps: dict[str, Gaps]) -> None:
    rows = []
    for name in ARMS:
        means = [mean(gaps[name][graph]) for graph in CONTROL_GRAPHS]
        rows.append([name, *(f"{gap:.2f}" for gap in [*means, mean(means)])])
    print_table(["mean gap, %", *CONTROL_GRAPHS, "mean"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--total", type=float, default=16, help="CPU seconds a graph and repeat")
    parser.add_argument("--team", type=int, default=4)
    options = parser.parse_args()
    print_machine()
    gaps: dict[str, Gaps] = {name: defaultdict(list) for name in ARMS}
    cpu_s = dict.fromkeys(ARMS, 0.0)
    meter = CpuMeter()
    with embedded(options.team, 10 * 2**20):
        for repeat, (name, arm) in itertools.product(range(options.repeats), ARMS.items()):
            seeds = range(repeat * options.team, (repeat + 1) * options.team)
            before = meter.total_s()
            found = best_gaps(arm, seeds, options.total, meter)
            cpu_s[name] += meter.total_s() - before
            for graph, gap in found.items():
                gaps[name][graph].append(gap)
            print(f"{repeat}, {name}:", *(f"{gap:.3f}" for gap in found.values()), flush=True)
    print()
    print_duel(gaps["independent"], gaps["cooperating"])
    print_controls(gaps)
    print_table(["all processes", "CPU s"], [[name, f"{s:.0f}"] for name, s in cpu_s.items()])


if __name__ == "__main__":
    main()
