"""The nodes or links that an option names as text: a,b,c, a file, or for sources an attribute."""

import os
from collections.abc import Hashable

from cnp_ray._support.errors import InputError, option, suggestion
from cnp_ray._support.progress import Notify
from cnp_ray._support.text import counted
from cnp_ray.graph.elements import Elements, NodeElements
from cnp_ray.graph.model import Graph
from cnp_ray.readers.places import split_spec
from cnp_ray.readers.yes_no import truth


def listed_in(
    name: str, given: str, elements: Elements, notify: Notify, takes_parallel: bool = False
) -> tuple[list[str], bool]:
    """The labels that the option `name` gives as a file or as a,b,c, and whether they are ranked.

    With `takes_parallel`, two ends name all links between them.
    """
    labels, is_ranking = _listed(given, elements, notify, takes_parallel)
    if not labels:
        notify(f"{option(name)} {given!r} lists no {elements.noun}s, so it has no effect.")
    return labels, is_ranking


def _listed(
    given: str, elements: Elements, notify: Notify, takes_parallel: bool
) -> tuple[list[str], bool]:
    words = list(filter(None, map(str.strip, given.split(","))))
    if not os.path.isfile(given):
        for references in [[given], *elements.groupings(words)]:
            found = elements.find(references, takes_parallel)
            if -1 not in found:
                return [str(elements.graph.labels[element]) for element in found], False
    from cnp_ray.readers.nodes.lists import read_node_list  # slow to import, for Arrow
    from cnp_ray.readers.nodes.node_list import NodeList

    place = split_spec(given)
    listed = read_node_list(given) if place and place.path.is_file() else NodeList(words)
    return listed.labels(elements, notify, takes_parallel), listed.is_ranking


def sources_in(given: str, nodes: NodeElements, notify: Notify) -> list[Hashable]:
    """The sources that an attribute marks, or that a file or a,b,c lists."""
    if given in nodes.attributes:
        return _marked(given, nodes.network, notify)
    labels, _ = _listed(given, nodes, notify, False)
    if labels == [given] and nodes.find(labels) == [-1]:
        raise InputError(
            f"{option('sources')} {given!r} is no node, no node attribute and no file."
            f"{suggestion(given, nodes.attributes)} {list_of_attributes(nodes)}"
        )
    return list(labels)


def _marked(name: str, graph: Graph, notify: Notify) -> list[Hashable]:
    values = graph.attributes[name]
    labels = [label for label, value in zip(graph.labels, values, strict=True) if truth(value)]
    others = (str(value) for value in values if truth(value) is None)
    rule = "true, 1 or yes"
    if (other := next(others, None)) is not None:
        rule += f", and not where it is, say, {other[:40]!r}"
    if not labels:
        raise InputError(f"The attribute {name!r} marks no source. It does so where it is {rule}.")
    notify(f"The attribute {name!r} marks {counted(len(labels), 'source')}: where it is {rule}.")
    return labels


def list_of_attributes(elements: Elements) -> str:
    """A sentence that lists the attributes of the nodes or links."""
    if not elements.attributes:
        return f"The {elements.noun}s have no attributes."
    return f"The {elements.noun}s have: {', '.join(list(elements.attributes)[:12])}."
