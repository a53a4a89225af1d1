"""Matches the rows of a node table to a graph's nodes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from cnp_ray._support.text import counted
from cnp_ray.readers.nodes.labels import Labels, Matches
from cnp_ray.readers.nodes.table import NodeTable
from cnp_ray.readers.tables.delimiters import BLANKS
from cnp_ray.readers.tables.model import text_of


class Match(NamedTuple):
    table: NodeTable
    label: int | None  # the column of labels, if there is one
    rows: Matches  # those that name a node
    nodes: Matches  # the nodes of these rows
    other_rows: Matches
    notes: list[str]


def matched(table: NodeTable, known: Labels, by: int | Matches, keys: Sequence[Any] = ()) -> Match:
    """Match rows to nodes `by` a column of labels, or by the given node of each row.

    A node may have one row at most. A row for another node is refused if its label is nearly that
    of a node without a row, as it would otherwise be lost. `keys` are the rows' labels, if the
    table lacks them.
    """
    label = by if isinstance(by, int) else None
    noun = known.noun
    cells = text_of(keys) if label is None else table.text(label, None)
    found = known.find(cells) if isinstance(by, int) else by
    rows = np.flatnonzero(found >= 0)
    other_rows = np.flatnonzero(found < 0)
    uses = np.bincount(found[rows], minlength=len(known))
    notes = []
    where = "" if label is None else f" in column {table.title(label)}"
    if len(other_rows):
        others = cells.take(other_rows)
        for at, node in known.near_matches(others, np.flatnonzero(uses == 0)):
            raise table.error(
                f"{others[at].as_py()!r} is no {noun}, and {noun} {known.labels[node]!r} "
                "has no row. They differ only in case, spaces or leading zeros: make them agree.",
                other_rows[at],
            )
        if table.delimiter == BLANKS:
            lacking = known.texts.filter(uses == 0)
            is_split = pc.is_in(pc.list_element(pc.split_pattern(lacking, " "), 0), others)
            for name in lacking.filter(is_split)[:1].to_pylist():
                raise table.error(f"blanks set the columns apart, so {name!r} needs quotes.")
        example = next((f", such as {cell[:40]!r}" for cell in others[:99].to_pylist() if cell), "")
        if not len(rows):
            raise table.error(f"no label{where}{example}, is a {noun} such as {known.labels[0]!r}.")
        notes.append(f"passed over {counted(len(other_rows), 'row')} for no {noun}{example}")
    table.check_widths(rows)
    if uses.max(initial=0) > 1:
        node = found[rows][np.argmax(uses[found[rows]] > 1)]
        raise table.error(
            f"{noun} {known.labels[node]!r} is listed twice{where}. Give each {noun} one row, "
            "with the sum if its values add up.",
            np.flatnonzero(found == node)[1],
        )
    return Match(table, label, rows, found[rows], other_rows, notes)
