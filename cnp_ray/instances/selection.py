"""Turns a user's selection of graphs into the named instances of an experiment."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.progress import Notify
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Graph
from cnp_ray.instances.sources import Reader, Source, find_sources
from cnp_ray.instances.standard import with_standard_values
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.readers.containers.names import bare_name
from cnp_ray.readers.reading import read_network

Selection = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


@dataclass(frozen=True)
class Instance:
    """A problem on a graph, under a name that no other instance of its experiment has."""

    name: str
    graph: Graph
    formulation: Formulation


def select_instances(
    selection: Selection, options: ProblemOptions, notify: Notify, read: Reader = read_network
) -> list[Instance]:
    """An instance for each selected graph or case, and for each value of a swept limit.

    A case's own options fill in those that `options` leave open.
    """
    options.sweep()  # so that a bad list is refused before any file is read
    found = [source for word in _words(selection) for source in find_sources(word, notify)]
    # Cases that differ only in an option that the user has overridden become one.
    distinct = {(s.path and s.path.resolve(), _catalogue_name(s, options)): s for s in found}
    if not (sources := list(distinct.values())):
        raise InputError("No instance was given.")
    instances = []
    elements_by_origin: dict[object, Elements] = {}  # several cases may share a graph
    for source, name in zip(sources, _distinct_names(sources, options), strict=True):
        in_force = options.with_defaults(source.defaults)
        if in_force.limit_name is None and in_force.get("cost") is None:
            examples = f"{option('k', 50)} or {option('k', '5%')}"
            raise InputError(
                f"{source.path or name} has no standard k: give one, as in {examples}."
            )
        origin = source.entry or source.path
        if origin not in elements_by_origin:
            elements_by_origin[origin] = source.read(read, notify, in_force.elements_of)
        elements = elements_by_origin[origin]
        sweep = with_standard_values(in_force, elements, source.graph_name or name, notify).sweep()
        for formulation in dict.fromkeys(step.formulation(elements, name) for step in sweep):
            suffix = formulation.sweep_suffix if len(sweep) > 1 else ""
            instances.append(Instance(name + suffix, elements.graph, formulation))
    return instances


def _words(selection: Selection) -> list[str]:
    given = [selection] if isinstance(selection, str | os.PathLike) else selection
    words = []
    for item in given:
        text = str(item)
        words += (
            [text]
            if isinstance(item, Path) or os.path.exists(text)
            else [w.strip() for w in text.split(",")]
        )
    return [word for word in words if word]


def _catalogue_name(source: Source, options: ProblemOptions) -> str | None:
    """A case's name mentions only those of its options that are in force. None for a file."""
    if not (source.entry and source.case):
        return source.graph_name
    taken = options.with_defaults(source.defaults).given.keys() - options.given
    return source.case.name_with({name: source.defaults[name] for name in taken})


def _distinct_names(sources: list[Source], options: ProblemOptions) -> list[str]:
    """A file goes by its stem, or by as much of its path as tells it from the others."""
    candidates = [
        [name]
        if (name := _catalogue_name(source, options))
        else _longer_names(source.path or Path())
        for source in sources
    ]
    while True:
        uses = Counter(names[0] for names in candidates)
        clashing = [names for names in candidates if uses[names[0]] > 1 and len(names) > 1]
        if not clashing:
            return [names[0] for names in candidates]
        for names in clashing:
            names.pop(0)


def _longer_names(path: Path) -> list[str]:
    parts = Path(os.path.abspath(path)).parts
    stem = Path(bare_name(path.name)).stem
    return [stem, *(Path(*parts[-depth:]).as_posix() for depth in range(1, len(parts) + 1))]
