"""A plan file's content, and the errors that name its keys."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray.search.configuration import Configuration

_TYPE_NAMES = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}
_TYPE_NAMES |= {list: "a list", dict: "a table"}


@dataclass(frozen=True)
class PlanFile:
    """The content of a plan file. Without a path it is empty, as for a launch that has none."""

    path: Path | None = None
    options: dict[str, Any] = field(default_factory=dict)  # with paths as this process needs them
    defined: list[Configuration] = field(default_factory=list)

    @contextlib.contextmanager
    def blaming(self, *keys: str) -> Iterator[None]:
        """Add the file and these keys to any InputError from this block."""
        try:
            yield
        except InputError as error:
            if not keys or not self.path or str(error).startswith(str(self.path)):
                raise
            raise InputError(f"{self.path}: {', '.join(keys)}: {error}") from None


def check_type(plan: PlanFile, key: str, value: Any, types: tuple[type, ...]) -> None:
    if type(value) not in types:
        allowed = [_TYPE_NAMES[kind] for kind in types if kind is not int or float not in types]
        raise InputError(f"{plan.path}: {key} must be {' or '.join(allowed)}, not {value!r}.")
    if value == []:
        raise InputError(f"{plan.path}: {key} is an empty list.")
    if isinstance(value, str) and "\0" in value:
        raise InputError(f"{plan.path}: {key} holds a null character.")
    for item in value if isinstance(value, list) else []:
        check_type(
            plan, f"each item of {key}", item, tuple(t for t in types if t not in (list, dict))
        )
