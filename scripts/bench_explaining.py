"""What its explanations add to a default `solve`. Two CPU-minutes.

python scripts/bench_explaining.py FOLDER    # with powergrid.edges.gz and gowalla.edges.gz
"""

import sys
import time
from pathlib import Path
from typing import Any

from bench_dismantling import random_graph
from measuring import print_machine, print_table

import cnp_ray
from cnp_ray.answers import solving

QUESTIONS: list[dict[str, Any]] = [
    {"k": "5%"},
    {"max_component": "1%"},
    {"budget": "5%", "cost": "degree", "weight": "degree"},
    {"k": 100, "hops": 3},
]


def main() -> None:
    print_machine()
    explain, spent, rows = solving.explain, [], []

    def timed(*arguments: Any) -> Any:
        began = time.thread_time()
        explanation = explain(*arguments)
        spent.append(time.thread_time() - began)
        return explanation

    solving.explain = timed  # type: ignore[assignment]
    paths = [Path(sys.argv[1], f"{name}.edges.gz") for name in ("powergrid", "gowalla")]
    for path in [*paths, random_graph()]:
        graph = cnp_ray.read_graph(path)
        for formulation in QUESTIONS:
            cnp_ray.solve([(v, v + 1) for v in range(200)], max_iterations=1, **formulation)
            began = time.thread_time()
            try:
                result = cnp_ray.solve(graph, **formulation)
            except cnp_ray.InputError:  # one count takes too long
                continue
            rest = time.thread_time() - began - spent[-1]
            is_whole = "yes" if result.baselines else "only worth" if result.worth else "no"
            cells = [f"{rest:.1f}", f"{spent[-1]:.2f}", f"{spent[-1] / rest:.1%}", is_whole]
            rows.append([path.name.split(".")[0], ", ".join(formulation), *cells])
    print_table(["graph", "options", "solving, s", "explaining, s", "share", "explained"], rows)


if __name__ == "__main__":
    main()
