"""What one word of a selection names: a suite, a case or a graph of the catalogue, or files."""

import glob
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cnp_ray._support.errors import InputError, command, suggestion
from cnp_ray._support.progress import Notify
from cnp_ray.graph.elements import Elements, NodeElements
from cnp_ray.graph.model import Network
from cnp_ray.instances.catalogue import STANDARD_SUITES, SUITES, Case, GraphEntry, cases, graphs
from cnp_ray.instances.download import GraphUnavailable, fetch
from cnp_ray.instances.reading import READERS, catalogue_graph
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.readers.containers.names import is_companion

GROUPS = ("all", *SUITES, "generated")

Reader = Callable[[Path], Network]


@dataclass(frozen=True)
class Source:
    """Where a graph comes from: a user's file, the catalogue, or a stand-in for a case."""

    path: Path | None = None  # of a user's file or a stand-in
    entry: GraphEntry | None = None
    case: Case | None = None

    @property
    def graph_name(self) -> str | None:
        """None for a user's file."""
        if self.entry:
            return self.entry.name
        return self.case.stand_in_name if self.case else None

    @property
    def defaults(self) -> Mapping[str, str]:
        """The problem's options that come with the name."""
        return self.case.options if self.case else {}

    def read(
        self,
        read_users_file: Reader,
        notify: Notify,
        elements_of: Callable[[Network], Elements] = NodeElements,
    ) -> Elements:
        """The graph's nodes or links. The user is told what reading a file changed."""
        if self.entry:
            return elements_of(Network.of(catalogue_graph(self.entry)))
        assert self.path
        if self.case:
            return elements_of(Network.of(READERS["adjacency"](self.path)))
        elements = elements_of(read_users_file(self.path))
        if elements.notice:
            notify(f"{self.path}: {elements.notice}")
        return elements


class Target(NamedTuple):
    """The one network that a command or a function is asked about."""

    elements: Elements
    name: str = "the graph"  # for messages
    defaults: Mapping[str, str] = {}  # the options that come with the name of a benchmark case


def target_named(word: str, options: ProblemOptions, read: Reader, notify: Notify) -> Target:
    """The network of a file or of a name in the catalogue, with what fails under these options."""
    source = one_source(word, notify)
    return Target(source.read(read, notify, options.elements_of), word, source.defaults)


def one_source(word: str, notify: Notify) -> Source:
    """The one graph that a word names. Here a file comes before any name."""
    if Path(word).is_file():
        return Source(Path(word))
    if word.lower() in GROUPS or len(sources := find_sources(word, notify)) > 1:
        raise InputError(f"{word} names several graphs. Give one, or use {command('launch')}.")
    return sources[0]


def find_sources(word: str, notify: Notify) -> list[Source]:
    """All that a word names. The catalogue's files are fetched now, so that none fails later.

    The standard graphs' names come before files, and ./NAME reaches a file that is called like
    one. Files come before the catalogue's other names, which are common words such as `email`.
    """
    lower = word.lower()
    if lower == "all":
        try:
            return find_sources("paper", notify)
        except GraphUnavailable as error:
            notify(
                f"{error}\nRunning the 16 generated stand-ins instead. They are other graphs, "
                "so their results cannot be compared with published values."
            )
            return _named("generated")
    named = _named(lower)
    is_standard = all(s.case and s.case.suite in STANDARD_SUITES for s in named)
    if not is_standard and os.path.exists(word):
        notify(f"{word} is a file or folder here, so it is not taken from the catalogue.")
        named = []
    for entry in dict.fromkeys(source.entry for source in named):
        if entry and entry.file:
            fetch(entry)
    if sources := named or [Source(path) for path in _files(word)]:
        return sources
    if set(word) & set("/\\.*?") or os.path.isdir(word):
        raise InputError(f"No graph file found at {word}.")
    known = [*GROUPS, *graphs(), *(case.name for case in cases())]
    known += [case.stand_in_name for case in cases("paper")]
    raise InputError(
        f"Unknown instance {word!r}: it is neither a file nor in `cnp-ray instances list`."
        + suggestion(word, known)
    )


def is_catalogue_name(word: str) -> bool:
    return word.lower() in GROUPS or bool(_named(word.lower()))


def _named(lower: str) -> list[Source]:
    """What a lower-case word names in the catalogue."""
    found = [Source(None, c.graph, c) for c in cases() if lower in (c.suite, c.name.lower())]
    found += [
        Source(case.stand_in_path, None, case)
        for case in cases("paper")
        if lower in ("generated", case.stand_in_name.lower())
    ]
    return found or [
        Source(None, entry) for name, entry in graphs().items() if name.lower() == lower
    ]


def _files(word: str) -> list[Path]:
    path = Path(os.path.expanduser(word))
    if os.path.isdir(path):
        return sorted(p for p in path.iterdir() if p.is_file() and not is_companion(p.name))
    if os.path.exists(path):
        return [path]
    return [Path(p) for p in sorted(glob.glob(str(path), recursive=True)) if os.path.isfile(p)]
