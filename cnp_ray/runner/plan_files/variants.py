"""Turns one [variants.NAME] table of a plan file into its grid of configurations."""

import itertools
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, suggestion
from cnp_ray.runner.plan_files.model import PlanFile, check_type
from cnp_ray.search.configuration import Configuration, Definition, text_of
from cnp_ray.search.naming import BUILT_IN, GROUPS, PEERS, configurations
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.programs import PLACEHOLDERS, Program, placeholders_in

MOST_CONFIGURATIONS = 10_000  # of one grid

_SETTING = (str, int, float, bool, list)


def grid_of(plan: PlanFile, name: str, table: dict[str, Any]) -> list[Configuration | str]:
    """The grid of one table. A variant that `--variants` could name alone is given by its label."""
    key = f"variants.{name}"
    is_named = bool(table.keys() & {"factory", "command"})
    word = table.get("factory", name)
    base = word.partition("+")[0]
    is_program = "command" in table
    is_built_in = not is_program and (base.lower() in BUILT_IN or base.lower() in GROUPS)
    with plan.blaming(key):
        if is_program and "factory" in table:
            raise InputError("give a factory or a command, not both.")
        if is_named and not re.fullmatch(r"\w[\w.-]*", name):
            raise InputError("a name may hold only letters, digits and the marks . - and _.")
        if is_named and name.lower() in BUILT_IN | GROUPS | PEERS:
            raise InputError("that is the name of a built-in variant. Choose another.")
        if not is_program and "memory_mb" in table:
            raise InputError("memory_mb limits only a program, which has a command.")
        if is_built_in and "files" in table:
            raise InputError("a built-in variant needs no files.")
        named = [] if is_program else configurations([word])
        if len(named) > 1 and is_named:
            raise InputError(f"factory must name one variant, and {word!r} names several.")
    assert plan.path
    files = table.get("files", [])
    definition = Definition(
        name if is_named else named[0].variant,
        os.path.realpath(plan.path.parent),
        command=_command(plan, key, table) if is_program else [],
        files=[files] if isinstance(files, str) else files,
    )
    if "memory_mb" in table:
        with plan.blaming(key):
            definition = replace(
                definition, memory_mb=whole_number("memory_mb", table["memory_mb"], 1)
            )
    found: list[Configuration | str] = []
    for settings, varied in _grid(plan, f"{key}.settings", table.get("settings", {})):
        point = replace(definition, settings=settings, varied=sorted(varied))
        if is_program:
            found.append(Program(name, definition=point))
        elif is_built_in:
            with plan.blaming(f"{key}.settings"):
                label = word + _marks(settings)
                built_in = configurations([label])[0]
            found.append(replace(built_in, definition=point) if is_named else label)
        else:
            # Settings may also follow the factory's name. Without a name, the label shows those.
            in_name = named[0].keywords
            shown = varied if is_named else {*varied, *in_name}
            point = replace(point, settings=in_name | settings, varied=sorted(shown))
            found.append(PlugIn(named[0].variant, definition=point))
    return found


def _grid(
    plan: PlanFile, key: str, settings: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], list[str]]]:
    """Each combination of the settings' values, with the names of those that are lists."""
    lists = {name: value for name, value in settings.items() if isinstance(value, list)}
    for name, value in settings.items():
        check_type(plan, f"{key}.{name}", value, _SETTING)
        texts = list(map(text_of, lists.get(name, [])))
        with plan.blaming(f"{key}.{name}"):
            if not name.isidentifier():
                raise InputError("a setting's name may hold only letters, digits and _.")
            if len(set(texts)) < len(texts):
                raise InputError("a value is listed twice.")
            if odd := [text for text in texts if re.search(r"[,\s]|\+(?![0-9.])", text)]:
                raise InputError(
                    f"{odd[0]!r} goes into a label, which can hold no comma, blank or +."
                )
    for count, values in enumerate(itertools.product(*lists.values()), 1):
        if count > MOST_CONFIGURATIONS:
            raise InputError(
                f"{plan.path}: {key}: the grid has over {MOST_CONFIGURATIONS:,} points."
            )
        yield settings | dict(zip(lists, values, strict=True)), list(lists)


def _marks(settings: Mapping[str, Any]) -> str:
    """A built-in variant's settings as the end of its label, such as +best+h50."""
    known = ("frequency", "improvement", "h_max", "cooperative")
    if unknown := [name for name in settings if name not in known]:
        raise InputError(f"{unknown[0]} is none of a built-in variant's: {', '.join(known)}.")
    marks = [settings[name] for name in known[:2] if name in settings]
    marks += [f"h{settings['h_max']}"] if "h_max" in settings else []
    marks += ["cooperative"] if settings.get("cooperative") else []
    return "".join(f"+{mark}" for mark in marks)


def _command(plan: PlanFile, key: str, table: dict[str, Any]) -> list[str]:
    settings = table.get("settings", {})
    with plan.blaming(f"{key}.command"):
        if not isinstance(table["command"], list):
            raise InputError(
                'no shell reads it, so it must be a list, as in ["./tabu", "{graph}"].'
            )
        command = list(map(str, table["command"]))
        used = placeholders_in(command)
        known = [*PLACEHOLDERS, *settings]
        if unknown := sorted(used - set(known)):
            hint = suggestion(unknown[0], known) or f" It may have {', '.join(known)}."
            raise InputError(f"{{{unknown[0]}}} is no placeholder.{hint}")
        if "graph" not in used:
            raise InputError("it lacks {graph}, so the program would not know its input.")
    for name in settings:
        with plan.blaming(f"{key}.settings.{name}"):
            if name in PLACEHOLDERS:
                raise InputError("cnp-ray fills that in itself. Choose another name.")
            if name not in used:
                raise InputError(f"the command has no {{{name}}}, so it would have no effect.")
    return command
