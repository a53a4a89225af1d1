"""Areas of `rank`, beside its baselines, FINDER and graph-tiger. 35 CPU-minutes.

python -m scripts.benchmarks.ranking [GRAPH ...] [--t-max 30] [--seed 0] [--tiger]

By default it takes the graphs of the dismantling suite, random1m and road1m. Graphs of more than
50,000 nodes get four times t_max, and those of a million get 100 s. With --tiger, graph-tiger is
tried from the smallest graph up, until it takes over two minutes.
"""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import cnp_ray
from cnp_ray.analysis.checking.scorers import RankingScorer
from cnp_ray.graph.elements import NodeElements
from cnp_ray.instances.catalogue import cases, graphs
from cnp_ray.problems.known_options import MEASURES
from cnp_ray.runner.hosting.machine import usable_cores
from scripts.benchmarks.measuring import graph_named, measured, print_machine, print_table

HUGE = ("random1m", "road1m")
HUGE_T_MAX = 100
TIGER_S = 120
# Areas in %, from Figure 5 of Fan et al., Nature Machine Intelligence 2020.
FINDER = {
    "hi_ii_14": {"pairs": 3.34, "largest": 5.54},
    "digg": {"pairs": 5.90, "largest": 8.66},
    "gnutella31": {"pairs": 7.69, "largest": 11.10},
    "epinions": {"pairs": 3.05, "largest": 4.99},
}
TIGER = """
import json, sys, networkx
from graph_tiger.attacks import run_attack_method
graph = networkx.Graph(json.load(sys.stdin))
print(json.dumps(run_attack_method(graph, "rb_node", len(graph), seed=0)))
"""


def scorer_of(name: str, measure: str) -> RankingScorer:
    return RankingScorer(NodeElements(graph_named(name)), {"measure": measure}, {}, {})


def tiger_orders(names: list[str]) -> dict[str, list[str]]:
    orders = {}
    for name in sorted(names, key=lambda name: graphs()[name].nodes):
        edges = json.dumps(list(scorer_of(name, "pairs").network.edges))
        command = [sys.executable, "-c", TIGER]
        try:
            output = subprocess.check_output(command, input=edges, text=True, timeout=TIGER_S)
        except subprocess.TimeoutExpired:
            break
        orders[name] = json.loads(output)
    return orders


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--t-max", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--tiger", action="store_true")
    options = parser.parse_args()
    names = options.names or [*(case.graph.name for case in cases("dismantling")), *HUGE]
    if unknown := set(names) - graphs().keys():
        parser.error(f"not in the catalogue: {', '.join(unknown)}")
    print_machine()
    cnp_ray.rank([(0, 1)])  # compiling is outside t_max
    jobs = {}
    with ThreadPoolExecutor(usable_cores()) as pool:
        tiger = pool.submit(tiger_orders, names if options.tiger else [])
        for name in reversed(names):
            t_max = options.t_max * (4 if graphs()[name].nodes > 50_000 else 1)
            for measure in MEASURES[:1] if name in HUGE else MEASURES:
                flags = ["--measure", measure, "--seed", options.seed, "--json"]
                flags += ["--t-max", HUGE_T_MAX if name in HUGE else t_max]
                jobs[name, measure] = pool.submit(measured, "-m", "cnp_ray", "rank", name, *flags)
    for measure in MEASURES:
        rows = []
        for name in (name for name in names if (name, measure) in jobs):
            usage = jobs[name, measure].result()
            scorer = scorer_of(name, measure)
            found = json.loads(usage.output)
            order = tiger.result().get(name)
            assert float(scorer.area(list(map(str, found["nodes"])))) == found["area"]
            finder = FINDER.get(name, {}).get(measure)
            area = 100 * found["area"]
            areas = [100 * share for share in found["baselines"].values()]
            areas += [order and 100 * float(scorer.area(order)), finder, area]
            cells = [f"{value:.3f}" if value else "-" for value in areas]
            cells.append(f"{area / finder - 1:+.1%}" if finder else "-")
            rows.append([name, *cells, f"{usage.wall_s:.0f}", f"{usage.peak_mb:.0f}"])
        others = ["degree", "adaptive degree", "betweenness", "random", "graph-tiger", "FINDER"]
        print_table([measure, *others, "`rank`", "against FINDER", "s", "MB"], rows)


if __name__ == "__main__":
    main()
