"""Plug-ins: users' own variants, which are named as module:factory+name=value."""

import functools
import importlib
import importlib.util
import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError
from cnp_ray.search.configuration import ANNEALING, Configuration, text_of
from cnp_ray.search.problem_data import Factory
from cnp_ray.search.protocol import PlugInFactory

# Other projects' solvers that have a name here, with the library that each needs.
PEERS = {"CNDetector": "cndetector", "PyCNP": "pycnp"}

_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"
_SEPARATOR = r"\+(?![0-9.])"  # not the sign in 1e+3
_WORDS = {"true": True, "false": False}


@dataclass(frozen=True)
class PlugIn(Configuration):
    """A user's Python code, or a peer's. Asking for its revision or its support imports it."""

    settings: str = ""  # as in +depth=2+rate=0.5

    @property
    def plain_label(self) -> str:
        return self.variant + self.settings

    @property
    def keywords(self) -> dict[str, Any]:
        return self.definition.settings if self.definition else keywords(self.settings)

    @property
    def revision(self) -> int:
        """The factory's `algorithm_revision`, or 1. It also refuses settings that do not fit."""
        self._bound_factory()
        declared = getattr(_imported(self.variant), "algorithm_revision", 1)
        return whole_number(f"{self.variant}.algorithm_revision", declared, 1, 2**31 - 1)

    @property
    def foreign_code(self) -> str:
        return f"the Python code {self.variant}"

    def check_support(self, options: Iterable[str]) -> None:
        declared = getattr(_imported(self.variant), "supported_options", ())
        if not isinstance(declared, set | frozenset | list | tuple):
            raise InputError(
                f"{self.variant}.supported_options must be a set of names, not {declared!r}."
            )
        advice = f"{ANNEALING} does, and a plug-in does if it says so in `supported_options`."
        self._refuse(set(options) - set(map(str, declared)), advice)

    @property
    def module(self) -> str:
        """The module that has its factory, or a peer's name."""
        return self.variant.partition(":")[0]

    def warm_up(self) -> None:
        """Import it, and call its factory's `warm_up` if there is one."""
        warm_up = getattr(_imported(self.variant), "warm_up", None)
        if callable(warm_up) and _takes_no_argument(warm_up):
            warm_up()

    def factory(self) -> Factory:
        """What makes this configuration's solver, which sees only the public `Problem`."""
        factory = self._bound_factory()
        return lambda problem: factory(problem.public())

    def _bound_factory(self) -> PlugInFactory:
        """The user's factory, with its settings bound as keywords."""
        imported = _imported(self.variant)
        settings = self.keywords
        if not settings:
            return imported
        try:
            inspect.signature(imported).bind(None, **settings)
        except TypeError as error:
            shown = "".join(f"+{name}={text_of(value)}" for name, value in settings.items())
            raise InputError(
                f"{self.variant} does not take the settings {shown}: {error}."
            ) from None
        except ValueError:
            pass  # compiled code may have no signature
        return functools.partial(imported, **settings)


def _takes_no_argument(function: Callable[..., object]) -> bool:
    """Whether a `warm_up` is meant for cnp-ray. A solver may have a method of that name too."""
    try:
        inspect.signature(function).bind()
    except TypeError:
        return False
    except ValueError:
        pass  # compiled code may have no signature
    return True


def is_plug_in(variant: str) -> bool:
    """Whether a variant's name is module:factory, or a peer's."""
    return ":" in variant or variant in PEERS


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


def keywords(settings: str) -> dict[str, Any]:
    """The values in settings such as +depth=3+mode=fast. Numbers and truth values are typed."""
    parts = (part.partition("=") for part in re.split(_SEPARATOR, settings)[1:])
    return {name: _value(text) for name, _, text in parts}


def _value(text: str) -> object:
    if re.fullmatch(_NUMBER, text):
        return int(text) if text.lstrip("+-").isdecimal() else float(text)
    return _WORDS.get(text.lower(), text)


def _imported(variant: str) -> Any:
    module, _, attribute = variant.partition(":")
    if variant in PEERS and not importlib.util.find_spec(PEERS[variant]):
        raise InputError(f"{variant} needs the `peers` extra: in a clone, pip install '.[peers]'.")
    try:
        if variant in PEERS:
            importlib.import_module(PEERS[variant])  # now, as that is no part of a run's time
            module = "cnp_ray.search.peers"
            attribute = variant
        found = getattr(importlib.import_module(module), attribute)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"Cannot load variant {variant}: {cause}") from error
    if not callable(found):
        raise InputError(f"Cannot load variant {variant}: {attribute} is not callable.")
    return found
