"""The benchmark format: the node count, then `node: neighbour neighbour ...` lines, from 0."""

import re

from cnp_ray.readers.draft import Draft, numbered
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ()


def recognises(source: Source) -> bool:
    lines = source.head_content()[:3]
    return any(re.fullmatch(r"\d+\s*:[\d\s]*", line) for line in lines[1:]) and not any(
        re.match(r"\d+:\d+\s+\d+:\d", line) for line in lines
    )


def read(source: Source) -> Draft:
    lines = source.lines(comments="#%")
    number, first_line = next(lines, (1, ""))
    node_count = source.node_count(first_line, number)
    draft = Draft(lists_both_ways=True)
    listed = set()
    for number, line in lines:
        name, colon, neighbours = line.partition(":")
        if not colon:
            raise source.error("expected `node: neighbour neighbour ...`.", number)
        node = source.node(name.strip(), node_count, 0, number)
        if node in listed:
            raise source.error(f"node {node} has a second line.", number)
        listed.add(node)
        for word in neighbours.split():
            draft.add_edge(node, source.node(word, node_count, 0, number))
    if unlisted := set(draft.heads) - listed:
        raise source.error(
            f"node {min(unlisted)} has edges but no line. Is the file cut short?", number
        )
    draft.labels = numbered(node_count, 0)
    return draft
