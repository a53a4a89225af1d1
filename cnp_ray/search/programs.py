"""An outside program as a configuration. `runner/programs` runs it."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

from cnp_ray._support.errors import InputError
from cnp_ray.search.configuration import ANNEALING, Configuration, Definition

# In a program's command. Doubled braces stand for single ones.
PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")
# What cnp-ray fills in: the paths of files, and numbers.
FILE_PLACEHOLDERS = ("graph", "cost", "weight")
NUMBER_PLACEHOLDERS = ("k", "seed", "budget", "max_component", "hops")
PLACEHOLDERS = (*FILE_PLACEHOLDERS, "seconds", *NUMBER_PLACEHOLDERS)


def placeholders_in(command: Iterable[str]) -> set[str]:
    """The names in braces that a command holds."""
    return {name for word in command for name in PLACEHOLDER.findall(word) if name}


@dataclass(frozen=True)
class Program(Configuration):
    """A command that a plan file defines."""

    definition: Definition = field(kw_only=True)

    @property
    def meaning(self) -> tuple[object, ...]:
        return *super().meaning, self.definition.command, self.definition.memory_mb

    @property
    def revision(self) -> int:
        return 1

    @property
    def is_given_seed(self) -> bool:
        return "seed" in placeholders_in(self.definition.command)

    @property
    def foreign_code(self) -> str:
        return f"the command {shlex.join(self.definition.command)}"

    def check_support(self, options: Iterable[str]) -> None:
        # A setting of the user's that happens to be called like an option does not count.
        supported = placeholders_in(self.definition.command).intersection(PLACEHOLDERS)
        advice = f"{ANNEALING} does, and a program does if its command has it."
        self._refuse(set(options) - supported, advice)

    def with_changes(self, changes: dict[str, Any], word: str) -> Self:
        if unknown := changes.keys() - self.definition.settings:
            raise InputError(f"{self.name} has no setting {min(unknown)}.")
        return super().with_changes(changes, word)
