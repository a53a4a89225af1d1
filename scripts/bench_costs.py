"""VNS-A on the 42 standard graphs with their standard costs. 21 CPU-minutes.

python scripts/bench_costs.py FOLDER [--cost SPEC] [--t-max 10] [--seeds 3]

FOLDER takes the experiment, and one that is there is resumed.
"""

import argparse
from pathlib import Path

from measuring import print_machine, print_table

import cnp_ray


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cost", default="standard")
    parser.add_argument("--t-max", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print_machine()
    if options.folder.exists():
        experiment = cnp_ray.resume(options.folder)
    else:
        settings = {"cost": options.cost, "t_max": options.t_max, "out": options.folder}
        experiment = cnp_ray.launch("paper,realworld", options.seeds, **settings)
    if faults := cnp_ray.verify(experiment):
        raise SystemExit("\n".join(faults))
    summary = cnp_ray.summarize(experiment).to_pylist()
    gaps = [100 * (row["median"] / row["best_known"] - 1) for row in summary]
    rows = [
        [row["instance"], f"{row['best_known']:,}", f"{row['median']:,.0f}", f"{gap:+.1f}"]
        for row, gap in zip(summary, gaps, strict=True)
    ]
    print_table(["graph", "published", "VNS-A", "%"], rows)
    at_most, below = sum(gap <= 0 for gap in gaps), sum(gap < 0 for gap in gaps)
    print(f"At or below the published value on {at_most} of {len(gaps)}, and below it on {below}.")


if __name__ == "__main__":
    main()
