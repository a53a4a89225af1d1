"""Starting an experiment in a new folder, and continuing one."""

import dataclasses
import itertools
import threading
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError
from cnp_ray.instances.selection import Instance
from cnp_ray.runner.execution import execute
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.hosting.venue import Venue
from cnp_ray.runner.work.folder_ledger import FolderLedger
from cnp_ray.runner.work.ledger import Ledger, Observer
from cnp_ray.runner.work.plan import MAX_SEEDS, Plan
from cnp_ray.store import writer
from cnp_ray.store.experiment import Experiment
from cnp_ray.store.files import locked
from cnp_ray.store.manifest import InstanceRecord, Manifest, read_manifest, write_manifest

# Threads that launch in the same second need a folder each.
_chosen: set[Path] = set()
_choosing = threading.Lock()


@dataclasses.dataclass(frozen=True)
class Ending:
    ledger: Ledger
    interrupted: bool


def choose_folder(out: Path | None) -> Path:
    if out is None:
        stamp = datetime.now().strftime("%Y%m%d-%H%M%S")
        names = itertools.chain([stamp], (f"{stamp}-{n}" for n in itertools.count(2)))
        with _choosing:
            paths = (Path("results", name) for name in names)
            out = next(path for path in paths if not path.exists() and path not in _chosen)
            _chosen.add(out)
    writer.check_new_folder(out)
    return out


def start(plan: Plan, venue: Venue, folder: Path, observer: Observer) -> Ending:
    venue.check()
    records = [InstanceRecord.of(i.name, i.question, i.graph) for i in plan.instances]
    manifest = Manifest(
        records,
        plan.configurations,
        len(plan.seeds),
        plan.budget,
        [_launch(venue)],
        plan.seeds.start,
    )
    with locked(folder) as lock:
        try:
            writer.create(
                folder,
                manifest,
                [i.graph for i in plan.instances],
                [i.question for i in plan.instances],
            )
        except OSError as error:
            raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
        ledger = FolderLedger(plan, observer, Experiment(folder), lock)
        return Ending(ledger, execute(ledger, venue))


def carry_on(
    folder: Path,
    seeds: int | None,
    venue: Venue,
    observer: Observer,
    announce: Callable[[Ledger], None] = lambda _: None,
) -> Ending:
    read_manifest(folder)  # before locking, which would leave a file in a wrong folder
    with locked(folder) as lock:
        experiment = Experiment(folder)
        manifest = experiment._manifest
        if seeds is not None and whole_number("seeds", seeds, 1, MAX_SEEDS) < manifest.seeds:
            raise InputError(f"{folder} already has {manifest.seeds} seeds; --seeds can only add.")
        instances = [
            Instance(name, experiment.graph(name), question)
            for name, question in experiment._questions.items()
        ]
        manifest = dataclasses.replace(manifest, seeds=int(seeds or manifest.seeds))
        plan = Plan(instances, manifest.configurations, manifest.seed_range, manifest.budget)
        ledger = FolderLedger(plan, observer, experiment, lock)
        announce(ledger)
        if ledger.missing_count:
            _mention_changed_revisions(experiment, observer)
            _mention_changed_code(manifest, observer)
            venue.check()
            writer.add_missing_columns(folder)
            launches = [*manifest.launches, _launch(venue)]
            write_manifest(folder, dataclasses.replace(manifest, launches=launches))
        return Ending(ledger, execute(ledger, venue))


def _mention_changed_revisions(experiment: Experiment, observer: Observer) -> None:
    """This also refuses a plug-in that no longer loads, or no longer supports the question."""
    stored = experiment._revisions()
    for configuration in experiment._manifest.configurations:
        label, revision = configuration.label, configuration.revision
        for question in experiment._questions.values():
            configuration.check_support(question.statement)
        if set(stored.get(label, [])) - {revision}:
            observer.notify(
                f"{label} is now revision {revision}. Reports will show the new runs apart."
            )


def _mention_changed_code(manifest: Manifest, observer: Observer) -> None:
    if (first := manifest.launches[0]["versions"]["cnp-ray"]) != machine.build():
        observer.notify(f"This experiment began with cnp-ray {first}; this is {machine.build()}.")


def _launch(venue: Venue) -> dict[str, Any]:
    return {
        "started_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "ray": "embedded" if venue.is_embedded else "cluster",
        "workers": venue.workers,
        "versions": machine.versions(),
    }
