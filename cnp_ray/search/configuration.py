"""A configuration: a variant with its settings.

It is a `BuiltIn` (variants.py), a `PlugIn` (plug_ins.py) or a `Program` (programs.py).
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

from cnp_ray._support.errors import InputError
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.known_options import named

ANNEALING = "VNS-A"
ALWAYS_SUPPORTED = {"k", "protected"}  # every solver is given `k` and `deletable`


def text_of(value: object) -> str:
    """A setting's value as a label or a command has it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


@dataclass(frozen=True)
class Definition:
    """What a plan file says of one configuration."""

    name: str  # of its table in the file
    folder: str  # of the file, to which all paths are relative
    settings: dict[str, Any] = field(default_factory=dict)
    varied: list[str] = field(default_factory=list)  # the settings that its label shows
    command: list[str] = field(default_factory=list)  # of a program
    files: list[str] = field(default_factory=list)  # that it needs, other than its code
    memory_mb: int | None = None

    @property
    def label(self) -> str:
        shown = (f"+{name}={text_of(self.settings[name])}" for name in sorted(self.varied))
        return self.name + "".join(shown)


@dataclass(frozen=True)
class Configuration(ABC):
    """What the runner, the store and the reports know of anything that can be run."""

    variant: str  # a built-in one's name, a peer's, module:factory, or a program's name
    definition: Definition | None = field(default=None, kw_only=True)

    @property
    def name(self) -> str:
        """The label without its settings."""
        return self.definition.name if self.definition else self.variant

    @property
    def label(self) -> str:
        """What tells it from every other configuration of an experiment."""
        return self.definition.label if self.definition else self.plain_label

    @property
    def plain_label(self) -> str:
        """Its label without a plan file: the variant, and the settings that are not defaults."""
        return self.variant

    @property
    def keywords(self) -> dict[str, Any]:
        """The settings that have names of the user's choice."""
        return self.definition.settings if self.definition else {}

    @property
    def meaning(self) -> tuple[object, ...]:
        """A key that is equal for configurations that run the same, wherever they are defined."""
        return type(self), self.variant, self.columns(), self.keywords

    @property
    @abstractmethod
    def revision(self) -> int:
        """The revision of the algorithm that is installed now."""

    @property
    def is_cooperative(self) -> bool:
        """Whether its runs on one instance share their solutions."""
        return False

    @property
    def is_given_seed(self) -> bool:
        """Whether its runs are told their seeds."""
        return True

    @property
    def foreign_code(self) -> str | None:
        """What it runs that is not cnp-ray's own, in words. None if there is nothing."""
        return None

    def columns(self) -> dict[str, Any]:
        """The settings that the logs and the manifest have for every configuration."""
        return {"frequency": None, "improvement": None, "h_max": None, "cooperative": False}

    @abstractmethod
    def check_support(self, options: Iterable[str]) -> None:
        """Refuse a problem with options that the variant knows nothing of."""

    def _refuse(self, unsupported: Iterable[str], advice: str) -> None:
        if lacking := sorted(set(unsupported) - ALWAYS_SUPPORTED):
            listed = " and ".join(map(named, lacking))
            raise InputError(f"{self.name} does not support {listed}. {advice}")

    def with_changes(self, changes: dict[str, Any], word: str) -> Self:
        """A configuration of a plan file with other settings. `word` is how they were asked for."""
        assert self.definition
        settings = self.definition.settings | changes
        varied = sorted({*self.definition.varied, *changes})
        return replace(self, definition=replace(self.definition, settings=settings, varied=varied))

    def kernels(self, formulation: Formulation) -> str:
        """The name of the compiled code that its runs need."""
        return f"scoring-{formulation.kind}"

    def run_seed(self, fingerprint: str, formulation: Formulation, seed: int) -> int:
        """A run's own random seed. It depends on its graph, problem, label and seed alone."""
        title = replace(formulation, protected=None).title  # as it was in 0.1, so that seeds repeat
        identity = f"{fingerprint} {title.removeprefix('k=')} {self.label} {seed}"
        return int.from_bytes(hashlib.sha256(identity.encode()).digest()[:4], "big") >> 1
