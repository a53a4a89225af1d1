"""The runs in IOHprofiler's format, which IOHanalyzer and iohinspector read.

That format counts evaluations from 1, in whole numbers. Here they stand for microseconds of CPU
time. At 1, before its first solution, a run has the penalty of a run without one.
"""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Sample, Steps, penalty

UNIT = "evaluations are microseconds of CPU time"
_FORMAT_VERSION = "0.3.15"  # the release of IOHexperimenter whose layout this is


def ioh_files(results: Results) -> Iterator[tuple[str, bytes]]:
    """The path and content of each file. A variant has a folder, with two files an instance."""
    node_counts = {
        r.fingerprint: r.nodes for e in results.experiments for r in e.manifest.instances
    }
    for number, (task, instance) in enumerate(results.tasks.items(), 1):
        samples = {method: results.sample(task, method) for method in results.methods}
        nodes = node_counts[task.fingerprint]
        no_solution = _above_all(list(samples.values()))
        for place, (method, sample) in enumerate(samples.items(), 1):
            if not sample.finished:
                continue
            function = f"f{number}_{_slug(instance)}"
            folder = f"{place}_{_slug(results.methods[method])}"
            path = f"data_{function}/IOHprofiler_f{number}_DIM{nodes}.dat"
            runs, data = _runs(method, sample, no_solution)
            description = {
                "version": _FORMAT_VERSION,
                "suite": "cnp-ray",
                "function_id": number,
                "function_name": instance,
                "maximization": False,
                "algorithm": {"name": results.methods[method], "info": UNIT},
                "attributes": ["evaluations", "raw_y"],
                "scenarios": [{"dimension": nodes, "path": path, "runs": runs}],
            }
            yield (
                f"{folder}/IOHprofiler_{function}.json",
                json.dumps(description, indent=1).encode(),
            )
            yield f"{folder}/{path}", data


def _slug(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9-]+", "_", name)[:40]


def _above_all(samples: list[Sample]) -> float:
    """The penalty, raised if a run began with a solution that is worse still."""
    firsts = (run.steps()[1][0] for sample in samples for run in sample.runs.values())
    return max(penalty(samples), float(max(firsts, default=0)) + 1)


def _runs(method: Method, sample: Sample, no_solution: float) -> tuple[list[Any], bytes]:
    """The description of each run, and the `.dat` file with their trajectories."""
    steps: dict[int, Steps] = dict.fromkeys(sample.without_solution, (np.empty(0), np.empty(0)))
    steps |= {seed: run.steps() for seed, run in sample.runs.items()}
    runs = []
    data = pa.BufferOutputStream()
    layout = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
    for _, (seconds, objectives) in sorted(steps.items()):
        times = np.append(1, np.maximum(2, np.ceil(seconds * 1e6))).astype(np.int64)
        values = np.append(no_solution, objectives)
        best = {"evals": int(times[-1]), "y": float(values[-1]), "x": []}
        end = max(int(times[-1]), math.ceil((method.stopping.t_max or 0) * 1e6))
        times = np.append(times, end)
        values = np.append(values, values[-1])
        is_last_at_its_time = np.append(np.diff(times) > 0, True)
        data.write(b"evaluations raw_y\n")
        table = pa.table({"time": times[is_last_at_its_time], "f": values[is_last_at_its_time]})
        pyarrow.csv.write_csv(table, data, layout)
        runs.append({"instance": 1, "evals": end, "best": best})
    return runs, data.getvalue().to_pybytes()
