"""Continuing an experiment, with more seeds, variants or instances if these are asked for."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow.compute as pc

from cnp_ray._support.errors import READING_OPTIONS, InputError, option
from cnp_ray._support.progress import Notify, Observer
from cnp_ray._support.text import counted
from cnp_ray.instances.selection import Instance
from cnp_ray.runner.code.bundle import bundles_of
from cnp_ray.runner.code.digests import code_digest
from cnp_ray.runner.execution import execute
from cnp_ray.runner.experiments import LaunchOutcome, launch_record
from cnp_ray.runner.hosting import machine
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.work.folder_tracker import FolderTracker
from cnp_ray.runner.work.options import (
    PROBLEM_OPTIONS,
    LaunchOptions,
    options_in,
    warn_of_missing_seeds,
)
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.configuration import Configuration
from cnp_ray.store.extending import extend
from cnp_ray.store.files import locked
from cnp_ray.store.folder import Folder
from cnp_ray.store.manifest import InstanceRecord, Manifest, read_manifest
from cnp_ray.store.rows import DONE

_APART = "Reports will show any new runs apart."


def backend_for(folder: Path, options: LaunchOptions, notify: Notify) -> RayBackend:
    """The Ray to resume on. Unless it is given, the number of workers is that of the last time."""
    launches = read_manifest(folder).launches
    backend = options.backend(lambda _: None)
    workers = None
    if options.get("workers") is None:
        workers = _earlier_workers(launches, backend)
    if workers is not None:
        notify(f"Using {option('workers', workers)}, as the last time.")
    return options.backend(notify, workers)


def _earlier_workers(launches: list[dict[str, Any]], backend: RayBackend) -> int | None:
    """The number that was last asked for on this kind of Ray."""
    alike = [one for one in launches if (one.get("ray") == "embedded") == backend.is_embedded]
    if not alike:
        return None
    if "workers_asked" in alike[-1]:
        return alike[-1]["workers_asked"]
    # Before release 0.3, an embedded Ray recorded its cores if no number was asked for.
    workers = alike[-1].get("workers")
    is_default = backend.is_embedded and (workers or 0) >= machine.usable_cores()
    return None if is_default else workers


def resume(
    folder: Path,
    options: LaunchOptions,
    backend: RayBackend,
    observer: Observer,
    announce: Callable[[Plan, int], None] = lambda *_: None,
) -> LaunchOutcome | None:
    """Execute what a folder lacks. `announce` gets the plan and the number of missing runs.

    No code that the folder names is imported before the user has been told of it. A dry run stops
    there, changes nothing, and returns None.
    """
    read_manifest(folder)  # before locking, which would leave a file in a wrong folder
    with locked(folder) as lock:
        experiment = Folder(folder)
        manifest = experiment.manifest
        plan = _extended_plan(experiment, options, observer)
        missing = _missing_runs(experiment, plan)
        announce(plan, sum(missing.values()))
        to_run = [
            configuration for configuration in plan.configurations if missing[configuration.label]
        ]
        for configuration in to_run:
            if configuration.foreign_code:
                observer.notify(_what_it_runs(configuration, missing[configuration.label]))
        warn_of_missing_seeds(to_run, plan.seeds, observer.notify)
        _mention_edits(experiment, plan, observer)
        if options.get("dry_run"):
            return None
        if to_run:
            bundles = options.loaded(to_run, options_in(plan.instances), plan.stopping)
            plan = replace(plan, bundles=bundles)
            _mention_revisions(experiment, to_run, observer)
            backend = backend.checked(observer.notify)
            added = plan.instances[len(manifest.instances) :]
            records = [InstanceRecord.of(i.name, i.formulation, i.graph) for i in added]
            manifest = replace(
                manifest,
                instances=[*manifest.instances, *records],
                configurations=plan.configurations,
                seeds=len(plan.seeds),
                launches=[*manifest.launches, launch_record(backend)],
            )
            extend(folder, manifest, [(i.graph, i.formulation) for i in added])
        tracker = FolderTracker(plan, observer, Folder(folder), lock)
        return LaunchOutcome(tracker, execute(tracker, backend))


def _extended_plan(experiment: Folder, options: LaunchOptions, observer: Observer) -> Plan:
    """The folder's plan, followed by what the options add to it."""
    manifest = experiment.manifest
    seeds = _checked_seeds(experiment.path, manifest, options)
    instances = [
        Instance(name, experiment.searched_graph(name), formulation)
        for name, formulation in experiment.formulations.items()
    ]
    if options.get("instances") is not None or options.get("preset"):
        for instance in _new_instances(manifest, options, observer):
            instance.formulation.check_time(instance.graph, manifest.stopping.t_max)
            _add_instance(instances, instance)
    elif given := options.problem().given:
        raise InputError(f"{option(next(iter(given)))} is for new {option('instances')}.")
    chosen = {configuration.label: configuration for configuration in manifest.configurations}
    if options.get("variants") is not None or options.get("preset"):
        for configuration in options.configurations(options_in(instances), manifest.configurations):
            if chosen.get(configuration.label, configuration).meaning != configuration.meaning:
                raise InputError(
                    f"{experiment.path} already has a variant {configuration.label} with another "
                    "factory, command or settings. Give the new one another name."
                )
            # A definition replaces the stored one, as its plan file may have moved.
            if configuration.definition or configuration.label not in chosen:
                chosen[configuration.label] = configuration
    return Plan(instances, list(chosen.values()), seeds, manifest.stopping)


def _checked_seeds(folder: Path, manifest: Manifest, options: LaunchOptions) -> range:
    """The seeds to run, once it is clear that the options agree with the experiment."""
    fixed = vars(manifest.stopping) | {"first_seed": manifest.first_seed}
    for name, value in fixed.items():
        if options.get(name, value) != value:
            with options.blaming(name):
                raise InputError(f"{folder} was run with {name} {value}, which cannot change.")
    count = manifest.seeds if options.get("seeds") is None else len(options.seeds())
    if count < manifest.seeds and not options.is_from_file("seeds"):
        raise InputError(
            f"{folder} already has {manifest.seeds} seeds; {option('seeds')} can only add."
        )
    return range(manifest.first_seed, manifest.first_seed + max(count, manifest.seeds))


def _new_instances(
    manifest: Manifest, options: LaunchOptions, observer: Observer
) -> list[Instance]:
    """The selected instances. Options that are not given now are those of the launch."""
    recorded = manifest.launches[0].get("options", {})
    problem = options.problem()
    if lost := [n for n, value in recorded.items() if value is None and n not in problem.given]:
        raise InputError(f"The launch had a Python object as {option(lost[0])}: give it again.")
    if "options" not in manifest.launches[0] and not problem.given:
        observer.notify("The folder does not record its options, so new cases get their own.")
    problem = problem.with_defaults(
        {n: value for n, value in recorded.items() if n in PROBLEM_OPTIONS}
    )
    reading = {name: value for name, value in recorded.items() if name in READING_OPTIONS}
    return options.instances(problem, reading | options.reading(), observer.notify)


def _add_instance(instances: list[Instance], new: Instance) -> None:
    """Add an instance, unless it is there. Another limit on a known graph joins it as a sweep."""
    name = new.name.removesuffix(new.formulation.sweep_suffix)
    namesakes = [i for i in instances if i.name.removesuffix(i.formulation.sweep_suffix) == name]
    for old in namesakes:
        if old.graph.fingerprint != new.graph.fingerprint:
            raise InputError(f"The experiment has another graph called {name}. Rename the new one.")
        if old.formulation.family != new.formulation.family:
            raise InputError(f"The experiment has {name} with {old.formulation.brief} already.")
        if old.formulation == new.formulation:
            return
    instances.append(replace(new, name=name + new.formulation.sweep_suffix) if namesakes else new)


def _missing_runs(experiment: Folder, plan: Plan) -> dict[str, int]:
    """How many runs of each configuration are not done, by its label."""
    missing = {
        configuration.label: len(plan.instances) * len(plan.seeds)
        for configuration in plan.configurations
    }
    for row in experiment.runs.select(["configuration", "status"]).to_pylist():
        if row["status"] == DONE and missing.get(row["configuration"]):
            missing[row["configuration"]] -= 1
    return missing


def _what_it_runs(configuration: Configuration, runs: int) -> str:
    what = configuration.foreign_code
    if definition := configuration.definition:
        if definition.settings:
            what = f"{what} with {definition.settings}"
        what = f"{what}, from {definition.folder}"
    return f"Will run {what}: {counted(runs, 'run')} of {configuration.label}."


def _stored_values(experiment: Folder, label: str, column: str) -> set[Any]:
    """What the finished and the failed runs of a configuration have in one column."""
    has_run = (pc.field("status") == DONE) | pc.field("code").is_valid()
    runs = experiment.runs.select(["configuration", "status", "code", "revision"])
    runs = runs.filter((pc.field("configuration") == label) & has_run)
    return set(runs[column].unique().to_pylist())


def _mention_edits(experiment: Folder, plan: Plan, observer: Observer) -> None:
    """Tell the user which code is no longer that of the stored runs. None of it is imported."""
    for configuration in plan.configurations:
        label = configuration.label
        stored = _stored_values(experiment, label, "code")
        if not configuration.foreign_code:
            stored.discard(None)  # its revision vouches for it
        with contextlib.suppress(InputError):  # missing files are an error only if they must run
            if stored:
                stored.discard(code_digest(configuration, bundles_of([configuration]).get(label)))
            if stored:
                verb = "may not be" if stored == {None} else "is not"
                observer.notify(f"The code of {label} {verb} that of its stored runs. {_APART}")


def _mention_revisions(
    experiment: Folder, to_run: Sequence[Configuration], observer: Observer
) -> None:
    for configuration in to_run:
        revision = configuration.revision
        if _stored_values(experiment, configuration.label, "revision") - {revision}:
            observer.notify(f"{configuration.label} is now revision {revision}. {_APART}")
    if (first := experiment.manifest.launches[0]["versions"]["cnp-ray"]) != machine.build():
        observer.notify(f"This experiment began with cnp-ray {first}; this is {machine.build()}.")
