"""Checks stored solutions with NetworkX. Nothing here shares code with the kernels."""

import itertools
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np
import pyarrow.compute as pc

from cnp_ray.analysis.curves import Curves
from cnp_ray.graph.model import Graph
from cnp_ray.store.experiment import Experiment, load
from cnp_ray.store.manifest import InstanceRecord
from cnp_ray.store.names import DONE, run_id

_MISSING_SHOWN = 10


class Scorer:
    def __init__(self, graph: Graph) -> None:
        labels = [str(label) for label in graph.labels]
        self.network = nx.Graph()
        self.network.add_nodes_from(labels)
        self.network.add_edges_from((labels[u], labels[v]) for u, v in graph.edges().tolist())

    def connected_pairs(self, nodes: Sequence[str]) -> int:
        edges = list(self.network.edges(nodes))
        self.network.remove_edges_from(edges)  # far quicker than a copy or a filtered view
        sizes = [len(component) for component in nx.connected_components(self.network)]
        self.network.add_edges_from(edges)
        return sum(size * (size - 1) // 2 for size in sizes)

    def faults(self, nodes: Sequence[str], k: int | None, objective: int | None) -> Iterator[str]:
        if k is not None and len(nodes) != k:
            yield f"the solution has {len(nodes)} nodes, but k is {k}"
        if repeated := [node for node, uses in Counter(nodes).items() if uses > 1]:
            yield f"node {repeated[0]!r} is listed twice"
        if unknown := [node for node in nodes if node not in self.network]:
            yield f"{unknown[0]!r} is not a node of the graph"
        elif objective is not None and (pairs := self.connected_pairs(nodes)) != objective:
            yield f"the objective is given as {objective}, but the solution leaves {pairs} pairs"


def verify(experiment: Experiment | str | os.PathLike[str]) -> list[str]:
    """Every mismatch in an experiment, each naming its run. Empty if all is well and complete."""
    loaded = experiment if isinstance(experiment, Experiment) else load(experiment)
    faults = [*_completeness_faults(loaded), *_trajectory_faults(loaded)]
    for record in loaded._manifest.instances:
        faults += _solution_faults(loaded, record)
    return faults


def _completeness_faults(experiment: Experiment) -> Iterator[str]:
    manifest = experiment._manifest
    planned = [
        run_id(instance.name, configuration.label, seed)
        for seed, instance, configuration in itertools.product(
            manifest.seed_range, manifest.instances, manifest.configurations
        )
    ]
    stored = Counter(experiment.runs["run_id"].to_pylist())
    yield from (f"{name}: stored {uses} times" for name, uses in stored.items() if uses > 1)
    yield from (
        f"{name}: not in the plan" for name in sorted(stored.keys() - set(planned), key=str)
    )
    for row in experiment.runs.select(
        ["run_id", "instance", "configuration", "seed", "status"]
    ).to_pylist():
        if row["run_id"] != run_id(row["instance"], row["configuration"], row["seed"]):
            yield f"{row['run_id']}: its instance, configuration and seed name another run"
        if row["status"] != DONE:
            yield f"{row['run_id']}: not finished ({row['status']})"
    missing = [name for name in planned if name not in stored]
    yield from (f"{name}: missing" for name in missing[:_MISSING_SHOWN])
    if missing[_MISSING_SHOWN:]:
        yield f"{len(missing) - _MISSING_SHOWN} more runs are missing"


def _trajectory_faults(experiment: Experiment) -> Iterator[str]:
    curves = Curves(experiment)
    for place, row in enumerate(
        experiment.runs.select(["run_id", "objective", "time_to_best_s"]).to_pylist()
    ):
        times, objectives = curves.steps(place)
        if (np.diff(objectives) >= 0).any() or (np.diff(times) < 0).any():
            yield f"{row['run_id']}: the trajectory does not fall steadily in time"
        end = (objectives[-1], times[-1]) if len(times) else (None, None)
        if end != (row["objective"], row["time_to_best_s"]):
            yield f"{row['run_id']}: the trajectory does not end at the run's result"


def _solution_faults(experiment: Experiment, record: InstanceRecord) -> Iterator[str]:
    def rows_of(table: Any) -> list[dict[str, Any]]:
        return table.filter(pc.equal(table["instance"], record.name)).to_pylist()

    scorer, runs, best = (
        Scorer(experiment.graph(record.name)),
        rows_of(experiment.runs),
        rows_of(experiment.best),
    )
    for prefix, row in [*(("", row) for row in runs), *(("best solution, ", row) for row in best)]:
        name = f"{prefix}{row['run_id']}"
        if row["k"] != record.k:
            yield f"{name}: k is {row['k']}, but {record.k} was planned"
        if row["solution"] is not None and row["objective"] is not None:
            faults = scorer.faults(row["solution"], record.k, row["objective"])
            yield from (f"{name}: {fault}" for fault in faults)
        elif row.get("status", DONE) == DONE or row["objective"] is not None:
            yield f"{name}: the solution or its objective is missing"
    kept = min((row["objective"] for row in best if row["objective"] is not None), default=np.inf)
    if better := [row for row in runs if row["objective"] is not None and row["objective"] < kept]:
        yield f"{better[0]['run_id']}: better than the best solution kept for its instance"
