"""Graphs that keep a giant component, beside the last release. 15 CPU-minutes a part.

python -m scripts.benchmarks.giants random|caps [--seeds 3] [--beside COMMIT]

random   Random graphs. The earlier commit gets three times the time.
caps     The largest component that `--k` leaves becomes the cap of `--max-component`.
"""

import argparse
import itertools
import tempfile
from pathlib import Path

import numpy as np

from scripts.benchmarks.measuring import (
    RELEASE,
    ROOT,
    checkout,
    print_machine,
    print_table,
)
from scripts.benchmarks.solving import Call, answers, edge_list, edge_list_of

T_MAX = {2_000: 2, 20_000: 3, 200_000: 5}  # by the nodes of a random graph
MEAN_DEGREES = (3, 6, 10)
PERCENTS = (2, 10)
CAP_T_MAX = 5
CAP_CASES = {
    "astroph": (600, 1250),
    "condmat": (500, 1000),
    "hepph": (300, 800),
    "hepth": (150, 300),
    "grqc": (50, 120),
    "facebook": (30, 100),
    "OClinks": (60, 190),
    "openflights": (30, 80),
    "powergrid": (10, 40),
    "ER2344": (80, 200),
    "WS1000": (60, 150),
    "Hamilton4000": (150, 400),
}


def random_graphs(folder: Path, before: Path, seeds: range) -> None:
    cases = []
    calls = []
    for n, degree in itertools.product(T_MAX, MEAN_DEGREES):
        ends = np.random.default_rng([n, degree]).integers(0, n, (2, n * degree // 2))
        path = edge_list(folder / f"{n}-{degree}.txt", *ends)
        for percent in PERCENTS:
            cases.append([f"{n:,}", degree, f"{percent}%", T_MAX[n]])
            for seed, (code, factor) in itertools.product(seeds, [(before, 3), (ROOT, 1)]):
                options = {"k": n * percent // 100, "t_max": factor * T_MAX[n], "seed": seed}
                calls.append(Call(code, path, options))
    medians = np.median(np.reshape(answers(calls, "objective"), (len(cases), -1, 2)), axis=1)
    print_table(
        ["nodes", "mean degree", "k", "t_max", f"{before.name} in 3 t_max", "now", "ratio"],
        [
            [*case, f"{old:,.0f}", f"{new:,.0f}", f"{new / old:.5f}"]
            for case, (old, new) in zip(cases, medians, strict=True)
        ],
    )


def large_caps(folder: Path, before: Path, seeds: range) -> None:
    cases = []
    for name, counts in CAP_CASES.items():
        path = edge_list_of(name, folder)
        cases += [(path, k, seed) for k in counts for seed in seeds]
    calls = [Call(ROOT, path, {"k": k, "t_max": CAP_T_MAX, "seed": s}) for path, k, s in cases]
    caps = [cap for [cap] in answers(calls, "largest_component")]
    calls = [
        Call(code, path, {"max_component": cap, "t_max": CAP_T_MAX, "seed": seed})
        for (path, _, seed), cap in zip(cases, caps, strict=True)
        for code in (before, ROOT)
    ]
    needed = np.median(np.reshape(answers(calls, "objective"), (-1, len(seeds), 2)), axis=1)
    middle_caps = np.median(np.reshape(caps, (-1, len(seeds))), axis=1)
    print_table(
        ["graph", "k", "cap", f"{before.name} needs, / k", "now"],
        [
            [path.stem, k, f"{cap:,.0f}", *(f"{count / k:.3f}" for count in counts)]
            for (path, k, _), cap, counts in zip(
                cases[:: len(seeds)], middle_caps, needed, strict=True
            )
        ],
    )


def main() -> None:
    parts = {"random": random_graphs, "caps": large_caps}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--beside", default=RELEASE, metavar="COMMIT")
    options = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        parts[options.part](Path(folder), checkout(options.beside), range(options.seeds))


if __name__ == "__main__":
    main()
