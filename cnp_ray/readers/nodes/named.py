"""The nodes or links that an option names as text: a,b,c, a file, or for sources an attribute."""

import os
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from cnp_ray._support.errors import InputError, option, suggestion
from cnp_ray._support.text import counted
from cnp_ray.graph.model import Graph
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.readers.places import split_spec

Notify = Callable[[str], None]

_YES = {"true", "1", "1.0", "yes"}
_NO = {"false", "0", "0.0", "no", "", "none", "nan"}


def listed_in(
    name: str, given: str, graph: Graph, notify: Notify, takes_parallel: bool = False
) -> tuple[list[str], bool]:
    """The labels that the option `name` gives as a file or as a,b,c, and whether they are ranked.

    With `takes_parallel`, two ends name all links between them.
    """
    labels, is_ranking = _listed(given, graph, notify, takes_parallel)
    if not labels:
        notify(f"{option(name)} {given!r} lists no {graph._noun}s, so it has no effect.")
    return labels, is_ranking


def _listed(
    given: str, graph: Graph, notify: Notify, takes_parallel: bool
) -> tuple[list[str], bool]:
    words = list(filter(None, map(str.strip, given.split(","))))
    ways: list[list[Any]] = [[given], words]
    if isinstance(graph, Subdivision) and len(words) % 2 == 0:
        ways.append(list(zip(words[::2], words[1::2], strict=True)))
    for way in [] if os.path.isfile(given) else ways:
        if -1 not in (nodes := graph._find(way, takes_parallel)):
            return [str(graph.labels[node]) for node in nodes], False
    from cnp_ray.readers.nodes.lists import read_node_list  # slow to import, for Arrow
    from cnp_ray.readers.nodes.node_list import NodeList

    place = split_spec(given)
    listed = read_node_list(given) if place and place.path.is_file() else NodeList(words)
    return listed.labels(graph, notify, takes_parallel), listed.is_ranking


def is_yes(value: Any) -> bool:
    return str(value).strip().lower() in _YES


def sources_in(given: str, graph: Graph, notify: Notify) -> list[Hashable]:
    """The sources that an attribute marks, or that a file or a,b,c lists."""
    if given in graph.attributes:
        return _marked(given, graph, notify)
    labels = _listed(given, graph, notify, False)[0]
    if labels == [given] and graph._find(labels) == [-1]:
        raise InputError(
            f"{option('sources')} {given!r} is no node, no node attribute and no file."
            f"{suggestion(given, graph.attributes)} {list_of_attributes(graph)}"
        )
    return list(labels)


def _marked(name: str, graph: Graph, notify: Notify) -> list[Hashable]:
    values = graph.attributes[name]
    labels = [label for label, value in zip(graph.labels, values, strict=True) if is_yes(value)]
    others = (str(v) for v in values if str(v).strip().lower() not in _YES | _NO)
    rule = "true, 1 or yes"
    if (other := next(others, None)) is not None:
        rule += f", and not where it is, say, {other[:40]!r}"
    if not labels:
        raise InputError(f"The attribute {name!r} marks no source. It does so where it is {rule}.")
    notify(f"The attribute {name!r} marks {counted(len(labels), 'source')}: where it is {rule}.")
    return labels


def attributes_of_candidates(graph: Graph) -> Mapping[str, list[Any]]:
    """The attributes of a graph's nodes, or of a subdivision's links."""
    return graph.link_attributes if isinstance(graph, Subdivision) else graph.attributes


def list_of_attributes(graph: Graph) -> str:
    """A sentence that lists those attributes."""
    names = ", ".join(list(attributes_of_candidates(graph))[:12])
    return f"The {graph._noun}s have{f': {names}' if names else ' no attributes'}."
