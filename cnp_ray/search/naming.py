"""From the names that a user lists to configurations. Every label that a report prints is one."""

import itertools
import re
from collections.abc import Sequence, Set
from dataclasses import replace

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, suggestion
from cnp_ray.search import plug_ins
from cnp_ray.search.variants import (
    ALWAYS_SUPPORTED,
    ANNEALING,
    DEFAULT_H_MAX,
    FREQUENCIES,
    IMPROVEMENTS,
    PAPER_VARIANTS,
    Configuration,
)

GROUPS = {"all": (*PAPER_VARIANTS, ANNEALING), "paper": PAPER_VARIANTS}
BUILT_IN = {name.lower(): name for name in GROUPS["all"]}
PEERS = {name.lower(): name for name in plug_ins.PEERS}

# What a report adds to a label: a team's size, and what tells apart runs of the same label.
_REMARKS = re.compile(r" x\d+(?= \(|,|$)| \((revision|code|t_max|\d+ iterations)[^)]*\)")


def configurations(
    variants: str | Sequence[str],
    frequency: str = "moves",
    improvement: str = "first",
    h_max: int | None = None,
    cooperate: bool = False,
    options: Set[str] = frozenset(),
    defined: Sequence[Configuration] = (),
) -> list[Configuration]:
    """The configurations that a list of variants and settings names.

    `options` are the problem's, and `all` means the built-in variants that support them. `defined`
    are the configurations of a plan file or a folder, whose names can be listed too.
    """
    settings = list(
        itertools.product(
            _choices("frequency", frequency, FREQUENCIES),
            _choices("improvement", improvement, IMPROVEMENTS),
            [DEFAULT_H_MAX if h_max is None else whole_number("h_max", h_max, 1, 2**31 - 1)],
        )
    )
    found: list[Configuration] = []
    for word in words_of(variants):
        if word.lower() == "all" and options - ALWAYS_SUPPORTED:
            word = ANNEALING
        for name in GROUPS.get(word.lower(), [word]):
            found += _defined(name, defined) or _named(name, settings, defined)
    if not found:
        raise InputError("No variant was given.")
    if cooperate:
        if not any(c.variant == ANNEALING for c in found):
            raise InputError(f"Only {ANNEALING} can cooperate, and it is not among the variants.")
        found = [replace(c, cooperative=c.variant == ANNEALING) for c in found]
    return list({configuration.label: configuration for configuration in found}.values())


def check_usable(chosen: Sequence[Configuration], options: Set[str]) -> None:
    """Refuse a configuration that cannot run on a problem with these options.

    This imports the plug-ins, and so runs their code.
    """
    for configuration in chosen:
        configuration.revision  # noqa: B018 - it loads the factory, and binds its settings
        configuration.check_support(options)


def words_of(variants: str | Sequence[str]) -> list[str]:
    texts = [variants] if isinstance(variants, str) else map(str, variants)
    return [word.strip() for text in texts for word in _REMARKS.sub("", text).split(",")]


def _choices(name: str, value: str, allowed: Sequence[str]) -> Sequence[str]:
    if str(value).lower() == "both":
        return allowed
    if str(value).lower() not in allowed:
        raise InputError(f"{name} must be {', '.join(allowed)} or both, not {value!r}.")
    return [value.lower()]


def _defined(word: str, defined: Sequence[Configuration]) -> list[Configuration]:
    """A defined variant's whole grid, or one point of it, or its grid with some settings set."""
    name = word.partition("+")[0]
    grid = [(c, c.definition) for c in defined if c.definition and c.definition.name == name]
    if exact := [configuration for configuration, own in grid if own.label == word]:
        return exact
    if not grid:
        return []
    changes = plug_ins.keywords(plug_ins.split(word)[1])
    found = []
    for configuration, own in grid:
        if configuration.is_built_in and changes:
            raise InputError(f"The plan has no {word}. Add its settings to the table of {name}.")
        if configuration.is_program and (unknown := changes.keys() - own.settings):
            raise InputError(f"{name} has no setting {min(unknown)}.")
        own = replace(own, settings=own.settings | changes, varied=sorted({*own.varied, *changes}))
        found.append(replace(configuration, definition=own))
    return found


def _named(
    word: str, settings: Sequence[tuple[str, str, int]], defined: Sequence[Configuration]
) -> list[Configuration]:
    name, *marks = word.split("+")
    if ":" in name or name.lower() in PEERS:
        variant, own = plug_ins.split(word)
        return [Configuration(PEERS.get(variant.lower(), variant), settings=own)]
    if (built_in := BUILT_IN.get(name.lower())) is None:
        known = [*dict.fromkeys(c.name for c in defined if c.definition), *GROUPS["all"]]
        known += [*GROUPS, *plug_ins.PEERS]
        raise InputError(
            f"Unknown variant {name!r}.{suggestion(name, known)} "
            f"Choose from {', '.join(known)}, module:factory, or a name in a plan file."
        )
    found = [Configuration(built_in, *own) for own in settings]
    if built_in == ANNEALING:
        found = [Configuration(ANNEALING)]
    for mark in marks:
        found = [_marked(configuration, mark.lower()) for configuration in found]
    return found


def _marked(configuration: Configuration, mark: str) -> Configuration:
    """A built-in variant with one more part of a label, such as the `h50` of `VNS-I-N1+h50`."""
    if configuration.variant == ANNEALING:
        if mark == "cooperative":
            return replace(configuration, cooperative=True)
        raise InputError(f"{ANNEALING} takes only +cooperative, not +{mark}.")
    if mark in FREQUENCIES:
        return replace(configuration, frequency=mark)
    if mark in IMPROVEMENTS:
        return replace(configuration, improvement=mark)
    if re.fullmatch(r"h[0-9]{1,10}", mark):
        return replace(configuration, h_max=whole_number("h_max", int(mark[1:]), 1, 2**31 - 1))
    known = ", ".join(f"+{own}" for own in (*FREQUENCIES, *IMPROVEMENTS))
    raise InputError(f"{configuration.variant} takes {known} or one like +h50, not +{mark}.")
