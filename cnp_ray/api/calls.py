"""A call of `solve`, `evaluate` or `rank`: its graph, its problem, and how a page words it."""

import inspect
import os
import reprlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from cnp_ray._support.progress import Observer
from cnp_ray.graph.model import Graph
from cnp_ray.instances.sources import Target, is_catalogue_name, target_named
from cnp_ray.outputs.files import files_named
from cnp_ray.problems.known_options import OPTIONS
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.readers.reading import read_network

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = 500
_BRIEF.maxlist = 100


class Origin(NamedTuple):
    """What a saved answer needs to know of its call. It holds none of the caller's objects."""

    graph_name: str
    command: str
    inputs: list[Path]  # the files that the arguments name


class Call:
    """`arguments` are the function's local variables, with the further keywords in `options`."""

    def __init__(self, function: Callable[..., Any], arguments: dict[str, Any]) -> None:
        self.function = function
        self.arguments = dict(arguments)
        self.arguments |= self.arguments.pop("options")
        inputs = files_named(self.arguments.values())
        self.origin = Origin(self._graph_name(), self._as_code(), inputs)
        self.problem_options = ProblemOptions(
            **{name: value for name, value in self.arguments.items() if name in OPTIONS}
        )

    def read_graph(self, observer: Observer) -> Target:
        """The nodes or links of the graph. The caller is told what reading it changed."""
        given = self.arguments["graph"]
        if isinstance(given, str) and not os.path.isfile(given) and is_catalogue_name(given):
            return target_named(given, self.problem_options, read_network, observer.notify)
        elements = self.problem_options.elements_of(read_network(given))
        is_known = isinstance(given, Graph) and elements.notice == given.notice
        if elements.notice and not is_known:
            observer.notify(f"Reading the graph: {elements.notice}")
        return Target(elements)

    def _graph_name(self) -> str:
        given = self.arguments["graph"]
        if isinstance(given, str | os.PathLike):
            return Path(given).name
        name = getattr(given, "name", None)  # NetworkX has one
        return name if name and isinstance(name, str) else "your network"

    def _as_code(self) -> str:
        """The call as Python, with the arguments' names in place of large objects."""
        parts = []
        for name, parameter in inspect.signature(self.function).parameters.items():
            value = self.arguments.get(name, parameter.default)
            value = os.fspath(value) if isinstance(value, os.PathLike) else value
            is_plain = isinstance(value, str | int | float | list | tuple | None)
            text = _BRIEF.repr(value) if is_plain else name
            if parameter.default is parameter.empty:
                parts.append(name if name == "graph" and not isinstance(value, str) else text)
            elif text != repr(parameter.default):
                parts.append(f"{name}={text}")
        return f"cnp_ray.{self.function.__name__}({', '.join(parts)})"
