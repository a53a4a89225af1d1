"""experiment.json: what an experiment is meant to contain."""

import contextlib
import dataclasses
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray._support.files import write_atomically
from cnp_ray.graph.model import Graph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import Configuration, Definition
from cnp_ray.store import layout
from cnp_ray.store.files import read_file

# Earlier releases would take these keys for damage.
_LEFT_OUT_IF_EMPTY = [
    ("configurations", "settings"),
    ("configurations", "definition"),
    ("instances", "problem"),
]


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
        sizes = graph._network.node_count, graph._shown_edge_count
        return cls(name, formulation.k, *sizes, graph.fingerprint, problem)

    @property
    def options(self) -> dict[str, str]:
        return self.problem or {"k": str(self.k)}


@dataclass(frozen=True)
class Manifest:
    instances: list[InstanceRecord]
    configurations: list[Configuration]
    seeds: int
    stopping: StoppingCriterion
    launches: list[dict[str, Any]]  # the time, versions and options of the launch and each resume
    first_seed: int = 0

    @property
    def format_version(self) -> int:
        has_definitions = any(configuration.definition for configuration in self.configurations)
        has_later_options = any(i.options.keys() & {"delete", "sources"} for i in self.instances)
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
    plan = dataclasses.asdict(manifest)
    launches = plan.pop("launches")
    plan = {"budget" if key == "stopping" else key: value for key, value in plan.items()}
    for item in plan["configurations"]:
        if own := item["definition"]:  # relative, so that a project can move with its results
            with contextlib.suppress(ValueError):  # on Windows it may be on another drive
                own["folder"] = Path(os.path.relpath(own["folder"], folder.resolve())).as_posix()
    for listed, optional in _LEFT_OUT_IF_EMPTY:
        for item in plan[listed]:
            if not item[optional]:
                del item[optional]
    content = {"format_version": manifest.format_version, "plan": plan, "launches": launches}
    write_atomically(folder / layout.MANIFEST, (json.dumps(content, indent=1) + "\n").encode())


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


def _configuration(recorded: dict[str, Any], folder: Path) -> Configuration:
    if own := recorded.get("definition"):
        place = os.path.normpath(folder.resolve() / own["folder"])
        recorded = recorded | {"definition": Definition(**own | {"folder": place})}
    return Configuration(**recorded)
