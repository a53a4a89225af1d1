"""Writes small experiments by hand, through the store."""

from datetime import UTC, datetime

import numpy as np

from cnp_ray.graph.model import build_graph
from cnp_ray.problems.node_values import NodeValues
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.stopping import Improvement, StoppingCriterion
from cnp_ray.search.variants import BuiltIn
from cnp_ray.store import writer
from cnp_ray.store.manifest import InstanceRecord, Manifest
from cnp_ray.store.rows import run_id

# Deleting node 0, 1, 2 or 3 of this path leaves 15, 10, 7 or 6 pairs.
PATH = build_graph(list("0123456"), np.arange(6), np.arange(1, 7))
NODE_WITH_VALUE = {15: "0", 10: "1", 7: "2", 6: "3"}
TEAM = "+cooperative"


class Failed(list):
    """The steps of a run that then failed."""


def write_experiment(
    folder, values, t_max=1.0, k=1, graph=PATH, seeds=0, is_weighted=False, **columns
):
    """`values[instance][variant]` has a seed's final f, its [(cpu_s, f), ...], or its status.

    The status "done" stands for a run without a solution. A step may have its h as well.
    """
    variants = list(next(iter(values.values())))
    seeds = seeds or max(len(runs) for by_name in values.values() for runs in by_name.values())
    weight = NodeValues.of([2] * graph.node_count) if is_weighted else None
    formulation = FewestPairs(k, weight=weight)
    records = [InstanceRecord.of(name, formulation, graph) for name in values]
    launches = [{"started_at": "2030-01-01T00:00:00+00:00", "versions": {"cnp-ray": "0"}}]
    configurations = [BuiltIn(v.removesuffix(TEAM), cooperative=v.endswith(TEAM)) for v in variants]
    stopping = StoppingCriterion(t_max, columns.get("max_iterations"))
    manifest = Manifest(records, configurations, seeds, stopping, launches)
    folder.mkdir()
    writer.create(folder, manifest, [graph] * len(values), [formulation] * len(values))
    runs = [
        run_record(instance, variant, seed, outcome, {"k": k, "t_max": t_max} | columns)
        for instance, by_variant in values.items()
        for variant, outcomes in by_variant.items()
        for seed, outcome in enumerate(outcomes)
    ]
    store = writer.Writer(folder)
    store.store_runs(runs)
    solved = sorted(
        (run.row for run in runs if run.row["objective"]), key=lambda row: -row["objective"]
    )
    store.store_best(list({row["instance"]: row for row in solved}.values()))
    return folder


def run_record(instance, variant, seed, outcome, columns):
    if isinstance(outcome, str):
        status, steps = outcome, []
    else:
        status = "failed" if isinstance(outcome, Failed) else "done"
        steps = outcome if isinstance(outcome, list) else [(0.1, outcome)]
    identity = {
        "run_id": run_id(instance, variant, seed),
        "instance": instance,
        "variant": variant,
        "configuration": variant,
        "seed": seed,
    }
    time_to_best_s, objective = steps[-1][:2] if steps else (None, None)
    row = identity | {
        "status": status,
        "objective": objective,
        "solution": [NODE_WITH_VALUE.get(objective, "0")] if steps else None,
        "time_to_best_s": time_to_best_s,
        "cpu_s": 1.0,
        "wall_s": 1.0,
        "started_at": datetime.fromtimestamp(seed, UTC),
        "host": "host",
        "cpu_model": "one",
        "cooperative": variant.endswith(TEAM),
        "revision": 1,
    }
    trajectory = [
        Improvement(cpu_s, cpu_s, i, sum(h), value) for i, (cpu_s, value, *h) in enumerate(steps)
    ]
    return writer.RunToStore(row | columns, writer.encode_trajectory(identity, trajectory))
