"""The runs in IOHprofiler's format, which IOHanalyzer and iohinspector read.

That format counts evaluations from 1, in whole numbers. Here they stand for a unit of CPU time.
At 1, before its first solution, a run has a value above all real ones.
"""

import json
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Sample, Steps

_LARGEST_COUNT = 2**31 - 1  # of R's integers, in which IOHanalyzer holds the evaluations
_FORMAT_VERSION = "0.3.15"  # the release of IOHexperimenter whose layout this is


class Unit(NamedTuple):
    name: str
    per_second: int

    @property
    def meaning(self) -> str:
        return f"evaluations are {self.name} of CPU time"


_UNITS = [Unit("microseconds", 10**6), Unit("milliseconds", 10**3), Unit("seconds", 1)]


def unit_of(results: Results) -> Unit:
    """The finest unit in which R can count the longest run."""
    ends = [run.time_to_best_s for one in results.samples.values() for run in one.runs.values()]
    ends += [method.stopping.t_max or 0 for method in results.methods]
    return next(
        (unit for unit in _UNITS if max(ends) * unit.per_second < _LARGEST_COUNT), _UNITS[-1]
    )


def ioh_files(results: Results) -> Iterator[tuple[str, bytes]]:
    """The path and content of each file. A variant has a folder, with two files an instance."""
    node_counts = {
        r.fingerprint: r.nodes for e in results.experiments for r in e.manifest.instances
    }
    unit = unit_of(results)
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
            runs, data = _runs(method, sample, no_solution, unit)
            description = {
                "version": _FORMAT_VERSION,
                "suite": "cnp-ray",
                "function_id": number,
                "function_name": instance,
                "maximization": False,
                "algorithm": {"name": results.methods[method], "info": unit.meaning},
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
    """A value that is clearly worse than every result, and worse than every first solution."""
    runs = [run for sample in samples for run in sample.runs.values()]
    worst_result = max((run.objective for run in runs), default=0)
    worst_start = max((run.steps()[1][0] for run in runs), default=0)
    return float(max(2 * worst_result, worst_start)) + 1


def _runs(
    method: Method, sample: Sample, no_solution: float, unit: Unit
) -> tuple[list[Any], bytes]:
    """The description of each run, and the `.dat` file with their trajectories."""
    steps: dict[int, Steps] = dict.fromkeys(sample.without_solution, (np.empty(0), np.empty(0)))
    steps |= {seed: run.steps() for seed, run in sample.runs.items()}
    runs = []
    data = pa.BufferOutputStream()
    layout = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
    for _, (seconds, objectives) in sorted(steps.items()):
        times = np.append(1, np.maximum(2, np.ceil(seconds * unit.per_second))).astype(np.int64)
        values = np.append(no_solution, objectives)
        best = {"evals": int(times[-1]), "y": float(values[-1]), "x": []}
        end = max(int(times[-1]), math.ceil((method.stopping.t_max or 0) * unit.per_second))
        times = np.append(times, end)
        values = np.append(values, values[-1])
        is_last_at_its_time = np.append(np.diff(times) > 0, True)
        data.write(b"evaluations raw_y\n")
        table = pa.table({"time": times[is_last_at_its_time], "f": values[is_last_at_its_time]})
        pyarrow.csv.write_csv(table, data, layout)
        runs.append({"instance": 1, "evals": end, "best": best})
    return runs, data.getvalue().to_pybytes()
