"""Plug-ins: users' own variants, which are named as module:factory+name=value."""

import functools
import importlib
import inspect
import re
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError
from cnp_ray.search.protocol import Factory

_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"
_SEPARATOR = r"\+(?![0-9.])"  # not the sign in 1e+3
_WORDS = {"true": True, "false": False}


def split(word: str) -> tuple[str, str]:
    """A plug-in's name and its settings. These are sorted, so that equal ones get one label."""
    variant, *parts = re.split(_SEPARATOR, word)
    names = [part.partition("=")[0] for part in parts]
    for name, part in zip(names, parts, strict=True):
        if not name.isidentifier() or "=" not in part:
            raise InputError(f"A setting of {variant} must be +name=value, not {part!r}.")
        if names.count(name) > 1:
            raise InputError(f"The setting {name} of {variant} is given twice.")
    return variant, "".join(f"+{part}" for part in sorted(parts))


def factory(variant: str, settings: str) -> Factory:
    """The plug-in's factory, with its settings bound as keywords."""
    parts = (part.partition("=") for part in re.split(_SEPARATOR, settings)[1:])
    keywords, imported = {name: _value(text) for name, _, text in parts}, _imported(variant)
    if not keywords:
        return imported
    try:
        inspect.signature(imported).bind(None, **keywords)
    except TypeError as error:
        raise InputError(f"{variant} does not take the settings {settings}: {error}.") from None
    except ValueError:
        pass  # compiled code may have no signature
    return functools.partial(imported, **keywords)


def revision(variant: str, settings: str) -> int:
    """The factory's `algorithm_revision`, or 1. This also refuses a plug-in that cannot be used."""
    factory(variant, settings)
    declared = getattr(_imported(variant), "algorithm_revision", 1)
    return whole_number(f"{variant}.algorithm_revision", declared, 1, 2**31 - 1)


def supported_options(variant: str) -> set[str]:
    """The problem options that the factory says it can handle."""
    declared = getattr(_imported(variant), "supported_options", ())
    if not isinstance(declared, set | frozenset | list | tuple):
        raise InputError(f"{variant}.supported_options must be a set of names, not {declared!r}.")
    return set(map(str, declared))


def _value(text: str) -> object:
    if re.fullmatch(_NUMBER, text):
        return int(text) if text.lstrip("+-").isdecimal() else float(text)
    return _WORDS.get(text.lower(), text)


def _imported(variant: str) -> Any:
    module, _, attribute = variant.partition(":")
    try:
        found = getattr(importlib.import_module(module), attribute)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"Cannot load variant {variant}: {cause}") from error
    if not callable(found):
        raise InputError(f"Cannot load variant {variant}: {attribute} is not callable.")
    return found
