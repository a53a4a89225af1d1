"""Starting an experiment in a new folder, and continuing one."""

import dataclasses
import itertools
import threading
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, option
from cnp_ray._support.progress import Observer
from cnp_ray.instances.selection import Instance
from cnp_ray.runner.execution import execute
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.work.folder_tracker import FolderTracker
from cnp_ray.runner.work.plan import MAX_SEEDS, Plan
from cnp_ray.runner.work.tracker import RunTracker
from cnp_ray.store import writer
from cnp_ray.store.experiment import Experiment
from cnp_ray.store.files import locked
from cnp_ray.store.manifest import InstanceRecord, Manifest, read_manifest, write_manifest

# Threads that launch in the same second need a folder each.
_chosen: set[Path] = set()
_choosing = threading.Lock()


@dataclasses.dataclass(frozen=True)
class LaunchOutcome:
    tracker: RunTracker
    interrupted: bool


def choose_folder(out: Path | None) -> Path:
    """The folder for a new experiment: `out`, or one under results/ that is named by the time."""
    if out is None:
        stamp = datetime.now().strftime("%Y%m%d-%H%M%S")
        names = itertools.chain([stamp], (f"{stamp}-{n}" for n in itertools.count(2)))
        with _choosing:
            paths = (Path("results", name) for name in names)
            out = next(path for path in paths if not path.exists() and path not in _chosen)
            _chosen.add(out)
    writer.check_new_folder(out)
    return out


def start(plan: Plan, backend: RayBackend, folder: Path, observer: Observer) -> LaunchOutcome:
    """Create an experiment's folder, and execute its plan."""
    backend.check()
    records = [InstanceRecord.of(i.name, i.formulation, i.graph) for i in plan.instances]
    manifest = Manifest(
        records,
        plan.configurations,
        len(plan.seeds),
        plan.stopping,
        [_launch(backend)],
        plan.seeds.start,
    )
    with locked(folder) as lock:
        try:
            writer.create(
                folder,
                manifest,
                [i.graph for i in plan.instances],
                [i.formulation for i in plan.instances],
            )
        except OSError as error:
            raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
        tracker = FolderTracker(plan, observer, Experiment(folder), lock)
        return LaunchOutcome(tracker, execute(tracker, backend))


def resume(
    folder: Path,
    seeds: int | None,
    backend: RayBackend,
    observer: Observer,
    announce: Callable[[RunTracker], None] = lambda _: None,
) -> LaunchOutcome:
    """Execute what a folder lacks, after raising its number of seeds if `seeds` is given."""
    read_manifest(folder)  # before locking, which would leave a file in a wrong folder
    with locked(folder) as lock:
        experiment = Experiment(folder)
        manifest = experiment._manifest
        if seeds is not None and whole_number("seeds", seeds, 1, MAX_SEEDS) < manifest.seeds:
            raise InputError(
                f"{folder} already has {manifest.seeds} seeds; {option('seeds')} can only add."
            )
        instances = [
            Instance(name, experiment.graph(name), formulation)
            for name, formulation in experiment._formulations.items()
        ]
        manifest = dataclasses.replace(manifest, seeds=int(seeds or manifest.seeds))
        plan = Plan(instances, manifest.configurations, manifest.seed_range, manifest.stopping)
        tracker = FolderTracker(plan, observer, experiment, lock)
        announce(tracker)
        if tracker.missing_count:
            _mention_changed_revisions(experiment, observer)
            _mention_changed_code(manifest, observer)
            backend.check()
            writer.add_missing_columns(folder)
            launches = [*manifest.launches, _launch(backend)]
            write_manifest(folder, dataclasses.replace(manifest, launches=launches))
        return LaunchOutcome(tracker, execute(tracker, backend))


def _mention_changed_revisions(experiment: Experiment, observer: Observer) -> None:
    """Tell the user of variants whose algorithm has changed since their stored runs.

    This also refuses a plug-in that no longer loads, or no longer supports the problem.
    """
    stored = experiment._revisions()
    for configuration in experiment._manifest.configurations:
        label, revision = configuration.label, configuration.revision
        for formulation in experiment._formulations.values():
            configuration.check_support(formulation.options)
        if set(stored.get(label, [])) - {revision}:
            observer.notify(
                f"{label} is now revision {revision}. Reports will show the new runs apart."
            )


def _mention_changed_code(manifest: Manifest, observer: Observer) -> None:
    if (first := manifest.launches[0]["versions"]["cnp-ray"]) != machine.build():
        observer.notify(f"This experiment began with cnp-ray {first}; this is {machine.build()}.")


def _launch(backend: RayBackend) -> dict[str, Any]:
    return {
        "started_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "ray": "embedded" if backend.is_embedded else "cluster",
        "workers": backend.workers,
        "versions": machine.versions(),
    }
