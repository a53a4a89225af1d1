"""Times `cnp-ray report` on a made-up log of 10,000 runs and 5 million trajectory rows.

python -m scripts.benchmarks.report
"""

import tempfile
from pathlib import Path

import numpy as np

from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.naming import configurations
from cnp_ray.search.stopping import Improvement, StoppingCriterion
from cnp_ray.store import writer
from cnp_ray.store.manifest import InstanceRecord, Manifest
from scripts.benchmarks.measuring import measured, print_machine, print_table

STEPS_A_RUN = 500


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
    store, random, batch = writer.Writer(folder), np.random.default_rng(0), []
    for key in plan.keys():  # noqa: SIM118
        times = np.sort(random.random(STEPS_A_RUN)).tolist()
        values = np.cumsum(random.integers(1, 50, STEPS_A_RUN))[::-1].tolist()
        steps = [
            Improvement(t, t, i, 2, f) for i, (t, f) in enumerate(zip(times, values, strict=True))
        ]
        solution = list(map(str, range(plan.instances[key.instance].formulation.k or 0)))
        row = {
            "status": "done",
            "revision": 1,
            "objective": values[-1],
            "time_to_best_s": times[-1],
            "solution": solution,
        }
        identity = plan.identity(key)
        batch.append(writer.RunRecord(identity | row, writer.encode_trajectory(identity, steps)))
        if len(batch) == 20:  # about a full part, as a launch leaves them
            store.store_runs(batch)
            batch = []


def main() -> None:
    print_machine()
    cases = [[], ["--cutoff", "0.5"], ["--format", "html"]]
    cases.append(["--format", "html", "--baseline", "VNS-A"])
    with tempfile.TemporaryDirectory() as folder:
        write_log(Path(folder))
        uses = {
            " ".join(options) or "as text": measured("-m", "cnp_ray", "report", folder, *options)
            for options in cases
        }
    print_table(
        ["report", "seconds", "peak MB"],
        [[n, f"{u.wall_s:.1f}", f"{u.peak_mb:.0f}"] for n, u in uses.items()],
    )


if __name__ == "__main__":
    main()
