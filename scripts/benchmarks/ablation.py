"""VNS-A with one part taken out at a time. 26 CPU-minutes.

python -m scripts.benchmarks.ablation [--t-max 2] [--seeds 4] [--parts P ...] [--cases C ...]

With `--cases`, each case has a column of its own.
"""

import argparse
import functools
import itertools
import multiprocessing
from typing import Any
from unittest import mock

import numpy as np

import cnp_ray
from cnp_ray.runner.hosting.machine import usable_cores
from cnp_ray.search.annealing import numbering, schedule
from cnp_ray.search.pairs import annealer, exchanges, improvement, operators
from scripts.benchmarks.measuring import graph_named, instance_named, print_machine, print_table

KINDS = {
    "shattering": ["ER941", "WS1500", "hepth"],
    "giant": ["ER2344", "Hamilton2000", "OClinks"],
    "clustered": ["WS1000", "facebook", "condmat"],
    "spatial": ["california:42", "4elt:312", "road200k:2000"],
    "small k": ["road200k:5"],
}


def _without(shake: int) -> tuple[Any, str, Any]:
    return schedule, "SHAKES", [h for h in schedule.SHAKES if h != shake]


def _given_order(_: Any, __: Any, order: Any, ___: Any) -> None:
    order[:] = np.arange(len(order))


# What to replace, and by what.
PARTS: dict[str, tuple[Any, str, Any]] = {
    "nothing": (schedule, "SHAKES", schedule.SHAKES),
    "shake 1": _without(schedule.WARM),
    "shake 2": _without(schedule.HOT),
    "shake 3": _without(schedule.FRESH),
    "shake 4": _without(schedule.COARSE),
    "shake 5": _without(schedule.COARSE_FRESH),
    "shake 9": _without(schedule.SIDES_FRESH),
    "shake 10": _without(schedule.SIDES_WARM),
    "twins": (improvement, "merged_twins", lambda _: None),
    "shares by gain": (schedule, "BASE_SHARE", 1e6),
    "recombination": (operators, "recombine", lambda *_: None),
    "heat-bath": (annealer, "HEAT_BATH_SHARES", (0, 0)),
    "shifts": (annealer, "SHIFTS_PER_ROUND", 0),
    "exchanges": (exchanges, "LARGEST_K", 0),
    "renumbering": (numbering, "list_components", _given_order),
}


@functools.cache
def _case(name: str) -> tuple[cnp_ray.Graph, int | None]:
    """A case of the catalogue, or GRAPH:K."""
    if ":" in name:
        graph, k = name.split(":")
        return graph_named(graph), int(k)
    instance = instance_named(name)
    return instance.graph, instance.formulation.k


def _result(t_max: float, seed: int, name: str, part: str) -> int:
    with mock.patch.object(*PARTS[part]):
        return cnp_ray.solve(*_case(name), t_max, seed).objective


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--t-max", type=float, default=2)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS)[1:])
    parser.add_argument("--cases", nargs="+", default=[])
    options = parser.parse_args()
    print_machine()
    cells: dict[str, list[str]] = {part: [] for part in options.parts}
    parts = ["nothing", *cells]
    kinds = {name: [name] for name in options.cases} or KINDS
    solve = functools.partial(_result, options.t_max)
    with multiprocessing.Pool(usable_cores()) as pool:
        for names in kinds.values():
            results = pool.starmap(solve, itertools.product(range(options.seeds), names, parts), 1)
            logs = 100 * np.log(results).reshape(options.seeds, len(names), len(parts))
            means = logs.mean((0, 1))
            variances = logs.var(0, ddof=1).mean(0) / (options.seeds * len(names))
            errors = np.sqrt(variances[1:] + variances[0])
            for row, change, error in zip(
                cells.values(), means[1:] - means[0], errors, strict=True
            ):
                row.append(f"{change:+.2f} ± {error:.2f}")
    print_table(["without", *kinds], [[part, *row] for part, row in cells.items()])


if __name__ == "__main__":
    main()
