"""Checks that an experiment is complete, and that its logs hold."""

import itertools
import math
import os
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow.compute as pc

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import as_text, exact
from cnp_ray.analysis.checking.scorer import scorer_for
from cnp_ray.analysis.loading.trajectories import Curves
from cnp_ray.problems.known_options import Role
from cnp_ray.store.experiment import Experiment, opened
from cnp_ray.store.folder import Folder
from cnp_ray.store.manifest import InstanceRecord
from cnp_ray.store.rows import DONE, objective_of, objective_text, run_id

_MISSING_SHOWN = 10


def verify(experiment: Experiment | str | os.PathLike[str]) -> list[str]:
    """Check an experiment, with code that shares nothing with the search.

    Every stored solution is rescored with NetworkX, and must be feasible. Every trajectory must
    fall and end at its run's result, and every planned run must be there once and finished.
    Every variant must have found some solution.

    Parameters
    ----------
    experiment : path or Experiment
        The experiment.

    Returns
    -------
    list of str
        Every mismatch, each naming its run. Empty if all is well.

    Raises
    ------
    InputError
        If the folder cannot be read, or states a problem that this release does not know.

    Examples
    --------
    >>> import cnp_ray
    >>> cnp_ray.verify("results/sample")
    []
    """
    return faults_of(opened(experiment))


def faults_of(experiment: Folder) -> list[str]:
    faults = [*_completeness_faults(experiment), *_trajectory_faults(experiment)]
    faults += [
        f"{label}: no run has a solution" for label in experiment.variants_without_solution()
    ]
    for record in experiment.manifest.instances:
        faults += _solution_faults(experiment, record)
    return faults


def _completeness_faults(experiment: Folder) -> Iterator[str]:
    manifest = experiment.manifest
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


def _trajectory_faults(experiment: Folder) -> Iterator[str]:
    curves = Curves(experiment)
    deadline_s = experiment.manifest.stopping.deadline_s
    columns = ["run_id", "objective", "time_to_best_s", "late_objective", "code", "self_reported"]
    for place, row in enumerate(experiment.runs.select(columns).to_pylist()):
        times, objectives = curves.steps(place)
        # Floats may be too coarse to show a fall.
        is_stuck = (
            np.diff(objectives) >= 0 if objectives.dtype.kind == "i" else np.diff(objectives) > 0
        )
        if is_stuck.any() or (np.diff(times) < 0).any():
            yield f"{row['run_id']}: the trajectory does not fall steadily in time"
        if row["code"]:  # else it is from before release 0.2, whose results may be late
            late = float(objectives[-1]) if len(times) and times[-1] > deadline_s else None
            if late != (row["late_objective"] and _as_float(row["late_objective"])):
                yield f"{row['run_id']}: its late solution is not that of the trajectory"
            # A peer that is late hands over no solution for the values that it had in time.
            has_none = row["self_reported"] and late is not None
            times, objectives = curves.steps(place, -math.inf if has_none else deadline_s)
        end = (objectives[-1], times[-1]) if len(times) else (None, None)
        if end != (row["objective"], row["time_to_best_s"]):
            yield f"{row['run_id']}: the trajectory does not end at the run's result"


def _solution_faults(experiment: Folder, record: InstanceRecord) -> Iterator[str]:
    def rows_of(table: Any) -> list[dict[str, Any]]:
        return table.filter(pc.equal(table["instance"], record.name)).to_pylist()

    formulation = experiment.formulations[record.name]
    elements = experiment.elements(record.name)
    node_values = {
        name: experiment.node_values(record.name, name) for name in formulation.node_values
    }
    node_sets = {
        name: list(map(str, node_set.labels(elements.graph)))
        for name, node_set in formulation.fields_with(Role.NODE_SET).items()
    }
    scorer = scorer_for(elements, record.options, node_values, node_sets)
    runs = rows_of(experiment.runs)
    best = rows_of(experiment.best)
    for prefix, row in [*(("", row) for row in runs), *(("best solution, ", row) for row in best)]:
        name = f"{prefix}{row['run_id']}"
        if row["k"] != record.k:
            yield f"{name}: k is {row['k']}, but {record.k} was planned"
        if row.get("problem", formulation.title) != formulation.title:
            yield f"{name}: the problem is {row['problem']}, but {formulation.title} was planned"
        if row["solution"] is not None and row["objective"] is not None:
            if float(objective_of(row)) != float(row["objective"]):
                yield f"{name}: the objective is {row['objective']}, but also {objective_text(row)}"
            faults = scorer.check(row["solution"], as_text(objective_of(row))).faults
            yield from (f"{name}: {fault}" for fault in faults)
        elif row["objective"] is not None or not _may_lack_a_solution(row):
            yield f"{name}: the solution or its objective is missing"
        if row.get("late_objective"):
            faults = scorer.check(row["late_solution"] or [], row["late_objective"]).faults
            yield from (f"{name}: of its late solution, {fault}" for fault in faults)
    late = experiment.late_results()
    kept = min((row["objective"] for row in best if row["objective"] is not None), default=np.inf)
    solved = [row for row in runs if row["objective"] is not None and row["run_id"] not in late]
    if better := [row for row in solved if row["objective"] < kept]:
        yield f"{better[0]['run_id']}: better than the best solution kept for its instance"


def _as_float(text: str) -> float:
    try:
        return float(exact(text))
    except ValueError:
        raise InputError(f"The logs are damaged: {text!r} is no objective.") from None


def _may_lack_a_solution(row: dict[str, Any]) -> bool:
    """Whether a run is unfinished, or used up its time before it had one."""
    if row.get("status", DONE) != DONE:
        return True
    return (
        row.get("t_max") is not None and (row["cpu_s"] or 0) >= row["t_max"] and not row["solution"]
    )
