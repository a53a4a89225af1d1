"""The distance-based problem: published cases, CNDetector, and large graphs. 50 CPU-minutes.

python scripts/bench_distance.py FOLDER [cases] [peer] [large] [--seed 0]

FOLDER holds graphs and a catalog.csv with the columns name, file, nodes, hops, k, best_known,
proven and lower_bound. A run gets 5 s, or 30 s above 5,000 nodes. The peer is stopped after 120 s.
"""

import argparse
import csv
import json
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import networkx as nx
import numpy as np
from dismantlers import by_adaptive_degree, lists_of
from measuring import ROOT, environment, measured, print_machine, print_table

import cnp_ray
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.runner.hosting.machine import usable_cores

PEER, PEER_LIMIT_S = "peers:CNDetector", 120
SOLVE = """
import json, sys, time, cnp_ray
from cnp_ray.graph.residual import Remains
path, k, hops, t_max, seed, variant = sys.argv[1:]
cnp_ray.solve([(0, 1), (1, 2)], 1, hops=1, max_iterations=0)  # compiling is outside t_max
graph, began = cnp_ray.read_graph(path), time.process_time()
result = cnp_ray.solve(graph, k, float(t_max), int(seed), hops=int(hops), variant=variant)
used_s, deleted = time.process_time() - began, set(result.nodes)
nodes = [v for v, label in enumerate(graph.labels) if label in deleted]
assert Remains(graph, nodes).near_pairs(int(hops)) == result.objective
print(json.dumps({"f": result.objective, "used_s": used_s, "steps": result.trajectory}))
"""
Case = dict[str, Any]


def t_max_of(case: Case) -> int:
    return 30 if int(case["nodes"]) > 5000 else 5


def solved(case: Case, variant: str = "VNS-A") -> dict[str, Any] | None:
    """None if it had to be stopped."""
    t_max = t_max_of(case) * case.get("share", 1)
    arguments = [case["path"], case["k"], case["hops"], t_max, case["seed"], variant]
    command = [sys.executable, "-c", SOLVE, *map(str, arguments)]
    try:
        return json.loads(
            subprocess.check_output(command, env=environment(ROOT), timeout=PEER_LIMIT_S)
        )
    except subprocess.TimeoutExpired:
        return None


def in_parallel(jobs: Iterable[tuple[Case, str]]) -> list[Any]:
    with ThreadPoolExecutor(usable_cores()) as pool:
        return list(pool.map(lambda job: solved(*job), jobs))


def seconds_to(run: dict[str, Any], value: int) -> float | None:
    return next((cpu_s for cpu_s, *_, f in run["steps"] if f <= value), None)


def print_cases(cases: list[Case]) -> None:
    rows, incremental_count = [], {True: [0, 0, 0], False: [0, 0, 0]}
    for case, run in zip(cases, in_parallel((case, "VNS-A") for case in cases), strict=True):
        known, is_proven = int(case["best_known"]), case["proven"] == "yes"
        assert run["f"] >= int(case["lower_bound"] or 0), case["name"]
        incremental_count[is_proven][int(np.sign(run["f"] - known)) + 1] += 1
        gap = f"{100 * (run['f'] / known - 1):+.2f}" if known else "-"
        rows.append(
            [case["name"], case["proven"], known, run["f"], gap, f"{run['steps'][-1][0]:.2f}"]
        )
    print_table(["case", "proven", "best known", "VNS-A", "%", "found at, s"], rows)
    print_table(
        ["", "below", "equal", "above"],
        [["proven", *incremental_count[True]], ["open", *incremental_count[False]]],
    )


def print_peer(cases: list[Case]) -> None:
    """The peer's own time to best is nearly always its whole run, so a shorter run is the judge."""
    graphs = {case["path"]: case for case in cases}.values()
    cases = [case | {"hops": 3, "k": k} for case in graphs for k in ("10", "5%")]
    sides = [(PEER, 1), (PEER, 1 / 4), ("VNS-A", 1)]
    runs = in_parallel((case | {"share": share}, name) for case in cases for name, share in sides)
    rows, ratios, worse = [], [], 0
    for place, case in enumerate(cases):
        peer, brief, ours = runs[3 * place : 3 * place + 3]
        if not (peer and brief):
            rows.append([case["path"].stem, case["k"], *["stopped"] * 4, ours["f"], "-"])
            continue
        our_s = seconds_to(ours, peer["f"])
        worse += our_s is None
        # It needs longer than the brief run if that was worse, and as long if that could not stop.
        if our_s and (brief["f"] > peer["f"] or brief["used_s"] > t_max_of(case) / 2):
            ratios.append(min(brief["used_s"], peer["used_s"]) / our_s)
        cells = [text for run in (peer, brief) for text in (run["f"], f"{run['used_s']:.1f}")]
        rows.append([case["path"].stem, case["k"], *cells, ours["f"], f"{our_s or np.nan:.3f}"])
    headers = ["CNDetector", "used, s", "given a quarter", "used, s", "VNS-A", "as good at, s"]
    print_table(["graph", "k", *headers], rows)
    sooner = f"{geometric_mean(ratios):.0f} times sooner"
    print(f"Worse in {worse}. At least {sooner}, in the {len(ratios)} slow cases.\n")


def large_row(name: str, seed: int) -> list[str]:
    path, nodes = ROOT / "build" / f"{name}200k.txt", 200_000
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        is_random = name == "random"
        network = (
            nx.gnm_random_graph(nodes, 3 * nodes, 0)
            if is_random
            else nx.barabasi_albert_graph(nodes, 3, 0)
        )
        nx.write_edgelist(network, path, data=False)
    usage = measured("-c", SOLVE, path, 100, 3, 50, seed, "VNS-A")
    run, graph = json.loads(usage.output), cnp_ray.read_graph(path)
    by_degree = ResidualGraph(
        graph, list(islice(by_adaptive_degree(lists_of(graph), seed), 100))
    ).near_pairs(3)
    counts = [ResidualGraph(graph).near_pairs(3), by_degree, run["f"]]
    return [
        name,
        *(f"{count:,}" for count in counts),
        f"{usage.wall_s:.1f}",
        f"{usage.peak_mb:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", default=["cases", "peer", "large"])
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    with (options.folder / "catalog.csv").open(encoding="utf-8") as file:
        cases = [
            row | {"path": options.folder / row["file"], "seed": options.seed}
            for row in csv.DictReader(file)
        ]
    cases.sort(key=lambda case: -int(case["nodes"]))
    if "cases" in options.parts:
        print_cases(cases)
    if "peer" in options.parts:
        print_peer(cases)
    if "large" in options.parts:
        with ThreadPoolExecutor(usable_cores()) as pool:
            rows = list(pool.map(large_row, ["random", "scale-free"], [options.seed] * 2))
        print_table(["graph", "pairs before", "adaptive degree", "VNS-A", "wall s", "MB"], rows)


if __name__ == "__main__":
    main()
