"""Gives the public functions a keyword for each problem option, with its documentation."""

import functools
import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, cast

from cnp_ray._support.errors import suggestion
from cnp_ray.problems.known_options import OPTIONS, ProblemOption, Role
from cnp_ray.problems.registry import options_of

Function = TypeVar("Function", bound=Callable[..., Any])

_TYPES = {
    Role.LIMIT: "number or str",
    Role.NODE_VALUES: "str, path, mapping or Series",
    Role.DEFAULT: "number",
    Role.NODE_SET: "iterable of labels",
}
_END_OF_PARAMETERS = re.compile(r"\n\nReturns\n-------\n")


def takes_options_of(command: str, has_defaults: bool = True) -> Callable[[Function], Function]:
    """Let a function's `**options` be just the problem options of a command.

    They then show in its signature and at the end of its documented parameters, and any other
    keyword is a TypeError. Without `has_defaults` they default to None, for "as the plan says".
    """

    def decorate(function: Function) -> Function:
        *written, _ = inspect.signature(function).parameters.values()
        taken = {parameter.name for parameter in written}
        added = {name: OPTIONS[name] for name in options_of(command) if name not in taken}
        keywords = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=known.neutral if has_defaults else None,
            )
            for name, known in added.items()
        ]
        signature = inspect.signature(function).replace(parameters=[*written, *keywords])

        @functools.wraps(function)
        def checked(*arguments: Any, **given: Any) -> Any:
            if unknown := [name for name in given if name not in signature.parameters]:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {unknown[0]!r}."
                    + suggestion(unknown[0], signature.parameters)
                )
            return function(*arguments, **given)

        checked.__signature__ = signature  # type: ignore[attr-defined]
        entries = "".join(_entry(name, known) for name, known in added.items())
        checked.__doc__ = _END_OF_PARAMETERS.sub(
            lambda end: entries + end[0], inspect.getdoc(function) or ""
        )
        return cast(Function, checked)

    return decorate


def _entry(name: str, known: ProblemOption) -> str:
    """An option as a parameter of a NumPy-style docstring."""
    kind = _TYPES.get(known.role, known.parameter_type.__name__)
    if known.from_text:
        kind = f"str, path or {kind}"
    text = textwrap.fill(known.help, 96, initial_indent="    ", subsequent_indent="    ")
    return f"\n{name} : {kind}, optional\n{text}"
