"""Adds what a table of nodes says to a graph: attributes, names to show, and isolated nodes."""

import os
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.text import counted
from cnp_ray.graph.attributes import LazyValues
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.nodes import columns, files
from cnp_ray.readers.nodes.headings import Heading, heading_of
from cnp_ray.readers.nodes.labels import Labels
from cnp_ray.readers.nodes.matching import matched
from cnp_ray.readers.nodes.numbers import BadValue, read_numbers
from cnp_ray.readers.nodes.table import NodeTable
from cnp_ray.readers.places import Place, place_of
from cnp_ray.readers.tables.cells import NO_VALUE, TOTALS, are_numbers, as_mask, is_among
from cnp_ray.readers.tables.headings import words_of


def add_node_table(draft: Draft, given: Any, encoding: str | None) -> None:
    """Join a file or a data frame, which the user gave as `nodes`, to the draft."""
    known = Labels(draft.labels)
    asked = None
    if isinstance(given, str | os.PathLike):
        given = place_of(given)
    if isinstance(given, Place):
        source, asked = files.opened(given, encoding)
        table = files.table_of(source, known, [asked] if asked else [])
    elif hasattr(given, "columns"):
        table = files.table_of_frame(given, "the table of nodes")
    else:
        raise InputError(f"{option('nodes')} must be a file or a data frame, not {given!r:.60}.")
    join(draft, table, known, asked)


def join(draft: Draft, table: NodeTable, known: Labels, asked: str | None = None) -> None:
    """Join a table to the draft, whose labels are `known`. It stays as it is after an error."""
    places = list(range(table.width))
    label = columns.asked_column(table, asked) if asked else None
    label = columns.label_column(table, known, places) if label is None else label
    match = matched(table, known, label)
    cells = table.text(label, None)
    others = cells.take(match.other_rows)
    is_new = as_mask(others.is_valid()) & ~is_among(others, [*NO_VALUE, *draft.left_out])
    is_new &= ~is_among(pc.utf8_lower(others), TOTALS)
    if table.widths is not None and table.width > 1:
        is_new &= (table.widths[match.other_rows] > 1) | ~as_mask(pc.match_substring(others, " "))
    new_rows = match.other_rows[is_new]
    new = others.filter(is_new).to_pylist()
    table.check_widths(new_rows)
    if len(new) > len(set(new)):
        matched(table, Labels([*draft.labels, *dict.fromkeys(new)]), label)  # names the first
    rows = np.concatenate([match.rows, new_rows])
    nodes = np.concatenate([match.nodes, len(known) + np.arange(len(new))])

    used = _add_attributes(draft, table, label, rows, nodes)
    is_numbered = all(type(known_label) is int for known_label in draft.labels[:100])
    added = [int(text) if is_numbered and text.isdecimal() else text for text in new]
    draft.labels = [*draft.labels, *added]

    found = (
        f"found {counted(len(match.rows), 'node')} by column {table.title(label)} of {table.origin}"
    )
    if used:
        found += f", with the attributes {', '.join(list(used)[:12])}"
    notes = [found]
    if (shown := _column_of_names(table, list(used.values()))) is not None:
        row_of = np.full(len(draft.labels), -1)
        row_of[nodes] = rows
        draft.names = table.text(shown, None).take(pa.array(row_of, mask=row_of < 0)).to_pylist()
        notes.append(f"took the names to show from column {table.title(shown)}")
    if new:
        notes.append(f"added {counted(len(new), 'isolated node')} from it, such as {new[0]!r}")
    if lacking := len(known) - len(match.rows):
        notes.append(f"found no row for {counted(lacking, 'node')}")
    draft.notes += notes + table.notes


def _add_attributes(
    draft: Draft, table: NodeTable, label: int, rows: Any, nodes: Any
) -> dict[str, int]:
    """Give the nodes the other cells of their rows. Returns each new attribute's column."""
    used = {}
    for place, name in enumerate(_attribute_names(table, label)):
        if place == label or not name or name in used:
            continue
        used[name] = place
        cells = table.text(place, None).take(rows)
        values: Any = LazyValues(partial(_by_node, nodes, cells, table.delimiter_at(place)))
        earlier = draft.attributes.get(name)
        draft.attributes[name] = {**earlier, **values} if earlier else values
    return used


def _attribute_names(table: NodeTable, label: int) -> Sequence[str]:
    """The headings. Without any, two numbers after each label are a position, as in TNTP."""
    if table.names:
        return table.names
    if (label, table.width) == (0, 3) and all(are_numbers(table.text(at, None)) for at in (1, 2)):
        return ["", "x", "y"]
    return [f"column {place + 1}" for place in range(table.width)]


def _by_node(nodes: Any, cells: Any, delimiter: str | None) -> dict[int, Any]:
    pairs = zip(nodes.tolist(), _typed(cells, delimiter), strict=True)
    return {node: value for node, value in pairs if value is not None}


def _typed(cells: Any, delimiter: str | None) -> list[Any]:
    """A column as numbers if it holds only these, and else as text. A code like 007 is text."""
    if not pc.any(pc.match_substring_regex(cells, r"^0\d")).as_py():
        try:
            texts = read_numbers(cells, delimiter).texts.to_pylist()
            kind = float if any("." in text for text in texts if text) else int
            return [text and kind(text) for text in texts]
        except BadValue:
            pass
    return [cell or None for cell in cells.to_pylist()]


def _column_of_names(table: NodeTable, places: list[int]) -> int | None:
    """The column that is headed like `label`, `stop_name` or `station`, and holds words."""

    def rank(place: int) -> int:
        words = words_of(table.name(place))
        cells = table.text(place, 100).drop_null().to_pylist()
        if not any(re.search(r"[^\W\d]", c) for c in cells):
            return 0
        if heading_of(table.name(place)) < Heading.IDENTIFIER:
            return 0
        if words[-1] == "label":
            return 3
        if words[-1] == "name":
            return 2
        return int(len(words) == 1 and len(set(cells)) == len(cells))

    return max(filter(rank, places), key=rank, default=None)
