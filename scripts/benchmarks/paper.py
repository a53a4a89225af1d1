"""The paper's four variants at 30 s and 3 seeds, beside its Tables 1 to 3. 96 CPU-minutes.

python -m scripts.benchmarks.paper results/paper [--seeds 3]
"""

import argparse
from pathlib import Path

import cnp_ray
from cnp_ray.instances.catalogue import cases
from scripts.benchmarks.measuring import launched, print_machine, print_table

# The lowest and highest entry of Table 1, then of Table 2, in Aringhieri et al. (2015).
PUBLISHED = {
    "BA500": (195, 195, 195, 195),
    "BA1000": (559, 559, 559, 559),
    "BA2500": (3704, 3722, 3704, 3722),
    "BA5000": (10196, 10218, 10196, 10218),
    "ER235": (298, 306, 301, 335),
    "ER466": (1561, 1725, 1542, 1751),
    "ER941": (5198, 8106, 5503, 6289),
    "ER2344": (1091185, 1118785, 1034333, 1097573),
    "WS250": (7175, 12457, 6610, 10413),
    "WS500": (2148, 2230, 2152, 2213),
    "WS1000": (139653, 268500, 154813, 256239),
    "WS1500": (14619, 16549, 14719, 26225),
    "FF250": (194, 198, 194, 199),
    "FF500": (257, 258, 257, 258),
    "FF1000": (1263, 1274, 1270, 1274),
    "FF2000": (4549, 4584, 4550, 4584),
}
VARIANTS = ["VNS-D-N1", "VNS-D-N2", "VNS-I-N1", "VNS-I-N2"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    summary = cnp_ray.summarize(launched(options.folder, "paper", options.seeds, "paper", 30))
    best = {(row["instance"], row["variant"]): row["best"] for row in summary.to_pylist()}
    rows = []
    within_table_1 = 0
    within_table_3 = 0
    for case in cases("paper"):
        values = [best[case.name, v] for v in VARIANTS]
        published = PUBLISHED[case.name]
        within_table_1 += min(values) <= published[1]
        within_table_3 += min(values) <= (case.paper_value or 0)
        ranges = ["{} to {}".format(*published[:2]), "{} to {}".format(*published[2:])]
        rows.append([case.name, *values, *ranges, case.vns_2015_best])
    print_machine()
    print_table(["graph", *VARIANTS, "Table 1", "Table 2", "Table 3"], rows)
    print(
        f"At or below the worst of Table 1: {within_table_1} of 16; Table 3: {within_table_3} of 16"
    )


if __name__ == "__main__":
    main()
