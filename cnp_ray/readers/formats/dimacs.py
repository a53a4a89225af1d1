"""DIMACS: `p edge N M`, then `e U V` or `a U V W` lines, from 1."""

import re

from cnp_ray.readers.draft import Draft, numbered
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("col", "clq", "dimacs", "gr")


def recognises(source: Source) -> bool:
    first = "".join(source.head_content(comments="cC#%")[:1])
    return bool(re.fullmatch(r"(?i)p\s+[a-z]+\s+\d+\s+\d+", first))


def read(source: Source) -> Draft:
    lines = source.lines(comments="cC#%")
    number, problem = next(lines, (1, ""))
    words = problem.lower().split()
    if len(words) != 4 or words[0] != "p" or words[1] == "cnf":
        raise source.error("expected the DIMACS line `p edge NODES EDGES`.", number)
    node_count = source.node_count(words[2], number)
    declared = source.integer(words[3], "the number of edges", number)
    draft = Draft()
    for number, line in lines:
        words = line.lower().split()
        kind = "e" if words[0].isdigit() else words.pop(0)  # PACE files leave the e out
        if kind in ("n", "v", "d", "x"):  # node weights and geometry
            continue
        if kind not in ("e", "a") or len(words) < 2:
            raise source.error("expected an edge, as in `e 1 2`.", number)
        draft.add_edge(*(source.node(word, node_count, 1, number) for word in words[:2]))
        draft.directed |= kind == "a"
        draft.weighted |= len(words) > 2
    # Some published files count each edge twice.
    if len(draft.tails) < declared != 2 * len(draft.tails):
        raise source.error(f"the file ends after {len(draft.tails)} of {declared} edges.", number)
    draft.labels = numbered(node_count, 1)
    return draft
