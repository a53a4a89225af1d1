"""Starting an experiment in a new folder."""

import dataclasses
import itertools
import numbers
import os
import platform
import threading
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import Observer
from cnp_ray.problems.known_options import Role, options_with
from cnp_ray.runner.execution import execute
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.work.folder_tracker import FolderTracker
from cnp_ray.runner.work.options import LaunchOptions
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import RunTracker
from cnp_ray.store import writer
from cnp_ray.store.files import locked
from cnp_ray.store.folder import Folder
from cnp_ray.store.manifest import InstanceRecord, Manifest

# Threads that launch in the same second need a folder each.
_chosen: set[Path] = set()
_choosing = threading.Lock()


@dataclasses.dataclass(frozen=True)
class LaunchOutcome:
    tracker: RunTracker
    interrupted: bool


def choose_folder(options: LaunchOptions) -> Path:
    """The folder for a new experiment: `out`, or one under results/ that is named by the time."""
    if options.get("out") is not None:
        out = Path(options.get("out"))
    else:
        stamp = datetime.now().strftime("%Y%m%d-%H%M%S")
        names = itertools.chain([stamp], (f"{stamp}-{n}" for n in itertools.count(2)))
        with _choosing:
            paths = (Path("results", name) for name in names)
            out = next(path for path in paths if not path.exists() and path not in _chosen)
            _chosen.add(out)
    with options.blaming("out"):
        writer.check_new_folder(out)
    return out


def start(
    plan: Plan, options: LaunchOptions, backend: RayBackend, folder: Path, observer: Observer
) -> LaunchOutcome:
    """Create an experiment's folder, and execute its plan."""
    backend = backend.checked(observer.notify)
    records = [InstanceRecord.of(i.name, i.formulation, i.graph) for i in plan.instances]
    manifest = Manifest(
        records,
        plan.configurations,
        len(plan.seeds),
        plan.stopping,
        [launch_record(backend) | {"options": _repeatable(options)}],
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
        tracker = FolderTracker(plan, observer, Folder(folder), lock)
        return LaunchOutcome(tracker, execute(tracker, backend))


def _repeatable(options: LaunchOptions) -> dict[str, Any]:
    """The options that `resume` applies to new instances. A Python object is recorded as null."""

    def recorded(value: Any) -> Any:
        if isinstance(value, list | tuple | range) and len(value) < 100:
            return [recorded(item) for item in value]
        if isinstance(value, numbers.Real | Decimal | os.PathLike) and not isinstance(value, int):
            return str(value)
        return value if isinstance(value, str | int) else None

    given = options.problem().stated | options.reading()
    by_node = [
        name for name in options_with(Role.NODE_VALUES) if isinstance(given.get(name), list | tuple)
    ]
    return {name: recorded(value) for name, value in given.items()} | dict.fromkeys(by_node)


def launch_record(backend: RayBackend) -> dict[str, Any]:
    """What the manifest says of one launch or resume."""
    return {
        "started_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "ray": "embedded" if backend.is_embedded else "cluster",
        "workers": backend.workers,
        "workers_asked": backend.workers_asked,
        "system": platform.system(),
        "versions": machine.versions(),
    }
