"""Dismantling to 1% of the nodes, beside adaptive degree and CoreHD. 40 CPU-minutes.

python scripts/bench_dismantling.py FOLDER [NAME ...] [--t-max 30] [--seeds 3]

FOLDER holds edge lists and a catalog.csv with the columns name, file and best_count. Graphs of more
than 50,000 nodes get four times t_max. random1m, a sparse random graph, is generated and run once.
"""

import argparse
import csv
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from measuring import ROOT, measured, print_machine, print_table

from cnp_ray.runner.hosting.machine import usable_cores

RANDOM = "random1m"
SOLVE = """
import json, sys, time, cnp_ray
cnp_ray.solve([(0, 1)], max_component=1, max_iterations=0)  # compiling is outside t_max
graph, began = cnp_ray.read_graph(sys.argv[1]), time.thread_time()
t_max = float(sys.argv[2]) * (4 if graph.node_count > 50_000 else 1)
result = cnp_ray.solve(graph, None, t_max, int(sys.argv[3]), max_component="1%")
assert result.largest_component <= graph.node_count // 100
print(json.dumps([result.objective, time.thread_time() - began]))
"""
BASELINES = """
import json, sys, cnp_ray
from dismantlers import adaptive_degree, component_sizes, core_hd, reinserted
graph = cnp_ray.read_graph(sys.argv[1])
cap, seed = graph.node_count // 100, int(sys.argv[2])
found = [reinserted(graph, cap, way(graph, cap, seed)) for way in (adaptive_degree, core_hd)]
assert all(component_sizes(graph, nodes)[0] <= cap for nodes in found)
print(json.dumps([graph.node_count, *map(len, found)]))
"""


def random_graph() -> Path:
    """A million nodes of mean degree 3.5, the case that the literature uses."""
    path, nodes = ROOT / "build" / f"{RANDOM}.txt", 10**6
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        ends = np.random.default_rng(0).integers(0, nodes, (int(1.75 * nodes), 2))
        np.savetxt(path, ends, "%d", header=f"{nodes} {len(ends)}", comments="")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--t-max", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print_machine()
    with (options.folder / "catalog.csv").open(encoding="utf-8") as file:
        catalogue = {row["name"]: row for row in csv.DictReader(file)}
    jobs: dict[str, Any] = {}
    with ThreadPoolExecutor(usable_cores()) as pool:
        for name in reversed(options.names or [*catalogue, RANDOM]):
            path = random_graph() if name == RANDOM else options.folder / catalogue[name]["file"]
            seeds = range(1 if name == RANDOM else options.seeds)
            jobs[name] = (
                [pool.submit(measured, "-c", SOLVE, path, options.t_max, seed) for seed in seeds],
                [pool.submit(measured, "-c", BASELINES, path, seed) for seed in seeds],
            )
    rows = []
    for name, (ours, baselines) in reversed(jobs.items()):
        counts, times = zip(*(json.loads(job.result().output) for job in ours), strict=True)
        others = np.median([json.loads(job.result().output) for job in baselines], axis=0)
        known = catalogue.get(name, {}).get("best_count")
        cells = [f"{value:,.0f}" for value in [*others, median(counts)]]
        peak = max(job.result().peak_mb for job in ours)
        rows.append([name, *cells[:3], f"{int(known):,}" if known else "-", cells[3]])
        rows[-1] += [f"{max(times):.1f}", f"{peak:.0f}"]
    headers = ["graph", "nodes", "adaptive degree", "CoreHD", "public best", "VNS-A", "CPU s", "MB"]
    print_table(headers, rows)


if __name__ == "__main__":
    main()
