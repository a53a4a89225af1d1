"""experiment.json: what an experiment is meant to contain."""

import contextlib
import dataclasses
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray._support.files import write_atomically
from cnp_ray.graph.model import Graph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.search.configuration import Configuration, Definition
from cnp_ray.search.plug_ins import PlugIn, is_plug_in
from cnp_ray.search.programs import Program
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import BuiltIn
from cnp_ray.store import layout
from cnp_ray.store.files import read_file

# Format version 2 has just these options. It is history, so it does not follow the registry.
_OPTIONS_OF_VERSION_2 = {"k", "budget", "max_component", "cost", "weight", "hops", "protected"}


@dataclass(frozen=True)
class InstanceRecord:
    name: str
    k: int | None
    nodes: int
    edges: int
    fingerprint: str
    problem: dict[str, str] | None = None  # `Formulation.options`, unless it is the classic problem

    @classmethod
    def of(cls, name: str, formulation: Formulation, graph: Graph) -> "InstanceRecord":
        problem = None if formulation.is_classic else formulation.options
        nodes = formulation.network_size(graph)
        edges = graph.node_count - nodes if formulation.delete else graph.edge_count
        return cls(name, formulation.k, nodes, edges, graph.fingerprint, problem)

    @property
    def options(self) -> dict[str, str]:
        return self.problem or {"k": str(self.k)}


@dataclass(frozen=True)
class Manifest:
    instances: list[InstanceRecord]
    configurations: Sequence[Configuration]
    seeds: int
    stopping: StoppingCriterion
    launches: list[dict[str, Any]]  # the time, versions and options of the launch and each resume
    first_seed: int = 0

    @property
    def format_version(self) -> int:
        has_definitions = any(configuration.definition for configuration in self.configurations)
        has_later_options = any(
            instance.options.keys() - _OPTIONS_OF_VERSION_2 for instance in self.instances
        )
        return 3 if has_definitions or has_later_options else self._tables_version

    @property
    def _tables_version(self) -> int:
        return 2 if any(instance.problem for instance in self.instances) else 1

    @property
    def schemas(self) -> layout.Schemas:
        return layout.SCHEMAS[self._tables_version]

    @property
    def seed_range(self) -> range:
        return range(self.first_seed, self.first_seed + self.seeds)

    @property
    def run_count(self) -> int:
        return len(self.instances) * len(self.configurations) * self.seeds


def write_manifest(folder: Path, manifest: Manifest) -> None:
    plan = {
        "instances": [_instance_entry(instance) for instance in manifest.instances],
        "configurations": [_configuration_entry(one, folder) for one in manifest.configurations],
        "seeds": manifest.seeds,
        "budget": dataclasses.asdict(manifest.stopping),
        "first_seed": manifest.first_seed,
    }
    content = {
        "format_version": manifest.format_version,
        "plan": plan,
        "launches": manifest.launches,
    }
    write_atomically(folder / layout.MANIFEST, (json.dumps(content, indent=1) + "\n").encode())


# Keys that say nothing are left out of an entry, as earlier releases would take them for damage.


def _instance_entry(instance: InstanceRecord) -> dict[str, Any]:
    entry = dataclasses.asdict(instance)
    if not instance.problem:
        del entry["problem"]
    return entry


def _configuration_entry(configuration: Configuration, folder: Path) -> dict[str, Any]:
    entry = {"variant": configuration.variant, **configuration.columns()}
    if isinstance(configuration, PlugIn) and configuration.settings:
        entry["settings"] = configuration.settings
    if definition := configuration.definition:
        entry["definition"] = dataclasses.asdict(definition)
        # Relative, so that a project can move with its results. On Windows that may be impossible.
        with contextlib.suppress(ValueError):
            relative = os.path.relpath(definition.folder, folder.resolve())
            entry["definition"]["folder"] = Path(relative).as_posix()
    return entry


def read_manifest(folder: Path) -> Manifest:
    path = folder / layout.MANIFEST
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    if not path.is_file():
        raise InputError(f"{folder} is not an experiment folder: it has no {layout.MANIFEST}.")
    try:
        content = json.loads(read_file(path))
        if (version := content["format_version"]) > layout.FORMAT_VERSION:
            raise InputError(
                f"{folder} has format version {version}, and this cnp-ray reads up to version "
                f"{layout.FORMAT_VERSION}. Upgrade cnp-ray to open it."
            )
        plan = content["plan"]
        return Manifest(
            [InstanceRecord(**instance) for instance in plan["instances"]],
            [_configuration(configuration, folder) for configuration in plan["configurations"]],
            int(plan["seeds"]),
            StoppingCriterion(**plan["budget"]),
            list(content["launches"]),
            int(plan.get("first_seed", 0)),
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is truncated or damaged: {error!r}") from error


def _configuration(entry: dict[str, Any], folder: Path) -> Configuration:
    """The configuration of an entry, whose kind shows in its command or its variant's name."""
    fields = dict(entry)
    variant = fields.pop("variant")
    settings = fields.pop("settings", "")
    definition = None
    if recorded := fields.pop("definition", None):
        place = os.path.normpath(folder.resolve() / recorded["folder"])
        definition = Definition(**recorded | {"folder": place})
    if definition and definition.command:
        return Program(variant, definition=definition)
    if is_plug_in(variant):
        return PlugIn(variant, settings, definition=definition)
    return BuiltIn(variant, **fields, definition=definition)
