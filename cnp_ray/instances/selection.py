"""Turns what the user typed after --instances into graphs with names and budgets."""

import glob
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cnp_ray._support.errors import InputError, command, option, suggestion
from cnp_ray.graph.model import Graph
from cnp_ray.instances.catalogue import catalogue, suite
from cnp_ray.instances.download import GraphUnavailable, fetch
from cnp_ray.instances.standard import with_standard_values
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.readers.containers.names import bare_name, is_companion
from cnp_ray.readers.reading import read_graph

Selection = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Ks = int | str | Iterable[int | str]
GROUPS = ("all", "paper", "realworld", "generated")

Notify = Callable[[str], None]
Reader = Callable[[Path], Graph]


@dataclass(frozen=True)
class Instance:
    name: str
    graph: Graph
    formulation: Formulation


@dataclass(frozen=True)
class Source:
    """A graph's file. Only the catalogue's graphs come with a name and a budget."""

    path: Path
    name: str | None = None
    k: int | None = None

    @property
    def defaults(self) -> dict[str, str]:
        return {} if self.k is None else {"k": str(self.k)}

    def read(self, read_users_file: Reader) -> Graph:
        return read_graph(self.path, "adjacency") if self.name else read_users_file(self.path)


def select_instances(
    selection: Selection, options: ProblemOptions, notify: Notify, read: Reader = read_graph
) -> list[Instance]:
    found = [source for word in _words(selection) for source in find_sources(word, notify)]
    sources = list({(source.path.resolve(), source.name): source for source in found}.values())
    if not sources:
        raise InputError("No instance was given.")
    instances = []
    options.sweep()  # so that a bad list is refused before any file is read
    for source, name in zip(sources, _distinct_names(sources), strict=True):
        own = options.with_defaults(source.defaults)
        if own.limit_name is None and own.get("cost") is None:
            examples = f"{option('k', 50)} or {option('k', '5%')}"
            raise InputError(f"{source.path} has no standard k: give one, as in {examples}.")
        graph = source.read(read)
        if graph.notice and not source.name:
            notify(f"{source.path}: {graph.notice}")
        sweep = with_standard_values(own, graph, name).sweep()
        for formulation in dict.fromkeys(one.formulation(graph, name) for one in sweep):
            suffix = formulation.sweep_suffix * (len(sweep) > 1)
            instances.append(Instance(name + suffix, graph, formulation))
    return instances


def one_source(word: str, notify: Notify) -> Source:
    """The one graph that a word names. Here a file comes before a name."""
    if Path(word).is_file():
        return Source(Path(word))
    if word.lower() in GROUPS or len(sources := find_sources(word, notify)) > 1:
        raise InputError(f"{word} names several graphs. Give one, or use {command('launch')}.")
    return sources[0]


def _words(selection: Selection) -> list[str]:
    given = [selection] if isinstance(selection, str | os.PathLike) else selection
    words = []
    for text in map(str, given):
        words += [text] if os.path.exists(text) else [w.strip() for w in text.split(",")]
    return [word for word in words if word]


def find_sources(word: str, notify: Notify) -> list[Source]:
    """Names come before files; ./NAME reaches a file that is called like a graph."""
    lower = word.lower()
    stand_ins = [Source(e.stand_in_path, e.stand_in_name, e.k) for e in suite("paper")]
    if lower == "all":
        try:
            return find_sources("paper", notify)
        except GraphUnavailable as error:
            notify(
                f"{error}\nRunning the 16 generated stand-ins instead. They are other graphs, "
                "so their results cannot be compared with published values."
            )
            return stand_ins
    named = [
        Source(fetch(e), e.name, e.k) for e in catalogue() if lower in (e.suite, e.name.lower())
    ]
    named += [source for source in stand_ins if lower in ("generated", str(source.name).lower())]
    if sources := named or [Source(path) for path in _files(word)]:
        return sources
    if set(word) & set("/\\.*?"):
        raise InputError(f"No graph file found at {word}.")
    known = [*GROUPS, *(e.name for e in catalogue())]
    known += [str(source.name) for source in stand_ins]
    raise InputError(
        f"Unknown instance {word!r}: it is neither a file nor in `cnp-ray instances list`."
        + suggestion(word, known)
    )


def _files(word: str) -> list[Path]:
    path = Path(os.path.expanduser(word))
    if os.path.isdir(path):
        return sorted(p for p in path.iterdir() if p.is_file() and not is_companion(p.name))
    if os.path.exists(path):
        return [path]
    return [Path(p) for p in sorted(glob.glob(str(path), recursive=True)) if os.path.isfile(p)]


def _distinct_names(sources: list[Source]) -> list[str]:
    """A file goes by its stem, or by as much of its path as tells it from the others."""
    options = [[source.name] if source.name else _longer_names(source.path) for source in sources]
    while True:
        uses = Counter(names[0] for names in options)
        clashing = [names for names in options if uses[names[0]] > 1 and len(names) > 1]
        if not clashing:
            return [names[0] for names in options]
        for names in clashing:
            names.pop(0)


def _longer_names(path: Path) -> list[str]:
    parts = Path(os.path.abspath(path)).parts
    stem = Path(bare_name(path.name)).stem
    return [stem, *(Path(*parts[-depth:]).as_posix() for depth in range(1, len(parts) + 1))]
