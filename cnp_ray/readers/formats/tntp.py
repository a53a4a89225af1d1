"""TNTP road networks: `<NAME> value` lines, then `FROM TO ... ;` a link."""

import itertools
import re
from typing import Any

import numpy as np
import pyarrow as pa

from cnp_ray._support.errors import option
from cnp_ray._support.text import counted
from cnp_ray.readers.draft import Draft, typed
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.names import draft_from_names

EXTENSIONS: tuple[str, ...] = ()  # its tables of nodes and flows are called .tntp too

_COLUMNS = ("capacity", "length", "free_flow_time")  # after the two ends


def recognises(source: Source) -> bool:
    return any(
        re.match(r"(?i)<NUMBER OF (NODES|LINKS)>", line) for line in source.head_content()[:9]
    )


def read(source: Source) -> Draft:
    facts: dict[str, tuple[str, int]] = {}
    ends: list[str] = []
    values: dict[str, dict[int, Any]] = {}
    number = 1
    for number, line in source.lines(comments="~#"):
        if fact := re.match(r"<([^>]*)>\s*(\S*)", line):
            facts[fact[1].upper()] = fact[2], number
        elif len(words := line.replace(";", " ").split()) > 1:
            for name, word in zip(_COLUMNS, words[2:], strict=False):
                values.setdefault(name, {})[len(ends) // 2] = typed(word)
            ends += [str(source.integer(word, "a node number", number)) for word in words[:2]]
        elif words:
            raise source.error("a link needs two node numbers.", number)
    word, line_number = facts.get("NUMBER OF LINKS", ("1", 1))
    if len(ends) // 2 < (declared := max(1, source.integer(word, "a count", line_number))):
        raise source.error(f"the file ends after {len(ends) // 2} of {declared} links.", number)
    draft = draft_from_names(*(pa.array(ends[side::2], pa.large_string()) for side in (0, 1)))
    draft.lists_both_ways = draft.weighted = True
    draft.edge_attributes = values
    if "NUMBER OF NODES" in facts:
        draft.add_numbered_nodes(source.node_count(*facts["NUMBER OF NODES"]))
    word, line_number = facts.get("FIRST THRU NODE", ("1", 1))
    first = source.integer(word, "a node number", line_number)
    is_zone = np.array([first > 1 and int(str(label)) < first for label in draft.labels])
    if is_zone.any() and source.options.skip_zones:
        _leave_out(draft, is_zone)
    elif is_zone.any():
        skip = option("skip_zones", True)
        draft.notes.append(f"let paths pass through the zones below node {first} (see {skip})")
    return draft


def _leave_out(draft: Draft, is_zone: Any) -> None:
    tails = np.asarray(draft.tails)
    heads = np.asarray(draft.heads)
    node = np.cumsum(~is_zone) - 1
    is_road = ~is_zone[tails] & ~is_zone[heads]
    draft.tails = node[tails[is_road]]
    draft.heads = node[heads[is_road]]
    roads = np.flatnonzero(is_road).tolist()
    for name, values in draft.edge_attributes.items():
        draft.edge_attributes[name] = {new: values.get(old) for new, old in enumerate(roads)}
    draft.left_out = [str(label) for label in itertools.compress(draft.labels, is_zone)]
    draft.labels = list(itertools.compress(draft.labels, ~is_zone))
    draft.notes.append(f"left out {counted(len(draft.left_out), 'zone')} and their connectors")
