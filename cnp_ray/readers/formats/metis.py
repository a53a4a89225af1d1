"""METIS: `N M [fmt [ncon]]`, then line i lists node i's neighbours. A blank line is a node too."""

import itertools
import re

from cnp_ray._support.errors import InputError, option
from cnp_ray.readers.draft import Draft, numbered
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("graph", "metis", "chaco")


def recognises(source: Source) -> bool:
    """Whether the counts and all lists agree. Any less could be an edge list."""
    header = re.fullmatch(r"(\d{1,9})\s+\d+(\s+\d+){0,2}", "".join(source.head_content()[:1]))
    if not header or not 0 < int(header[1]) <= source.data.count(b"\n") + 1:
        return False
    if source.data.rstrip().count(b"\n") > int(header[1]) + source.data.count(b"%"):
        return False
    try:
        draft = read(source)
    except InputError:
        return False
    arcs = set(zip(draft.tails, draft.heads, strict=True))
    return bool(arcs) and all(tail != head and (head, tail) in arcs for tail, head in arcs)


def read(source: Source) -> Draft:
    lines = itertools.dropwhile(lambda item: not item[1], source.lines("%#", keep_blank=True))
    number, header = next(lines, (1, ""))
    words = header.split()
    if not 2 <= len(words) <= 4 or (len(words) > 2 and not re.fullmatch("[01]{1,3}", words[2])):
        raise source.error("expected the METIS header `NODES EDGES [FORMAT]`.", number)
    node_count = source.node_count(words[0], number)
    declared = source.integer(words[1], "the number of edges", number)
    has_size, has_node_weights, has_edge_weights = map(int, "".join(words[2:3]).zfill(3))
    weight_count = source.integer(words[3], "a count", number) if len(words) == 4 else 1
    skipped = has_size + has_node_weights * weight_count
    draft = Draft(lists_both_ways=True, weighted=bool(has_edge_weights))
    for node, (number, line) in enumerate(lines):
        if line and node >= node_count:
            raise source.error(
                f"there are more lines than the {node_count} nodes of the METIS header; blank "
                f"lines count as nodes. For an edge list, pass {option('format', 'edges')}.",
                number,
            )
        for word in line.split()[skipped :: 1 + has_edge_weights]:
            draft.add_edge(node, source.node(word, node_count, 1, number))
    if len(draft.tails) != 2 * declared:
        raise source.error(
            f"the METIS header's {declared} edges need {2 * declared} neighbours, but "
            f"{len(draft.tails)} are listed. For an edge list, pass {option('format', 'edges')}.",
            number,
        )
    if sum(draft.tails) != sum(draft.heads):
        raise source.error(
            "the neighbour lists do not match. Is a blank line extra or missing?", number
        )
    draft.labels = numbered(node_count, 1)
    return draft
