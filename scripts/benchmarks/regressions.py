"""Shows whether a change to the search made another suite worse, beside the last release.

python -m scripts.benchmarks.regressions PART [--t-max 10] [--beside COMMIT]

The parts are spatial, dismantling, costs and ranking. Values are medians of `--seeds` seeds, and
lower is better. The costs are the standard ones, on the graphs for which the search is hardest.
"""

import argparse
import itertools
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from cnp_ray.instances.catalogue import cases, graphs
from cnp_ray.instances.download import fetch
from scripts.benchmarks.measuring import RELEASE, ROOT, checkout, print_machine, print_table
from scripts.benchmarks.solving import Call, answers, edge_list_of

COSTS = "ER941 ER2344 WS1000 WS1500 Hamilton3000b openflights facebook grqc hepth hepph condmat"
RANKING = "ppi powergrid california condmat gnutella31"


def questions(part: str, folder: Path) -> dict[str, tuple[Path, dict[str, Any]]]:
    """A graph's file and the options, by the name of the row."""
    if part == "spatial":
        return {
            c.name: (edge_list_of(c.graph.name, folder), {"k": int(c.options["k"])})
            for c in cases(part)
        }
    if part == "dismantling":
        return {c.name: (edge_list_of(c.graph.name, folder), dict(c.options)) for c in cases(part)}
    if part == "costs":
        return {name: (fetch(graphs()[name]), {"cost": "standard"}) for name in COSTS.split()}
    return {
        f"{name}, {measure}": (edge_list_of(name, folder), {"measure": measure})
        for name, measure in itertools.product(RANKING.split(), ["pairs", "largest"])
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["spatial", "dismantling", "costs", "ranking"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--t-max", type=float, default=10)
    parser.add_argument("--beside", default=RELEASE, metavar="COMMIT")
    options = parser.parse_args()
    print_machine()
    function, field = ("rank", "area") if options.part == "ranking" else ("solve", "objective")
    with tempfile.TemporaryDirectory() as folder:
        asked = questions(options.part, Path(folder))
        calls = [
            Call(code, path, given | {"t_max": options.t_max, "seed": seed}, function)
            for path, given in asked.values()
            for seed in range(options.seeds)
            for code in (checkout(options.beside), ROOT)
        ]
        medians = np.median(np.reshape(answers(calls, field), (len(asked), -1, 2)), axis=1)
    rows = [
        [name, f"{old:,.10g}", f"{new:,.10g}", f"{new / old:.4f}"]
        for name, (old, new) in zip(asked, medians, strict=True)
    ]
    mean = geometric_mean(medians[:, 1] / medians[:, 0])
    print_table(
        ["case", options.beside, "now", "ratio"], [*rows, ["geometric mean", "", "", f"{mean:.4f}"]]
    )


if __name__ == "__main__":
    main()
