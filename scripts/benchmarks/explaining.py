"""What its explanations add to a default `solve`. Two CPU-minutes.

python -m scripts.benchmarks.explaining
"""

import time
from typing import Any

import cnp_ray
from cnp_ray.answers import measuring
from scripts.benchmarks.measuring import graph_named, print_machine, print_table

PROBLEMS: list[dict[str, Any]] = [
    {"k": "5%"},
    {"max_component": "1%"},
    {"budget": "5%", "cost": "degree", "weight": "degree"},
    {"k": 100, "hops": 3},
]


def main() -> None:
    print_machine()
    explain = measuring.explain
    spent = []
    rows = []

    def timed(*arguments: Any) -> Any:
        began = time.thread_time()
        explanation = explain(*arguments)
        spent.append(time.thread_time() - began)
        return explanation

    measuring.explain = timed  # type: ignore[assignment]
    for name in ("powergrid", "gowalla", "random1m"):
        graph = graph_named(name)
        for options in PROBLEMS:
            cnp_ray.solve([(v, v + 1) for v in range(200)], max_iterations=1, **options)
            began = time.thread_time()
            try:
                result = cnp_ray.solve(graph, **options)
            except cnp_ray.InputError:  # one count takes too long
                continue
            rest = time.thread_time() - began - spent[-1]
            is_whole = "yes" if result.baselines else "only worth" if result.worth else "no"
            cells = [f"{rest:.1f}", f"{spent[-1]:.2f}", f"{spent[-1] / rest:.1%}", is_whole]
            rows.append([name, ", ".join(options), *cells, len(result.substitutes)])
    headers = ["solving, s", "explaining, s", "share", "explained", "substitutes"]
    print_table(["graph", "options", *headers], rows)


if __name__ == "__main__":
    main()
