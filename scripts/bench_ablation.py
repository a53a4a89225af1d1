"""VNS-A with one part taken out at a time, and its speed under three node orders.

python scripts/bench_ablation.py results/ablation [--t-max 2] [--seeds 2]
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import launched, print_machine, print_table
from scipy.sparse import csgraph, csr_array

import cnp_ray
from cnp_ray.graph.model import build_graph
from cnp_ray.instances.selection import select_instances
from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.shakes import FRESH, HOT, REGION, WARM
from cnp_ray.search.annealing.vns import AnnealingVns
from cnp_ray.search.budget import Budget
from cnp_ray.search.recorder import Recorder

GRAPHS = ["ER941", "ER2344", "WS1000", "WS1500", "Hamilton2000", "OClinks", "powergrid", "hepth"]


class Whole(AnnealingVns):
    without: tuple[int, ...] = ()

    def schedule(self) -> Iterator[tuple[int, float]]:
        return (step for step in super().schedule() if step[0] not in self.without)


class NoRegion(Whole):
    without = (REGION,)


class NoReheat(Whole):
    without = (WARM, HOT)


class NoFresh(Whole):
    without = (FRESH,)


class NoRecombination(Whole):
    def recombined(self, run: cnp_ray.Run, result: Candidate, elite: Elite[Candidate]) -> Candidate:
        return result


class NoHeatBath(Whole):
    def solve(self, run: cnp_ray.Run) -> None:
        self.improver.annealer.plan["use_heat_bath"] = 0
        super().solve(run)


class NoLeaves(Whole):
    def solve(self, run: cnp_ray.Run) -> None:
        self.improver.annealer.plan["count_leaves"] = 0
        super().solve(run)


def ablation(folder: Path, seeds: int, t_max: float) -> None:
    kinds: list[type] = [Whole, *Whole.__subclasses__()]
    names = [f"bench_ablation:{kind.__name__}" for kind in kinds]
    summary = cnp_ray.summarize(launched(folder, ",".join(GRAPHS), seeds, ",".join(names), t_max))
    gaps = {
        (r["variant"], r["instance"]): 100 * (r["mean"] / r["best_known"] - 1)
        for r in summary.to_pylist()
    }
    rows = [[gaps[name, graph] for graph in GRAPHS] for name in names]
    print_table(
        ["mean gap to the best known, %", *GRAPHS, "mean"],
        [
            [name.partition(":")[2], *(f"{gap:.2f}" for gap in [*row, np.mean(row)])]
            for name, row in zip(names, rows, strict=True)
        ],
    )


def proposals_a_second(graph: cnp_ray.Graph, k: int, order: np.ndarray) -> float:
    renumbered = build_graph(range(len(order)), *np.argsort(order)[graph.edges()].T)
    problem = cnp_ray.Problem(renumbered, k, 0, np.ones(len(order), bool))
    vns, began = AnnealingVns(problem), time.thread_time()
    vns.solve(Recorder(problem, Budget(1)))
    return vns.improver.annealer.now["proposals"] / (time.thread_time() - began)


def node_orders() -> None:
    from cnp_ray.search.warm_up import warm_up

    warm_up()
    rows = []
    for instance in select_instances("Hamilton5000,facebook,condmat", None, print):
        graph = instance.graph
        matrix = csr_array((np.ones(len(graph.indices)), graph.indices.copy(), graph.indptr.copy()))
        orders = [
            np.arange(graph.node_count),
            np.random.default_rng(0).permutation(graph.node_count),
            csgraph.reverse_cuthill_mckee(matrix, symmetric_mode=True),
        ]
        rows.append(
            [
                instance.name,
                *(f"{proposals_a_second(graph, instance.k, o) / 1e6:.1f}" for o in orders),
            ]
        )
    print_table(["million proposals a second", "file order", "random", "Cuthill-McKee"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--t-max", type=float, default=2)
    options = parser.parse_args()
    print_machine()
    ablation(options.folder, options.seeds, options.t_max)
    node_orders()


if __name__ == "__main__":
    main()
