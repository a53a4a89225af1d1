"""Reads a plan file, and checks its keys and their types."""

import glob
import os
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError, suggestion
from cnp_ray.instances.sources import is_catalogue_name
from cnp_ray.problems.known_options import OPTIONS, Role, options_with
from cnp_ray.problems.registry import options_of
from cnp_ray.runner.plan_files.model import PlanFile, check_type
from cnp_ray.runner.plan_files.variants import grid_of
from cnp_ray.search.configuration import Configuration
from cnp_ray.search.naming import words_of

# The types that each key may have. A list's items must have one of the others.
_LAUNCH_KEYS: dict[str, tuple[type, ...]] = {
    "instances": (str, list),
    "variants": (str, list, dict),
    "columns": (str, int, list),
    "add_edges": (str, list),
    "t_max": (int, float),
    **dict.fromkeys(["seeds", "first_seed", "max_iterations", "h_max", "workers"], (int,)),
    **dict.fromkeys(["cooperate", "header", "skip_incomplete", "skip_zones", "dry_run"], (bool,)),
    **dict.fromkeys(["frequency", "improvement", "preset", "address", "out"], (str,)),
    **dict.fromkeys(["format", "encoding", "sheet", "member", "nodes"], (str,)),
}
_TYPES_BY_ROLE: dict[Role, tuple[type, ...]] = {
    Role.LIMIT: (int, float, str, list),
    Role.NODE_VALUES: (str,),
    Role.DEFAULT: (int, float, str),
    Role.NODE_SET: (str, int, list),
}
_KEYS = _LAUNCH_KEYS | {
    name: _TYPES_BY_ROLE.get(OPTIONS[name].role, (OPTIONS[name].parameter_type,))
    for name in options_of("launch")
}
_VARIANT_KEYS: dict[str, tuple[type, ...]] = {
    "factory": (str,),
    "command": (str, int, float, list),
    "settings": (dict,),
    "files": (str, list),
    "memory_mb": (int,),
}


def read_plan_file(given: str | os.PathLike[str]) -> PlanFile:
    """A plan file with its keys and their types checked. No code that it names is run."""
    path = Path(given)
    plan = PlanFile(path)
    try:
        content = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read the plan {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None
    if not content:
        raise InputError(f"The plan {path} is empty.")
    _check_keys(plan, content, _KEYS, "")
    options = {key: _relative_to(path.parent, key, value) for key, value in content.items()}
    if (tables := content.get("variants")) is None:
        return replace(plan, options=options)
    if not isinstance(tables, dict):
        tables = {word: {} for word in words_of(tables)}
    defined = list[Configuration]()
    names = list[str]()
    for name, table in tables.items():
        check_type(plan, f"variants.{name}", table, (dict,))
        _check_keys(plan, table, _VARIANT_KEYS, f"variants.{name}.")
        found = grid_of(plan, name, table)
        defined += [one for one in found if isinstance(one, Configuration)]
        names += [one.label if isinstance(one, Configuration) else one for one in found]
    return PlanFile(path, options | {"variants": names}, defined)


def _check_keys(
    plan: PlanFile, table: Mapping[str, Any], known: Mapping[str, tuple[type, ...]], prefix: str
) -> None:
    for key, value in table.items():
        if key not in known:
            hint = suggestion(key, known) or f" The keys here are {', '.join(known)}."
            if prefix and key in _KEYS:
                hint = " An option of the launch must stand above the first [table]."
            raise InputError(f"{plan.path}: unknown key {prefix}{key}.{hint}")
        check_type(plan, prefix + key, value, known[key])


def _relative_to(folder: Path, key: str, value: Any) -> Any:
    """An option's value, with the paths in it made relative to the plan's folder."""
    from cnp_ray.readers.places import split_spec

    def instance(word: str) -> str | Path:
        path = folder / os.path.expanduser(word)
        if not path.exists() and set(word) & set("*?["):
            return Path(glob.escape(str(folder)), os.path.expanduser(word))
        is_path = (
            path.is_file()
            if is_catalogue_name(word)
            else path.exists() or "." in word or "/" in word
        )
        return path if is_path else word

    if key == "instances":
        words = value if isinstance(value, list) else value.split(",")
        return [instance(word.strip()) for word in words if word.strip()]
    if key == "nodes":
        return str(folder / os.path.expanduser(value))
    if key == "add_edges":
        specs = value if isinstance(value, list) else [value]
        return [str(folder / os.path.expanduser(spec)) for spec in specs]
    if key in options_with(Role.NODE_SET) and isinstance(value, int):
        return [value]
    if key in options_with(Role.NODE_VALUES, Role.NODE_SET) and isinstance(value, str):
        spec = str(folder / os.path.expanduser(value))
        return spec if split_spec(spec) or "{name}" in value or "/" in value else value
    return folder / os.path.expanduser(value) if key == "out" else value
