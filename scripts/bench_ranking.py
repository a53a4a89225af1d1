"""Areas of `rank`, beside its baselines, FINDER and graph-tiger. 35 CPU-minutes.

python scripts/bench_ranking.py FOLDER [NAME ...] [--t-max 30] [--seed 0]

FOLDER holds edge lists and a catalog.csv with the columns name, file, nodes and finder_area_*.
Graphs of more than 50,000 nodes get four times t_max. random1m and road1m are generated, and get
100 s. graph-tiger is tried from the smallest graph up, until it takes over two minutes.
"""

import argparse
import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from bench_dismantling import RANDOM, random_graph
from measuring import measured, print_machine, print_table
from spatial_graphs import spatial_file

import cnp_ray
from cnp_ray.analysis.rescoring import Scorer
from cnp_ray.problems.ranking import MEASURES
from cnp_ray.runner.hosting.machine import usable_cores

HUGE, HUGE_T_MAX, TIGER_S = (RANDOM, "road1m"), 100, 120
RANK = """
import json, sys, cnp_ray
found = cnp_ray.rank(sys.argv[1], sys.argv[2], float(sys.argv[3]), int(sys.argv[4]))
print(json.dumps([found.area, list(found.baselines.values()), found.nodes]))
"""
TIGER = """
import json, sys, networkx
from graph_tiger.attacks import run_attack_method
graph = networkx.Graph(json.load(sys.stdin))
print(json.dumps(run_attack_method(graph, "rb_node", len(graph), seed=0)))
"""


def tiger_orders(paths: dict[str, Path]) -> dict[str, list[str]]:
    orders = {}
    for name, path in paths.items():
        edges = json.dumps(list(Scorer(cnp_ray.read_graph(path), {}, {}).network.edges))
        command = [sys.executable, "-c", TIGER]
        try:
            output = subprocess.check_output(command, input=edges, text=True, timeout=TIGER_S)
        except subprocess.TimeoutExpired:
            break
        orders[name] = json.loads(output)
    return orders


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--t-max", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    with (options.folder / "catalog.csv").open(encoding="utf-8") as file:
        catalogue = {row["name"]: row for row in csv.DictReader(file)}
    names = options.names or [*catalogue, *HUGE]
    paths = {n: options.folder / catalogue[n]["file"] for n in names if n in catalogue}
    cnp_ray.rank([(0, 1)])  # compiling is outside t_max
    jobs: dict[tuple[str, str], Any] = {}
    with ThreadPoolExecutor(usable_cores()) as pool:
        tiger = pool.submit(tiger_orders, dict(paths))
        for name in reversed(names):
            if name in HUGE:
                paths[name] = (
                    random_graph() if name == RANDOM else spatial_file(name, options.folder)
                )
            is_large = name in catalogue and int(catalogue[name]["nodes"]) > 50_000
            t_max = HUGE_T_MAX if name in HUGE else options.t_max * (4 if is_large else 1)
            for measure in MEASURES[:1] if name in HUGE else MEASURES:
                arguments = "-c", RANK, paths[name], measure, t_max, options.seed
                jobs[name, measure] = pool.submit(measured, *arguments)
    rows: dict[str, list[list[str]]] = {measure: [] for measure in MEASURES}
    for name in names:
        scorer = Scorer(cnp_ray.read_graph(paths[name]), {}, {})
        for measure in (measure for measure in MEASURES if (name, measure) in jobs):
            usage = jobs[name, measure].result()
            area, baselines, nodes = json.loads(usage.output)
            assert float(scorer.area(nodes, measure)) == area
            order = tiger.result().get(name)
            areas = [*baselines, order and float(scorer.area(order, measure)), area]
            cells = [f"{100 * own:.3f}" if own else "-" for own in areas]
            cells.insert(-1, catalogue.get(name, {}).get(f"finder_area_{measure}") or "-")
            rows[measure].append([name, *cells, f"{usage.wall_s:.0f}", f"{usage.peak_mb:.0f}"])
    others = ["degree", "adaptive degree", "betweenness", "random", "graph-tiger", "FINDER"]
    for measure in MEASURES:
        print_table([measure, *others, "`rank`", "s", "MB"], rows[measure])


if __name__ == "__main__":
    main()
