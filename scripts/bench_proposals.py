"""The annealer's proposals a second on the classic problem, beside an earlier commit. 2 minutes.

python scripts/bench_proposals.py COMMIT [--rounds 5]
"""

import argparse
import json
from statistics import geometric_mean

from measuring import ROOT, checkout, measured, print_machine, print_table

GRAPHS = "BA5000,ER941,WS1000,Hamilton3000a,powergrid,facebook,hepth"
COUNT = """
import json, sys, time, cnp_ray
from cnp_ray.instances.selection import select_instances
from cnp_ray.search.kernels import anneal

states, original = [], anneal.new_annealer
def noting(*arguments):
    states.append((annealer := original(*arguments)).now)
    return annealer
anneal.new_annealer = noting

cnp_ray.solve([(0, 1)], 1)
rates = []
for instance in select_instances(sys.argv[1], ProblemOptions(), print):
    states.clear()
    began = time.thread_time()
    cnp_ray.solve(instance.graph, instance.k, max_iterations=16)
    rates.append(sum(int(now["proposals"]) for now in states) / (time.thread_time() - began))
print(json.dumps(rates))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    print_machine()
    sides = [checkout(options.commit), ROOT]
    rounds = [
        [json.loads(measured("-c", COUNT, GRAPHS, code=code).output) for code in sides]
        for _ in range(options.rounds)
    ]
    before, now = (list(map(max, zip(*side, strict=True))) for side in zip(*rounds, strict=True))
    ratios = [new / old for old, new in zip(before, now, strict=True)]
    cells = zip(GRAPHS.split(","), before, now, ratios, strict=True)
    rows = [
        [name, f"{old / 1e6:.2f}", f"{new / 1e6:.2f}", f"{r:.3f}"] for name, old, new, r in cells
    ]
    rows.append(["geometric mean", "", "", f"{geometric_mean(ratios):.3f}"])
    print_table(["millions a second, best round", options.commit, "now", "ratio"], rows)


if __name__ == "__main__":
    main()
