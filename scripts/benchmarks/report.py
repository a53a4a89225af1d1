"""Times `cnp-ray report` on a made-up log of 10,000 runs and 5 million trajectory rows.

python -m scripts.benchmarks.report

The last release reports on a log in its own format, and today's code on one in each format.
"""

import tempfile
from pathlib import Path
from statistics import median

import numpy as np

from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.naming import configurations
from cnp_ray.search.stopping import Improvement, StoppingCriterion
from cnp_ray.store import writer
from cnp_ray.store.manifest import InstanceRecord, Manifest
from scripts.benchmarks.measuring import (
    EARLIER_RELEASE,
    ROOT,
    checkout,
    measured,
    print_machine,
    print_table,
)

STEPS_A_RUN = 500
# The release's own script writes no times, without which its HTML report fails.
WRITE_OLD_LOG = """
import itertools, pathlib, sys
sys.path.append(sys.argv[2])
from bench_report import write_log, writer
record, second = writer.RunRecord, itertools.count(0, 10**6)
writer.RunRecord = lambda row, steps: record(row | dict(started_at=next(second), wall_s=1), steps)
write_log(pathlib.Path(sys.argv[1]))
"""


def write_log(folder: Path) -> None:
    plan = Plan(
        select_instances("generated", ProblemOptions(), print),
        configurations("all"),
        range(125),
        StoppingCriterion(1),
    )
    records = [InstanceRecord.of(i.name, i.formulation, i.graph) for i in plan.instances]
    manifest = Manifest(records, plan.configurations, len(plan.seeds), plan.stopping, [])
    writer.create(folder, manifest, [instance.graph for instance in plan.instances])
    store = writer.Writer(folder)
    random = np.random.default_rng(0)
    batch = []
    for second, key in enumerate(plan.keys()):
        times = np.sort(random.random(STEPS_A_RUN)).tolist()
        values = np.cumsum(random.integers(1, 50, STEPS_A_RUN))[::-1].tolist()
        steps = [
            Improvement(t, t, i, 2, f) for i, (t, f) in enumerate(zip(times, values, strict=True))
        ]
        solution = list(map(str, range(plan.instances[key.instance].formulation.k or 0)))
        row = {
            "status": "done",
            "revision": 1,
            "started_at": second * 10**6,
            "wall_s": 1,
            "objective": values[-1],
            "time_to_best_s": times[-1],
            "solution": solution,
        }
        identity = plan.identity(key)
        batch.append(writer.RunToStore(identity | row, writer.encode_trajectory(identity, steps)))
        if len(batch) == 20:  # about a full part, as a launch leaves them
            store.store_runs(batch)
            batch = []


def cost(code: Path, folder: Path, options: list[str]) -> str:
    uses = [measured("-m", "cnp_ray", "report", folder, *options, code=code) for _ in range(3)]
    return f"{median(u.wall_s for u in uses):.1f} s, {median(u.peak_mb for u in uses):,.0f} MB"


def main() -> None:
    print_machine()
    cases = [[], ["--cutoff", "0.5"], ["--format", "html"]]
    cases.append(["--format", "html", "--baseline", "VNS-A"])
    release = checkout(EARLIER_RELEASE)
    rows = []
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
        measured("-c", WRITE_OLD_LOG, old, release / "scripts", code=release)
        write_log(Path(new))
        for options in cases:
            before = "-" if "--baseline" in options else cost(release, Path(old), options)
            now = [cost(ROOT, Path(folder), options) for folder in (old, new)]
            rows.append([" ".join(options) or "as text", before, *now])
    print_table(["report, median of 3", EARLIER_RELEASE, "now, on its log", "now"], rows)


if __name__ == "__main__":
    main()
