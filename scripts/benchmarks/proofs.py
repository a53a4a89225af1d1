"""`solve --prove` on the standard graphs, and on proven cases with hops. 70 CPU-minutes.

python -m scripts.benchmarks.proofs standard [--t-max 300] [--only CASE ...]
python -m scripts.benchmarks.proofs distance [--t-max 60]

Of the distance suite, every fourth proven case of up to 1,500 nodes is run.
"""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor

import cnp_ray
from cnp_ray.instances.catalogue import STANDARD_SUITES, cases
from cnp_ray.proofs.prover import prover_for
from cnp_ray.readers.nodes.lists import read_node_list
from cnp_ray.runner.hosting.machine import usable_cores
from cnp_ray.search.problem_data import problem_for
from scripts.benchmarks.measuring import ROOT, instance_named, measured, print_machine, print_table


def standard_cases() -> dict[str, int]:
    """The best value found so far, for each case that is not too large for a proof."""
    records = {}
    for case in cases(*STANDARD_SUITES):
        record = int(read_node_list(ROOT / f"results/records/{case.name}.txt").facts["objective"])
        instance = instance_named(case.name)
        if not prover_for(problem_for(instance.graph, instance.formulation)).too_large(
            record, case.k
        ):
            records[case.name] = record
    return records


def distance_cases() -> dict[str, int]:
    """The published optimum of each chosen case."""
    proven = [c for c in cases("distance") if c.proven_optimal and c.graph.nodes <= 1500]
    return {case.name: case.best_known or 0 for case in proven[::4]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", choices=["standard", "distance"])
    parser.add_argument("--t-max", type=float)
    parser.add_argument("--only", nargs="+", default=[], metavar="CASE")
    options = parser.parse_args()
    print_machine()
    is_standard = options.cases == "standard"
    best_known = standard_cases() if is_standard else distance_cases()
    best_known = {name: best_known[name] for name in options.only} or best_known
    command = ["-m", "cnp_ray", "solve", "--prove", "--json", "--t-max"]
    command.append(str(options.t_max or (300 if is_standard else 60)))
    for hops in (None, 2):  # compiling is outside t_max
        cnp_ray.solve([(v, (v + 1) % 9) for v in range(9)], 1, hops=hops)
    rows = []
    with ThreadPoolExecutor(usable_cores()) as pool:
        runs = pool.map(lambda name: measured(*command, name), best_known)
        for (name, known), run in zip(best_known.items(), runs, strict=True):
            found = json.loads(run.output)
            value = found["objective"]
            bound = found["lower_bound"]
            assert bound <= known, name
            gap = "optimal" if found["optimal"] else f"{value / bound - 1:.1%}" if bound else "-"
            rows.append(
                [name, *(f"{n:,}" for n in (known, value, bound)), gap, f"{run.wall_s:.0f}"]
            )
    print_table(["case", "best known", "found", "lower bound", "at most above", "s"], rows)
    print(f"{sum('optimal' in row for row in rows)} of {len(rows)} are proven.")


if __name__ == "__main__":
    main()
