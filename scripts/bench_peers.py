"""VNS-A beside CNDetector on the 42 standard graphs, in one experiment. Two CPU-hours.

python scripts/bench_peers.py results/peers [--instances LIST] [--peer PyCNP]
"""

import argparse
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import pyarrow.compute as pc
from measuring import launched, print_machine, print_table

import cnp_ray
from cnp_ray.instances.catalogue import catalogue


def compared(experiment: cnp_ray.Experiment, name: str, peer: str) -> dict[str, Any] | None:
    def rows(table: Any, variant: str) -> list[dict[str, Any]]:
        return table.filter(
            (pc.field("instance") == name) & (pc.field("variant") == variant)
        ).to_pylist()

    ours, theirs = (
        [r for r in rows(experiment.runs, v) if r["status"] == "done"] for v in ("VNS-A", peer)
    )
    if not ours or not theirs:
        return None
    target = median(run["objective"] for run in theirs)
    arrivals = {run["seed"]: float("inf") for run in ours}
    for step in rows(experiment.trajectories, "VNS-A"):
        if step["objective"] <= target and step["seed"] in arrivals:
            arrivals[step["seed"]] = min(arrivals[step["seed"]], step["cpu_s"])
    return {
        "best": min(run["objective"] for run in ours),
        "median": median(run["objective"] for run in ours),
        "our_s": median(arrivals.values()),
        "peer": target,
        "peer_best": min(run["objective"] for run in theirs),
        "peer_s": median(step["h"] / 1000 for step in rows(experiment.trajectories, peer)),
        "peer_cpu_s": median(run["cpu_s"] for run in theirs),
    }


def print_totals(results: dict[str, dict[str, Any]], t_max: float) -> None:
    def count(what: str, among: dict[str, Any], holds: Any) -> None:
        misses = [name for name, row in among.items() if not holds(row)]
        print(
            f"- {what}: {len(among) - len(misses)} of {len(among)}; not {', '.join(misses) or '-'}"
        )

    count("median no worse than the peer's", results, lambda r: r["median"] <= r["peer"])
    behind = {name: r for name, r in results.items() if r["peer"] > r["known"]}
    count(
        "median better, where the peer's is above the best known",
        behind,
        lambda r: r["median"] < r["peer"],
    )
    count("best at or below the best known", results, lambda r: r["best"] <= r["known"])
    print(f"- best below the best known: {sum(r['best'] < r['known'] for r in results.values())}")
    signs = [r["peer_best"] - r["known"] for r in results.values()]
    print(f"- the peer's best at or below it: {sum(sign <= 0 for sign in signs)}")
    print(f"- the peer's best below it: {sum(sign < 0 for sign in signs)}")
    for side in ("median", "peer"):
        ratio = geometric_mean(r[side] / r["known"] for r in results.values())
        print(f"- geometric mean of {side} / best known: {ratio:.4f}")
    if slow := [r for r in results.values() if r["peer_s"] > 1]:
        speed_up = geometric_mean(r["peer_s"] / min(r["our_s"], t_max) for r in slow)
        never = sum(r["our_s"] > 2 * t_max for r in slow)
        print(
            f"- time to the peer's value, over the {len(slow)} graphs where it takes over 1 s: ",
            end="",
        )
        print(f"{speed_up:.1f}x less ({never} never reached, counted as t_max)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--instances", default="paper,realworld")
    parser.add_argument("--peer", default="CNDetector", choices=["CNDetector", "PyCNP"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--t-max", type=float, default=30)
    options = parser.parse_args()
    peer = f"peers:{options.peer}"
    experiment = launched(
        options.folder, options.instances, options.seeds, f"VNS-A,{peer}", options.t_max
    )
    results = {
        e.name: row | {"known": e.best_known}
        for e in catalogue()
        if (row := compared(experiment, e.name, peer))
    }
    print_machine()
    print_table(
        [
            "graph",
            "best known",
            "VNS-A best",
            "VNS-A median",
            "peer median",
            "peer's time to it",
            "VNS-A's",
            "peer CPU s",
        ],
        [
            [
                name,
                r["known"],
                f"**{r['best']}**" if r["best"] < r["known"] else r["best"],
                r["median"],
                r["peer"],
            ]
            + [f"{r[key]:.3g}".replace("inf", "never") for key in ("peer_s", "our_s", "peer_cpu_s")]
            for name, r in results.items()
        ],
    )
    print_totals(results, options.t_max)


if __name__ == "__main__":
    main()
