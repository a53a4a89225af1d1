"""VNS-A on the 42 standard graphs, beside the last release and a peer. One CPU-hour.

python -m scripts.benchmarks.standard results/standard [--instances LIST] [--peer PyCNP]
"""

import argparse
import math
from pathlib import Path
from statistics import geometric_mean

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
        print(f"VNS-A is better than {side} on {better}, and worse on {', '.join(worse) or 'none'}")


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
    print_hamilton(experiments, values, [options.beside, "VNS-A"], options.t_max)
    for variant, used in [("VNS-A", experiments[0].runs["cpu_s"]), (peer, peers.runs["cpu_s"])]:
        print(f"{variant} used {pc.min(used).as_py():.2f} to {pc.max(used).as_py():.2f} CPU s")


if __name__ == "__main__":
    main()
