"""VNS-A at half a second, beside the last release and the paper's variants. 9 CPU-minutes.

python scripts/bench_short.py results/short [--seeds 11]
"""

import argparse
from pathlib import Path

from measuring import RELEASE, launched_beside, medians, print_machine, print_table

from cnp_ray.instances.catalogue import suite
from cnp_ray.search.variants import PAPER_VARIANTS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=11)
    parser.add_argument("--t-max", type=float, default=0.5)
    parser.add_argument("--beside", default=RELEASE, metavar="COMMIT")
    options = parser.parse_args()
    experiments = launched_beside(
        options.folder, options.beside, "paper", options.seeds, "all", options.t_max
    )
    print_machine()
    for seeds in sorted({min(3, options.seeds), options.seeds}):
        now, before = (medians(experiment, seeds) for experiment in experiments)
        rows, losses, within_table_3 = [], [], 0
        for entry in suite("paper"):
            ours, theirs = now[entry.name, "VNS-A"], min(now[entry.name, v] for v in PAPER_VARIANTS)
            rows.append([entry.name, theirs, before[entry.name, "VNS-A"], ours])
            losses += [entry.name] * (ours > theirs)
            within_table_3 += ours <= (entry.paper_value or 0)
        print_table([f"median of {seeds}", "best of the paper's", options.beside, "VNS-A"], rows)
        print(f"Worse than the best of the paper's variants on: {', '.join(losses) or 'none'}")
        print(f"At or below the paper's Table 3: {within_table_3} of {len(rows)}\n")


if __name__ == "__main__":
    main()
