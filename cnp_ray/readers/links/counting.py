"""Decides which entries of a file are links of their own, and which are the two ways of one.

Each entry is a link, so parallel ones count singly. An entry from b to a is the way back of one
from a to b, unless the file shows that it lists each link once: by its format, or by giving every
entry an id while most have no way back.
"""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from cnp_ray._support.text import counted
from cnp_ray.graph.attributes import Attributes, LazyValues
from cnp_ray.graph.link_names import Indices, LinkNames, pair_keys
from cnp_ray.graph.model import GivenEdges, Network
from cnp_ray.graph.subdivision import LinkElements
from cnp_ray.readers.tables.headings import words_of

_THINGS = "link|edge|pipe|line|branch|segment|arc|circuit|cable|road"
# Headings of a column of ids, the likeliest first.
_ID_HEADINGS = [
    re.compile(f"({_THINGS}) ?(id|no|nr|number|code)|id"),
    re.compile(f"{_THINGS}|(({_THINGS}) ?)?(name|label)"),
]


def id_rank(heading: str) -> int | None:
    """How likely a heading is that of the links' ids: 0 is likeliest. None if it is no such."""
    words = " ".join(words_of(heading))
    return next(
        (rank for rank, pattern in enumerate(_ID_HEADINGS) if pattern.fullmatch(words)), None
    )


def links_of(network: Network) -> LinkElements:
    """The links of a network. Their notice says how they were counted."""
    given = network.given_edges
    entries = np.flatnonzero(given.tails != given.heads)
    namings = _namings(given)
    there, back = _opposite_entries(given, entries)
    notes = []
    if len(back):
        pairs = f"{counted(len(back), 'pair')} of opposite entries"
        if reason := _why_listed_once(given, namings, entries, len(back)):
            notes.append(f"kept {pairs} apart, as {reason}")
            there = back = entries[:0]
        else:
            notes.append(f"took {pairs} for one link each")

    kept = np.setdiff1d(entries, back, assume_unique=True)
    link_of_edge = np.full(len(given.tails), -1)
    link_of_edge[kept] = np.arange(len(kept))
    link_of_edge[back] = link_of_edge[there]
    links = LinkNames(network, np.column_stack([given.tails[kept], given.heads[kept]]))
    if origin := next((origin for origin, ids in namings.items() if _are_ids(ids, kept)), None):
        ids = namings[origin]
        others = {ids[entry]: int(link_of_edge[entry]) for entry in back.tolist() if ids[entry]}
        links = LinkNames(network, links.ends, [ids[entry] for entry in kept.tolist()], others)
        notes.append(f"took their ids from {origin}")
    elif namings:
        notes.append(f"named them by their ends, as {next(iter(namings))} has gaps or repeats")

    parallel = int(np.count_nonzero(links.parallel_numbers))
    found = f"found {counted(len(links), 'link')}, "
    found += f"of which {parallel:,} are parallel and count singly" if parallel else "none parallel"
    attributes = given.attributes
    values = {name: LazyValues(partial(_by_link, attributes, name, kept)) for name in attributes}
    return LinkElements(
        links,
        notice=f"{'; '.join([*given.notes, found, *notes])}.",
        attributes=Attributes(len(kept), values, {}),
        link_of_edge=link_of_edge,
    )


def _why_listed_once(
    given: GivenEdges, namings: dict[str, list[str]], entries: Indices, pair_count: int
) -> str | None:
    """What shows that opposite entries are parallel links, if anything does."""
    if given.lists_once:
        return "the format lists each link once"
    may_be_apart = not (given.directed or given.lists_both_ways) and 4 * pair_count <= len(entries)
    if may_be_apart and any(_are_ids(ids, entries) for ids in namings.values()):
        return "all entries have ids and most have no way back"
    return None


def _opposite_entries(given: GivenEdges, entries: Indices) -> tuple[Indices, Indices]:
    """The entries that have a later opposite, and those opposites.

    The nth entry from a to b goes with the nth from b to a.
    """
    tails = given.tails[entries]
    heads = given.heads[entries]
    keys = pair_keys(tails, heads) << 1 | (tails > heads)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    opposite = np.searchsorted(keys, keys + 1) + np.arange(len(keys)) - np.searchsorted(keys, keys)
    has_one = (keys % 2 == 0) & (opposite < np.searchsorted(keys, keys + 1, "right"))
    pair = entries[order[has_one]], entries[order[opposite[has_one]]]
    return np.minimum(*pair), np.maximum(*pair)


def _namings(given: GivenEdges) -> dict[str, list[str]]:
    """The lists that may be the entries' ids, the likeliest first, by where they come from."""
    ranks = {name: rank for name in given.attributes if (rank := id_rank(name)) is not None}
    names = sorted(ranks, key=ranks.__getitem__)
    found = {repr(name): list(map(_as_id, given.attributes[name])) for name in names}
    if given.ids:
        found["the edges' own `id`"] = [given.ids.get(e, "") for e in range(len(given.tails))]
    return found


def _as_id(value: Any) -> str:
    if isinstance(value, float):  # a gap turns a data frame's whole numbers into floats
        return str(int(value)) if value.is_integer() else ""
    return "" if value is None else str(value)


def _are_ids(ids: list[str], entries: Indices) -> bool:
    return len({ids[entry] for entry in entries.tolist()} - {""}) == len(entries) > 0


def _by_link(attributes: Mapping[str, list[Any]], name: str, entries: Indices) -> dict[int, Any]:
    values = attributes[name]
    return {link: values[entry] for link, entry in enumerate(entries.tolist())}
