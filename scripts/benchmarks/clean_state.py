"""What a process for each run costs, beside the last release, which had none. 5 minutes.

python -m scripts.benchmarks.clean_state [--beside COMMIT]
"""

import argparse
import os
import tempfile
from pathlib import Path

import numpy as np

import cnp_ray
from scripts.benchmarks.measuring import (
    RELEASE,
    ROOT,
    checkout,
    measured,
    print_machine,
    print_table,
)
from scripts.benchmarks.runner import start_times, totals

PLUG_IN = """
import numpy as np

class Sampling:
    def __init__(self, problem):
        self.problem = problem
        self.random = np.random.default_rng(problem.seed)

    def solve(self, run):
        run.report([])
        while run.next_iteration():
            run.report(self.random.choice(self.problem.graph.node_count, self.problem.k, False))
"""
VARIANTS = {"a plug-in that imports NumPy": "sampling:Sampling", "VNS-I-N1": "VNS-I-N1"}
SHORT_RUNS = 300


def launched(code: Path, variant: str, *options: object) -> cnp_ray.Experiment:
    out = tempfile.mkdtemp(dir=".")
    given = ["--instances", "gen-ER941", "--variants", variant, "--out", out, *options]
    measured("-m", "cnp_ray", "launch", *given, poll_s=30, code=code)
    return cnp_ray.load(out)


def milliseconds_a_run(code: Path, variant: str) -> float:
    """The median time from one run's start to the next, if runs end at their first solution."""
    experiment = launched(
        code, variant, "--max-iterations", 0, "--seeds", SHORT_RUNS, "--workers", 1
    )
    return 1000 * float(np.median(np.diff(np.sort(start_times(experiment)))))


def share_in_search(code: Path, variant: str) -> float:
    """The runs' CPU time, as a share of the time from each worker's first run to its last."""
    _, _, share = totals(launched(code, variant, "--t-max", 1, "--seeds", 100, "--workers", 2))
    return share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", default=RELEASE, metavar="COMMIT")
    commit = parser.parse_args().beside
    sides = [checkout(commit), ROOT]
    print_machine()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("sampling.py").write_text(PLUG_IN)
        for name, variant in VARIANTS.items():
            times = [f"{milliseconds_a_run(code, variant):.1f}" for code in sides]
            shares = [f"{share_in_search(code, variant):.1%}" for code in sides]
            rows.append([name, *times, *shares])
        os.chdir(ROOT)
    headers = [f"ms a run, {commit}", "now", f"in search at t_max 1 s, {commit}", "now"]
    print_table(["variant", *headers], rows)


if __name__ == "__main__":
    main()
