"""Loads and solves an edge list of 1,000,000 nodes and 5,000,000 edges.

python -m scripts.benchmarks.large [--t-max 60] [--only-load]
"""

import argparse
import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import numpy as np

import cnp_ray
from scripts.benchmarks.measuring import (
    EARLIER_RELEASE,
    ROOT,
    Usage,
    checkout,
    measured,
    print_machine,
    print_table,
)

TIMED = """
import sys, time
began = time.perf_counter()  # before the import, as a reader may put off part of it
{}
graph = read(sys.argv[1])
print(time.perf_counter() - began)
"""
OURS = TIMED.format("from cnp_ray import read_graph as read")
NETWORKX = TIMED.format("from networkx import read_edgelist as read")
COSTS = """
import sys, time, cnp_ray
from cnp_ray.graph.elements import NodeElements
from cnp_ray.problems.options import ProblemOptions
graph = cnp_ray.read_graph(sys.argv[1])
began = time.perf_counter()
ProblemOptions(cost=sys.argv[2]).read_for(NodeElements(graph))
print(time.perf_counter() - began)
"""
JOINED = TIMED.format(
    "import functools, cnp_ray\nread = functools.partial(cnp_ray.read_graph, nodes=sys.argv[2])"
)
SOLVE = """
import json, sys, time, cnp_ray
cnp_ray.solve([(0, 1)], 1)  # compiling is outside t_max
graph = cnp_ray.read_graph(sys.argv[1])
began = time.thread_time()
result = cnp_ray.solve(graph, "1%", t_max=float(sys.argv[2]))
facts = {"cpu_s": time.thread_time() - began, "best_s": result.trajectory[-1].cpu_s}
facts |= {"k": len(result.nodes), "pairs_before": result.pairs_before}
print(json.dumps(facts | result.baselines | {"objective": result.objective}))
"""


def write_edge_list(path: Path, nodes: int, skew: float) -> None:
    """Five edges a node, between ends drawn with a power-law bias (none if `skew` is 1)."""
    random = np.random.default_rng(0)
    names = np.random.default_rng(1).permutation(nodes)
    tails, heads = (nodes * random.random((2, 6 * nodes)) ** skew).astype(int)
    tails[:nodes] = np.arange(nodes)  # so that every node has an edge
    heads[:nodes] += heads[:nodes] == tails[:nodes]
    pairs = np.minimum(tails, heads) * nodes + np.maximum(tails, heads)
    firsts = np.sort(np.unique(pairs, return_index=True)[1])
    kept = random.permutation(firsts[tails[firsts] != heads[firsts]][: 5 * nodes])
    ends = zip(names[tails[kept]].tolist(), names[heads[kept]].tolist(), strict=True)
    path.write_text("".join(f"{u} {v}\n" for u, v in ends))


def print_loading(folder: Path, large: Path, skew: float) -> None:
    small = folder / "small.txt"
    weighted = folder / "weighted.txt"
    write_edge_list(small, 100_000, skew)
    weighted.write_bytes(large.read_bytes().replace(b"\n", b" 0.5\n"))
    files = {"the list": large, "with weights": weighted, "a tenth of its size": small}
    rows = []
    for name, path in files.items():
        codes = [ROOT, checkout(EARLIER_RELEASE)]
        turns = [[measured("-c", OURS, path, code=code) for code in codes] for _ in range(5)]
        rows.append([name, *(cost_of(uses) for uses in zip(*turns, strict=True))])
    print_table(["loading, median of 5", "cnp-ray", EARLIER_RELEASE], rows)
    print(f"networkx.read_edgelist: {cost_of([measured('-c', NETWORKX, large)])}\n")


def print_node_tables(folder: Path, large: Path) -> None:
    random = np.random.default_rng(2)
    table = folder / "nodes.csv"
    rows = list(
        zip(random.permutation(10**6).tolist(), random.uniform(1, 9000, 10**6), strict=True)
    )
    spellings = {"1250.00": "{},{:.2f}\n", '"$1,250.00"': '{},"${:,.2f}"\n'}
    times = []
    for example, row in spellings.items():
        table.write_text("node,cost\n" + "".join(row.format(*cells) for cells in rows))
        uses = [[measured("-c", code, large, table) for _ in range(3)] for code in (COSTS, JOINED)]
        times.append([example, *map(cost_of, uses)])
    print_table(["a table of all nodes, median of 3", "as --cost", "the list with --nodes"], times)


def cost_of(uses: Sequence[Usage]) -> str:
    seconds = median(float(use.output) for use in uses)
    return f"{seconds:.2f} s, {median(use.peak_mb for use in uses):,.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--t-max", type=float, default=60)
    parser.add_argument("--skew", type=float, default=2.0, help="1 gives a uniform random graph")
    parser.add_argument("--only-load", action="store_true")
    options = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        write_edge_list(large := Path(folder, "large.txt"), 1_000_000, options.skew)
        print_loading(Path(folder), large, options.skew)
        print_node_tables(Path(folder), large)
        if options.only_load:
            return
        solved = measured("-c", SOLVE, large, options.t_max)
        graph = cnp_ray.read_graph(large)
        result = json.loads(solved.output)
    print(
        f"{graph}: solved in {solved.wall_s:.1f} s in all, with a peak of {solved.peak_mb:.0f} MB. "
        f"`solve` took {result['cpu_s']:.1f} CPU s; its best came after {result['best_s']:.1f}.\n"
    )
    values = {
        "nothing": result["pairs_before"],
        "adaptive highest degree": result["adaptive degree"],
        "VNS-A": result["objective"],
    }
    print_table(
        ["deleting 1% by", "connected pairs"], [[name, f"{f:,}"] for name, f in values.items()]
    )


if __name__ == "__main__":
    main()
