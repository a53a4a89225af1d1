"""A call of `solve`, `evaluate` or `rank`: its graph, its problem, and how a page words it."""

import inspect
import os
import reprlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from cnp_ray._support.progress import Observer
from cnp_ray.graph.model import Graph
from cnp_ray.outputs.files import files_named
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.registry import OPTIONS
from cnp_ray.readers.reading import read_graph

_BRIEF = reprlib.Repr()
_BRIEF.maxstring, _BRIEF.maxlist = 500, 100


class Origin(NamedTuple):
    """What a saved answer needs to know of its call. It holds none of the caller's objects."""

    graph_name: str
    command: str
    inputs: list[Path]  # the files that the arguments name


class Call:
    def __init__(self, function: Callable[..., Any], arguments: dict[str, Any]) -> None:
        self.function, self.arguments = function, dict(arguments)
        self.origin = Origin(self._graph_name(), self._as_code(), files_named(arguments.values()))

    def problem_options(self) -> ProblemOptions:
        return ProblemOptions(**{n: value for n, value in self.arguments.items() if n in OPTIONS})

    def read_graph(self, options: ProblemOptions, observer: Observer) -> Graph:
        """The graph to search. The caller is told what reading it changed."""
        given = self.arguments["graph"]
        graph = options.graph_to_search(read_graph(given))
        if graph.notice and graph is not given:
            observer.notify(f"Reading the graph: {graph.notice}")
        return graph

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
            value = self.arguments[name]
            value = os.fspath(value) if isinstance(value, os.PathLike) else value
            is_plain = isinstance(value, str | int | float | list | tuple | None)
            text = _BRIEF.repr(value) if is_plain else name
            if parameter.default is parameter.empty:
                parts.append(name if name == "graph" and not isinstance(value, str) else text)
            elif text != repr(parameter.default):
                parts.append(f"{name}={text}")
        return f"cnp_ray.{self.function.__name__}({', '.join(parts)})"
