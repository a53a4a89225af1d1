"""Deleting links, beside METIS, KaHIP and published values. It needs the `peers` extra.

python -m scripts.benchmarks.links caps|pairs|ranking [--seeds 3] [--t-max 10]

caps      The fewest links that leave no component above 52.5% of the nodes. 3 CPU-minutes.
pairs     The spatial suite. k is the cut of METIS with 8 and with 64 parts. 6 CPU-minutes.
ranking   The area under the largest component. 2 CPU-minutes.
"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from cnp_ray import Graph
from cnp_ray.graph.model import build_graph
from cnp_ray.graph.residual import component_sizes, pairs_within
from scripts.baselines.partitioners import kaffpa, metis
from scripts.benchmarks.measuring import ROOT, graph_named, print_machine, print_table
from scripts.benchmarks.solving import Call, answers, edge_list_of

# The cap and the cut of the bisections at 5% imbalance in Chris Walshaw's graph partitioning
# archive, rescored from the copies in the GitHub repository LudwikJaniuk/expander-decomp.
WALSHAW = {
    "add20": (1257, 536),
    "walshaw_data": (1497, 181),
    "3elt": (2478, 87),
    "walshaw_uk": (2532, 18),
    "add32": (2604, 10),
}
SPATIAL = {"roads": ["california", "road200k"], "meshes": ["4elt", "wing", "grid"]}
PARTS = (8, 64)
# Table 2 of Ren et al., "Underestimated cost of targeted attacks on complex networks", 2018.
HPI_NCUT = {"polblogs": 0.278, "powergrid": 0.014, "as20000102": 0.192}


def medians(
    questions: Sequence[tuple[str, dict[str, Any]]], options: argparse.Namespace
) -> list[float]:
    """VNS-A's objective or area for each graph's name and question."""
    function, field = ("rank", "area") if options.part == "ranking" else ("solve", "objective")
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: edge_list_of(name, Path(folder)) for name in dict(questions)}
        common = {"delete": "edges", "t_max": options.t_max}
        calls = [
            Call(ROOT, paths[name], asked | common | {"seed": seed}, function)
            for name, asked in questions
            for seed in range(options.seeds)
        ]
        return np.median(np.reshape(answers(calls, field), (len(questions), -1)), axis=1).tolist()


def cut_of(graph: Graph, partition: Sequence[int]) -> tuple[int, Any]:
    """The links that a partition cuts, and the sizes of the components that this leaves."""
    edges = graph.edges()
    side = np.asarray(partition)
    kept = edges[side[edges[:, 0]] == side[edges[:, 1]]]
    return len(edges) - len(kept), component_sizes(build_graph(graph.labels, *kept.T))


def caps(options: argparse.Namespace) -> None:
    found = medians([(n, {"max_component": cap}) for n, (cap, _) in WALSHAW.items()], options)
    rows: list[list[object]] = []
    for (name, (cap, walshaw)), ours in zip(WALSHAW.items(), found, strict=True):
        graph = graph_named(name)
        peers = []
        for partitioner in (metis, kaffpa):
            cuts = [cut_of(graph, partitioner(graph, 2, s, 0.05)) for s in range(options.seeds)]
            peers.append(np.median([cut if sizes[0] <= cap else np.inf for cut, sizes in cuts]))
        rows.append([name, cap, *(f"{cut:.0f}" for cut in (*peers, walshaw, ours))])
    print_table(["graph", "cap", "METIS", "KaHIP", "Walshaw", "VNS-A"], rows)
    ratios = [ours / walshaw for ours, (_, walshaw) in zip(found, WALSHAW.values(), strict=True)]
    print(f"VNS-A / Walshaw, geometric mean: {geometric_mean(ratios):.4f}")


def pairs(options: argparse.Namespace) -> None:
    """METIS has several seeds too, and the one with the median cut is taken."""
    rows: list[list[object]] = []
    for kind, names in SPATIAL.items():
        cases = []
        for name in names:
            graph = graph_named(name)
            for parts in PARTS:
                tries = (metis(graph, parts, seed) for seed in range(options.seeds))
                cuts = sorted((k, pairs_within(s)) for k, s in (cut_of(graph, t) for t in tries))
                cases.append((name, parts, *cuts[len(cuts) // 2]))
        found = medians([(name, {"k": k}) for name, _, k, _ in cases], options)
        ratios = [ours / case[-1] for ours, case in zip(found, cases, strict=True)]
        for (name, *figures), ratio in zip(cases, ratios, strict=True):
            rows.append([name, *(f"{figure:,}" for figure in figures), f"{ratio:.3f}"])
        rows.append([f"**{kind}, geometric mean**", "", "", "", f"{geometric_mean(ratios):.3f}"])
    print_table(["graph", "parts", "k", "METIS, pairs", "VNS-A"], rows)


def ranking(options: argparse.Namespace) -> None:
    found = medians([(name, {"measure": "largest"}) for name in HPI_NCUT], options)
    rows = [[*case, f"{ours:.4f}"] for case, ours in zip(HPI_NCUT.items(), found, strict=True)]
    print_table(["graph", "HPI-Ncut", "`rank`"], rows)


def main() -> None:
    parts = {"caps": caps, "pairs": pairs, "ranking": ranking}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--t-max", type=float, default=10)
    options = parser.parse_args()
    print_machine()
    parts[options.part](options)


if __name__ == "__main__":
    main()
