"""VNS-A beside CNDetector on graphs and budgets that played no part in its tuning.

python scripts/bench_held_out.py results/held-out GRAPH... [--k 3% --k 15%] [--t-max 2]
"""

import argparse
from pathlib import Path

from measuring import print_machine, print_table

import cnp_ray

VARIANTS = ["VNS-A", "peers:CNDetector"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("graphs", nargs="+")
    parser.add_argument("--k", action="append")
    parser.add_argument("--t-max", type=float, default=2)
    options = parser.parse_args()
    budgets = options.k or ["3%", "15%"]
    values: dict[tuple[str, str, str], int] = {}
    for k in budgets:
        out = options.folder / f"k{k.replace('%', 'pc')}"
        experiment = cnp_ray.launch(
            options.graphs, variants=VARIANTS, k=k, t_max=options.t_max, out=out
        )
        values |= {
            (r["instance"], k, r["variant"]): r["objective"] for r in experiment.runs.to_pylist()
        }
    columns = [(k, variant) for k in budgets for variant in VARIANTS]
    print_machine()
    print_table(
        ["graph", *(f"{variant.removeprefix('peers:')}, k {k}" for k, variant in columns)],
        [
            [name, *(values[name, k, v] for k, v in columns)]
            for name in experiment.best["instance"].to_pylist()
        ],
    )


if __name__ == "__main__":
    main()
