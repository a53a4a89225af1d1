"""Joins further tables of edges to a graph, such as a grid's transformers to its lines."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import counted
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.nodes.labels import Labels
from cnp_ray.readers.options import ReadOptions
from cnp_ray.readers.places import place_of
from cnp_ray.readers.tables.model import UnknownColumn, text_of

Read = Callable[[Any, None, ReadOptions], tuple[Draft, Any]]


def add_edges_of(draft: Draft, given: Any, options: ReadOptions, read: Read) -> None:
    """Add the edges of FILE, FILE:PART or a Python object. `options` are those of the graph."""
    options = replace(options, sheet=None, member=None, skip_zones=False)
    origin = "a table"
    if isinstance(given, str | os.PathLike):
        place = place_of(given)
        origin = str(given)
        given = place.path
        part = place.part or place.column
        options = replace(options, sheet=part, member=part)
    try:
        other = read(given, None, options)[0]
    except InputError as error:
        if not isinstance(error.__cause__, UnknownColumn):
            raise
        other = read(given, None, replace(options, columns=None))[0]  # those were the graph's
    draft.notes.append(_merge(draft, other, origin))


def _merge(draft: Draft, other: Draft, origin: str) -> str:
    """Add the other draft to the first, and return what to tell the user."""
    known = Labels(draft.labels)
    cells = text_of(other.labels, keeps_missing=True)
    nodes = known.find(cells)
    new = np.flatnonzero(nodes < 0)
    nodes[new] = len(known) + np.arange(len(new))
    notes = [f"{counted(len(new), 'new node')}", *other.notes]
    for at, node in known.near_matches(cells.take(new), np.arange(len(known))):
        notes.append(f"kept {other.labels[new[at]]!r} apart from {known.labels[node]!r}")
        break
    if len(new) == len(nodes):
        notes.append("this may be misread: it has no node in common with the graph")

    draft.labels = [*draft.labels, *(other.labels[at] for at in new.tolist())]
    for name, values in other.attributes.items():
        moved = {int(nodes[node]): value for node, value in values.items()}
        draft.attributes[name] = {**moved, **draft.attributes.get(name, {})}
    for name, values in other.edge_attributes.items():
        moved = {len(draft.tails) + edge: value for edge, value in values.items()}
        draft.edge_attributes[name] = {**draft.edge_attributes.get(name, {}), **moved}
    draft.edge_ids |= {len(draft.tails) + edge: edge_id for edge, edge_id in other.edge_ids.items()}
    draft.undirected_edges = np.append(_undirected(draft), len(draft.tails) + _undirected(other))
    draft.tails = np.concatenate([draft.tails, nodes[np.asarray(other.tails)]])
    draft.heads = np.concatenate([draft.heads, nodes[np.asarray(other.heads)]])
    draft.directed = draft.directed or other.directed
    draft.weighted = draft.weighted or other.weighted
    return f"added {counted(len(other.tails), 'edge')} from {origin} ({'; '.join(notes)})"


def _undirected(draft: Draft) -> Any:
    return np.asarray(draft.undirected_edges if draft.directed else range(len(draft.tails)), int)
