"""The annealer's proposals a second on the classic problem, beside an earlier commit. 2 minutes.

python -m scripts.benchmarks.proposals COMMIT [--rounds 5]
"""

import argparse
import json
from statistics import geometric_mean

from cnp_ray.instances.catalogue import cases
from cnp_ray.instances.download import fetch
from scripts.benchmarks.measuring import ROOT, checkout, measured, print_machine, print_table

GRAPHS = "BA5000,ER941,WS1000,Hamilton3000a,powergrid,facebook,hepth"
COUNT = """
import json, sys, time, cnp_ray
from cnp_ray.search.kernels import anneal

# Every anneal begins with a new state, which counts its proposals. The second name is 0.1's.
name = next(name for name in ("new_anneal_state", "new_annealer") if hasattr(anneal, name))
states, original = [], getattr(anneal, name)
def noting(*arguments):
    states.append((state := original(*arguments)).now)
    return state
setattr(anneal, name, noting)

# Only this kernel's time counts, as other shakes have annealers of their own.
spent, kernel = [], anneal.anneal
def timed(*arguments):
    began = time.thread_time()
    kernel(*arguments)
    spent.append(time.thread_time() - began)
anneal.anneal = timed

cnp_ray.solve([(0, 1)], 1)
rates = []
for path, k in json.loads(sys.argv[1]):
    graph = cnp_ray.read_graph(path, "adjacency")
    states.clear()
    spent.clear()
    cnp_ray.solve(graph, k, max_iterations=16)
    rates.append(sum(int(now["proposals"]) for now in states) / sum(spent))
print(json.dumps(rates))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    print_machine()
    sides = [checkout(options.commit), ROOT]
    by_name = {case.name: case for case in cases()}
    files = json.dumps([(str(fetch(by_name[n].graph)), by_name[n].k) for n in GRAPHS.split(",")])
    rounds = [
        [json.loads(measured("-c", COUNT, files, code=code).output) for code in sides]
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
