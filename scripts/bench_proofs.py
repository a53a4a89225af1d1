"""`solve --prove` on the standard graphs, and on proven cases with hops. 70 CPU-minutes.

python scripts/bench_proofs.py standard [--t-max 300]
python scripts/bench_proofs.py FOLDER [--t-max 60]

FOLDER is that of bench_distance.py. Every fourth of its proven cases up to 1,500 nodes is run.
"""

import argparse
import csv
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from measuring import ROOT, measured, print_machine, print_table

import cnp_ray
from cnp_ray.instances.catalogue import catalogue
from cnp_ray.instances.download import fetch
from cnp_ray.proofs.prover import too_large
from cnp_ray.readers.node_lists import read_node_list
from cnp_ray.runner.hosting.machine import usable_cores

Case = tuple[str, int, list[Any]]  # with the best value known, and the arguments of `solve`


def standard_cases() -> list[Case]:
    """Those that are not refused as too large."""
    cases = []
    for entry in catalogue():
        record = int(read_node_list(ROOT / f"results/records/{entry.name}.txt").facts["objective"])
        graph = cnp_ray.read_graph(fetch(entry), "adjacency")
        problem = cnp_ray.Problem(graph, entry.k, 0, np.ones(graph.node_count, bool))
        if not too_large(problem, record, entry.k):
            cases.append((entry.name, record, [entry.name]))
    return cases


def distance_cases(folder: Path) -> list[Case]:
    with (folder / "catalog.csv").open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if r["proven"] == "yes" and int(r["nodes"]) <= 1500]
    return [
        (r["name"], int(r["best_known"]), [folder / r["file"], "--k", r["k"], "--hops", r["hops"]])
        for r in rows[::4]
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases")
    parser.add_argument("--t-max", type=float)
    options = parser.parse_args()
    print_machine()
    is_standard = options.cases == "standard"
    cases = standard_cases() if is_standard else distance_cases(Path(options.cases))
    command = ["-m", "cnp_ray", "solve", "--prove", "--json", "--t-max"]
    command.append(str(options.t_max or (300 if is_standard else 60)))
    for hops in (None, 2):  # compiling is outside t_max
        cnp_ray.solve([(v, (v + 1) % 9) for v in range(9)], 1, hops=hops)
    rows = []
    with ThreadPoolExecutor(usable_cores()) as pool:
        runs = pool.map(lambda case: measured(*command, *case[2]), cases)
        for (name, known, _), run in zip(cases, runs, strict=True):
            found = json.loads(run.output)
            value, bound = found["objective"], found["lower_bound"]
            assert bound <= known, name
            gap = "optimal" if found["optimal"] else f"{value / bound - 1:.1%}" if bound else "-"
            rows.append(
                [name, *(f"{n:,}" for n in (known, value, bound)), gap, f"{run.wall_s:.0f}"]
            )
    print_table(["case", "best known", "found", "lower bound", "at most above", "s"], rows)
    print(f"{sum('optimal' in row for row in rows)} of {len(rows)} are proven.")


if __name__ == "__main__":
    main()
