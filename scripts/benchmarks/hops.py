"""The distance-based problem beside CNDetector, and on large graphs. 12 CPU-minutes.

python -m scripts.benchmarks.hops [peer] [large] [--seed 0] [--most-nodes 5000]

`peer` takes the graphs of the distance suite, up to `--most-nodes`. A run gets 5 s, or 30 s above
5,000 nodes. The peer can overrun its limit by far, and is stopped after 120 s.
"""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean
from typing import Any

import networkx as nx

from cnp_ray.instances.catalogue import GraphEntry, cases
from cnp_ray.runner.hosting.machine import usable_cores
from scripts.benchmarks.measuring import ROOT, environment, measured, print_machine, print_table

PEER = "CNDetector"
PEER_LIMIT_S = 120
HOPS = 3
SOLVE = f"""
import json, sys, time, cnp_ray
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.instances.sources import one_source
name, k, t_max, seed, variant = sys.argv[1:]
cnp_ray.solve([(0, 1), (1, 2)], 1, hops=1, max_iterations=0)  # compiling is outside t_max
nodes = one_source(name, print).read(cnp_ray.read_graph, lambda notice: None)
graph = nodes.graph
began = time.process_time()
result = cnp_ray.solve(graph, k, float(t_max), int(seed), hops={HOPS}, variant=variant)
facts = dict(f=result.objective, used_s=time.process_time() - began, steps=result.trajectory)
assert ResidualGraph(graph, nodes.indices_of(result.nodes, "")).near_pairs({HOPS}) == facts["f"]
print(json.dumps(facts | dict(before=result.pairs_before, baselines=result.baselines)))
"""


def t_max_of(graph: GraphEntry) -> int:
    return 30 if graph.nodes > 5000 else 5


def solved(*arguments: object) -> Any:
    """What SOLVE prints for these arguments. None if it had to be stopped."""
    command = [sys.executable, "-c", SOLVE, *map(str, arguments)]
    try:
        output = subprocess.check_output(command, env=environment(ROOT), timeout=PEER_LIMIT_S)
    except subprocess.TimeoutExpired:
        return None
    return json.loads(output)


def print_peer(seed: int, most_nodes: int) -> None:
    """Compare values and times.

    The peer nearly always says that it found its best solution at the end of its run. So it also
    gets a quarter of the time, which shows whether it needs longer than that.
    """
    chosen = {case.graph for case in cases("distance") if case.graph.nodes <= most_nodes}
    graphs = sorted(chosen, key=lambda graph: -graph.nodes)
    sides = [(PEER, 1), (PEER, 1 / 4), ("VNS-A", 1)]
    with ThreadPoolExecutor(usable_cores()) as pool:
        jobs = {
            (graph, k): [
                pool.submit(solved, graph.name, k, share * t_max_of(graph), seed, variant)
                for variant, share in sides
            ]
            for graph in graphs
            for k in ("10", "5%")
        }
    rows = []
    ratios = []
    worse = 0
    for (graph, k), runs in jobs.items():
        peer, brief, ours = (run.result() for run in runs)
        if not (peer and brief):
            rows.append([graph.name, k, *["stopped"] * 4, ours["f"], "-"])
            continue
        our_s = next((cpu_s for cpu_s, *_, f in ours["steps"] if f <= peer["f"]), None)
        worse += our_s is None
        # The peer needs longer than its brief run if that was worse, or could not stop in time.
        if our_s and (brief["f"] > peer["f"] or brief["used_s"] > t_max_of(graph) / 2):
            ratios.append(min(brief["used_s"], peer["used_s"]) / our_s)
        cells = [text for run in (peer, brief) for text in (run["f"], f"{run['used_s']:.1f}")]
        rows.append([graph.name, k, *cells, ours["f"], "-" if our_s is None else f"{our_s:.3f}"])
    headers = ["CNDetector", "used, s", "given a quarter", "used, s", "VNS-A", "as good at, s"]
    print_table(["graph", "k", *headers], rows)
    sooner = f"{geometric_mean(ratios):.0f} times sooner"
    print(f"Worse in {worse}. At least {sooner}, in the {len(ratios)} slow cases.\n")


def large_row(name: str, seed: int) -> list[str]:
    path = ROOT / "build" / f"{name}200k.txt"
    nodes = 200_000
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        if name == "random":
            network = nx.gnm_random_graph(nodes, 3 * nodes, 0)
        else:
            network = nx.barabasi_albert_graph(nodes, 3, 0)
        nx.write_edgelist(network, path, data=False)
    usage = measured("-c", SOLVE, path, 100, 50, seed, "VNS-A")
    run = json.loads(usage.output)
    counts = [run["before"], run["baselines"].get("adaptive degree"), run["f"]]
    cells = ["-" if count is None else f"{count:,}" for count in counts]
    return [name, *cells, f"{usage.wall_s:.1f}", f"{usage.peak_mb:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["peer", "large"])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--most-nodes", type=int, default=5000)
    options = parser.parse_args()
    print_machine()
    if "peer" in options.parts:
        print_peer(options.seed, options.most_nodes)
    if "large" in options.parts:
        with ThreadPoolExecutor(usable_cores()) as pool:
            rows = list(pool.map(large_row, ["random", "scale-free"], [options.seed] * 2))
        print_table(["graph", "pairs before", "adaptive degree", "VNS-A", "wall s", "MB"], rows)


if __name__ == "__main__":
    main()
