"""VNS-A on the 42 standard graphs, beside the last release and a peer. One CPU-hour.

python -m scripts.benchmarks.standard results/standard [--instances LIST] [--peer PyCNP]
"""

import argparse
import math
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import pyarrow.compute as pc

import cnp_ray
from cnp_ray.instances.catalogue import STANDARD_SUITES, cases
from cnp_ray.readers.nodes.lists import read_node_list
from scripts.benchmarks.measuring import (
    RELEASE,
    checkout,
    launched,
    launched_beside,
    medians,
    print_machine,
    print_table,
)


def _rows(table: Any, name: str, variant: str) -> list[dict[str, Any]]:
    wanted = (pc.field("instance") == name) & (pc.field("variant") == variant)
    return table.filter(wanted).to_pylist()


def speed_up(
    experiment: cnp_ray.Experiment, peers: cnp_ray.Experiment, name: str, peer: str, target: float
) -> float | None:
    """How much sooner VNS-A has the peer's value. None if the peer takes under a second."""
    peer_s = median(step["h"] / 1000 for step in _rows(peers.trajectories, name, peer))
    arrivals = {run["seed"]: run["t_max"] for run in _rows(experiment.runs, name, "VNS-A")}
    for step in _rows(experiment.trajectories, name, "VNS-A"):
        if step["objective"] <= target:
            arrivals[step["seed"]] = min(arrivals[step["seed"]], step["cpu_s"])
    return peer_s / median(arrivals.values()) if peer_s > 1 else None


def print_totals(values: dict[str, dict[str, float]], sides: list[str]) -> None:
    def column(side: str) -> list[str]:
        to_record = {name: row[side] / row["record"] for name, row in values.items()}
        worst = max(to_record, key=lambda name: to_record[name])
        return [
            f"{geometric_mean(to_record.values()):.4f}",
            f"{to_record[worst]:.3f} ({worst})",
            f"{geometric_mean(row[side] / row['published'] for row in values.values()):.4f}",
            str(sum(row[side] <= row["published"] for row in values.values())),
            str(sum(row[side] < row["published"] for row in values.values())),
        ]

    measures = [
        "Median / the release's record, geometric mean",
        "The same, at its highest",
        "Median / published value, geometric mean",
        "Graphs at or below the published value",
        "Graphs below it",
    ]
    print_table(["", *sides], zip(measures, *map(column, sides), strict=True))
    for side in sides[:-1]:
        better = sum(row["VNS-A"] < row[side] for row in values.values())
        worse = [name for name, row in values.items() if row["VNS-A"] > row[side]]
        print(f"Against {side}: better on {better}, worse on {', '.join(worse) or 'none'}")


def print_hamilton(
    experiments: tuple[cnp_ray.Experiment, ...],
    values: dict[str, dict[str, float]],
    sides: list[str],
    t_max: float,
) -> None:
    """The Hamilton graphs against their records, early in the runs and at their end."""
    rows = []
    for seconds in (0.3 * t_max, t_max):
        row = [f"{seconds:g} s"]
        for experiment in reversed(experiments):
            summary = cnp_ray.summarize(experiment, cutoff=seconds).to_pylist()
            ratios = [
                line["median"] / values[line["instance"]]["record"]
                for line in summary
                if line["instance"].startswith("Hamilton")
            ]
            row.append(f"{geometric_mean(ratios):.4f}" if ratios else "-")
        rows.append(row)
    print_table(["Hamilton graphs, median / record", *sides], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--instances", default="paper,realworld")
    parser.add_argument("--peer", default="CNDetector", choices=["CNDetector", "PyCNP"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peer-seeds", type=int, default=3)
    parser.add_argument("--t-max", type=float, default=10)
    parser.add_argument("--beside", default=RELEASE, metavar="COMMIT")
    options = parser.parse_args()
    peer = options.peer
    seeds = options.seeds
    experiments = launched_beside(
        options.folder, options.beside, options.instances, seeds, "VNS-A", options.t_max
    )
    now, before = (medians(experiment, seeds) for experiment in experiments)
    peers = launched(
        options.folder / peer, options.instances, options.peer_seeds, peer, options.t_max
    )
    now |= medians(peers, options.peer_seeds)
    records = checkout(options.beside) / "results" / "records"
    values = {
        case.name: {
            "published": case.best_known or 0,
            "record": int(read_node_list(records / f"{case.name}.txt").facts["objective"]),
            options.peer: now[case.name, peer],
            options.beside: before[case.name, "VNS-A"],
            "VNS-A": now[case.name, "VNS-A"],
        }
        for case in cases(*STANDARD_SUITES)
        if (case.name, "VNS-A") in now
    }
    sides = [options.peer, options.beside, "VNS-A"]
    print_machine()
    print_table(
        ["graph", "published", f"record of {options.beside}", *sides],
        [[name, *map(math.floor, row.values())] for name, row in values.items()],
    )
    print_totals(values, sides)
    found = (speed_up(experiments[0], peers, name, peer, now[name, peer]) for name in values)
    if slow := list(filter(None, found)):
        print(f"At the peer's value {geometric_mean(slow):.0f} times sooner, on {len(slow)} graphs")
    print_hamilton(experiments, values, [options.beside, "VNS-A"], options.t_max)
    for variant, used in [("VNS-A", experiments[0].runs["cpu_s"]), (peer, peers.runs["cpu_s"])]:
        print(f"{variant} used {pc.min(used).as_py():.2f} to {pc.max(used).as_py():.2f} CPU s")


if __name__ == "__main__":
    main()
