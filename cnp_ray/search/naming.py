"""From the names that a user lists to configurations. Every label that a report prints is one."""

import itertools
import re
from collections.abc import Sequence, Set
from dataclasses import replace

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, suggestion
from cnp_ray.search import plug_ins
from cnp_ray.search.configuration import ALWAYS_SUPPORTED, ANNEALING, Configuration
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.variants import (
    DEFAULT_H_MAX,
    FREQUENCIES,
    IMPROVEMENTS,
    PAPER_VARIANTS,
    BuiltIn,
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
        if not any(configuration.variant == ANNEALING for configuration in found):
            raise InputError(f"Only {ANNEALING} can cooperate, and it is not among the variants.")
        found = list(map(_cooperating, found))
    return list({configuration.label: configuration for configuration in found}.values())


def _cooperating(configuration: Configuration) -> Configuration:
    if isinstance(configuration, BuiltIn) and configuration.variant == ANNEALING:
        return replace(configuration, cooperative=True)
    return configuration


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
    grid = [point for point in defined if point.definition and point.name == name]
    if exact := [point for point in grid if point.label == word]:
        return exact
    if not grid:
        return []
    _, settings = plug_ins.split(word)
    return [point.with_changes(plug_ins.keywords(settings), word) for point in grid]


def _named(
    word: str, settings: Sequence[tuple[str, str, int]], defined: Sequence[Configuration]
) -> Sequence[Configuration]:
    name, *marks = word.split("+")
    if ":" in name or name.lower() in PEERS:
        variant, its_settings = plug_ins.split(word)
        return [PlugIn(PEERS.get(variant.lower(), variant), its_settings)]
    if (built_in := BUILT_IN.get(name.lower())) is None:
        known = [
            *dict.fromkeys(point.name for point in defined if point.definition),
            *GROUPS["all"],
        ]
        known += [*GROUPS, *plug_ins.PEERS]
        raise InputError(
            f"Unknown variant {name!r}.{suggestion(name, known)} "
            f"Choose from {', '.join(known)}, module:factory, or a name in a plan file."
        )
    found = [BuiltIn(built_in, *combination) for combination in settings]
    if built_in == ANNEALING:
        found = [BuiltIn(ANNEALING)]
    for mark in marks:
        found = [_marked(configuration, mark.lower()) for configuration in found]
    return found


def _marked(configuration: BuiltIn, mark: str) -> BuiltIn:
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
    known = ", ".join(f"+{word}" for word in (*FREQUENCIES, *IMPROVEMENTS))
    raise InputError(f"{configuration.variant} takes {known} or one like +h50, not +{mark}.")
