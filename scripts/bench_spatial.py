"""VNS-A on roads and meshes, beside the last release, METIS and KaHIP. Half a CPU-hour.

python scripts/bench_spatial.py FOLDER [NAME:K ...] [--t-max 10] [--seeds 3] [--no-kahip]

FOLDER holds NAME.edges or NAME.edges.gz. grid, road200k and road1m are generated if it does not.
"""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from measuring import RELEASE, ROOT, checkout, measured, print_machine, print_table
from partitioners import Baseline, baseline, kaffpa, metis
from spatial_graphs import spatial_file

import cnp_ray
from cnp_ray._support.checks import resolve_k
from cnp_ray.runner.hosting.machine import usable_cores

CASES = [
    *("california:42", "california:210", "4elt:312", "wing:1240", "wing:3100"),
    *("road200k:400", "road200k:2000", "grid:1800"),
]
LIMIT_S = 120
SOLVE = """
import json, sys, time, cnp_ray
cnp_ray.solve([(0, 1)], 1)  # compiling is outside t_max
graph, began = cnp_ray.read_graph(sys.argv[1]), time.thread_time()
result = cnp_ray.solve(graph, int(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]))
print(json.dumps({"objective": result.objective, "cpu_s": time.thread_time() - began}))
"""


def solved(code: Path, path: Path, k: int, t_max: float, seed: int) -> dict[str, float]:
    usage = measured("-c", SOLVE, path, k, t_max, seed, code=code)
    return json.loads(usage.output) | {"peak_mb": usage.peak_mb}


def kahip_runs(graph: cnp_ray.Graph, k: int, seeds: range) -> list[Baseline]:
    """The other seeds are tried only if the first finishes in time."""
    first = baseline(kaffpa, graph, k, seeds[0], LIMIT_S)
    others = seeds[1:] if first.is_finished else []
    return [first, *(baseline(kaffpa, graph, k, seed, LIMIT_S) for seed in others)]


def submitted(pool: ThreadPoolExecutor, case: str, options: argparse.Namespace) -> dict[str, Any]:
    name, budget = case.split(":")
    graph = cnp_ray.read_graph(path := spatial_file(name, options.folder))
    k, seeds = resolve_k(budget, graph.node_count, name), range(options.seeds)
    jobs: dict[str, Any] = {"case": [name, f"{graph.node_count:,}", f"{k:,}"]}
    jobs["kahip"] = pool.submit(kahip_runs, graph, k, seeds) if options.kahip else None
    jobs["metis"] = [pool.submit(baseline, metis, graph, k, seed, LIMIT_S) for seed in seeds]
    for seed in seeds:
        for side, code in [("before", checkout(options.beside)), ("now", ROOT)]:
            job = pool.submit(solved, code, path, k, options.t_max, seed)
            jobs.setdefault(side, []).append(job)
    return jobs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--t-max", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--beside", default=RELEASE, metavar="COMMIT")
    parser.add_argument("--kahip", action=argparse.BooleanOptionalAction, default=True)
    options = parser.parse_args()
    print_machine()
    with ThreadPoolExecutor(usable_cores()) as pool:
        cases = [submitted(pool, case, options) for case in options.cases]

    rows, runs = [], []
    ratios: dict[str, list[float]] = {"before": [], "now": []}
    for jobs in cases:
        reference = median(job.result().objective for job in jobs["metis"])
        kahip = "-"
        if tries := jobs["kahip"] and jobs["kahip"].result():
            kahip = f"{median(t.objective for t in tries) / reference:.3f}"
            kahip = kahip if tries[0].is_finished else f"({kahip})"
        for side, found in ratios.items():
            found.append(median(job.result()["objective"] for job in jobs[side]) / reference)
        shares = [f"{found[-1]:.3f}" for found in ratios.values()]
        rows.append([*jobs["case"], f"{reference:,.0f}", kahip, *shares])
        runs += [job.result() for job in jobs["now"]]
    means = [f"{geometric_mean(found):.3f}" for found in ratios.values()]
    rows.append(["geometric mean", "", "", "", "", *means])
    print_table(["graph", "nodes", "k", "METIS, pairs", "KaHIP", options.beside, "VNS-A"], rows)
    print(
        f"In brackets: stopped after {LIMIT_S} s. A call of `solve` took at most "
        f"{max(run['cpu_s'] for run in runs):.2f} CPU s, and its process "
        f"{max(run['peak_mb'] for run in runs):.0f} MB."
    )


if __name__ == "__main__":
    main()
