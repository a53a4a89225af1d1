"""How much sooner VNS-A has a peer's final value, on the 42 standard graphs. 7 minutes a seed.

python -m scripts.benchmarks.peer_times results/peer-times [--peer PyCNP] [--seeds 2]

A peer first tells of a value once it has set itself up and built its population. If that value is
already its last, it may have had it long before, so such a graph shows no speed-up.
"""

import argparse
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import FinishedRun, Sample
from scripts.benchmarks.measuring import launched, print_machine, print_table

T_MAX = 10


class Times(NamedTuple):
    """Medians over the seeds, in CPU seconds."""

    ours: float
    peers: float
    peers_since_first_report: float


def time_to(run: FinishedRun, value: float) -> float:
    """When a run had this value. T_MAX if it never had, which flatters it."""
    times, objectives = run.steps()
    return float(min(times[objectives <= value], default=T_MAX))


def times_of(ours: Sample, peers: Sample) -> Times:
    """Each run of the peer sets the value for VNS-A's run with the same seed."""
    runs = peers.runs
    return Times(
        median(time_to(ours.runs[seed], run.objective) for seed, run in runs.items()),
        median(run.time_to_best_s for run in runs.values()),
        median(run.time_to_best_s - run.steps()[0][0] for run in runs.values()),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer", default="CNDetector", choices=["CNDetector", "PyCNP"])
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    variants = f"VNS-A,{options.peer}"
    results = Results(launched(options.folder, "paper,realworld", options.seeds, variants, T_MAX))
    by_graph = {}
    for task, name in results.tasks.items():
        ours, peers = (results.sample(task, method) for method in results.methods)
        if peers.runs:
            by_graph[name] = times_of(ours, peers)
    print_machine()
    print_table(
        ["graph", "VNS-A, s", f"{options.peer}, s", "since its first report"],
        [[name, *(f"{seconds:.3g}" for seconds in times)] for name, times in by_graph.items()],
    )
    telling = [times for times in by_graph.values() if times.peers_since_first_report > 0]
    with_set_up = geometric_mean(times.peers / times.ours for times in telling)
    without = geometric_mean(times.peers_since_first_report / times.ours for times in telling)
    print(f"On {len(by_graph) - len(telling)} graphs the peer's first report has its last value.")
    print(f"On the other {len(telling)}, VNS-A has that value {with_set_up:.0f} times sooner.")
    print(f"If the peer's time counts only from its first report, {without:.0f} times.")
    slow = [times for times in by_graph.values() if times.peers > 1]
    naive = geometric_mean(times.peers / times.ours for times in slow)
    print(
        f"Over all {len(slow)} graphs on which the peer takes a second, it would seem {naive:.0f}."
    )


if __name__ == "__main__":
    main()
