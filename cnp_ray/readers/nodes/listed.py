"""Finds the labels in a list of nodes: one or several on each line, or a column of a table."""

import csv
import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from cnp_ray._support.progress import Notify
from cnp_ray._support.text import counted
from cnp_ray.readers.formats import parquet
from cnp_ray.readers.nodes import columns, files
from cnp_ray.readers.nodes.labels import Labels, has_digit
from cnp_ray.readers.nodes.marks import RANK, WORTH
from cnp_ray.readers.nodes.table import NodeTable
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.cells import NO_VALUE, as_mask, is_among
from cnp_ray.readers.yes_no import truth

FACT = re.compile(r"#\s*(\w+)\s*:\s*(.*)")


def listed_cells(source: Source, column: str | None, known: Labels, notify: Notify) -> list[str]:
    """The cells of a file that are meant as labels. `column` is theirs, if the user named it."""
    if parquet.recognises(source) or files.is_json(source):
        return _in_table(files.table_of(source, known), column, known, notify)
    numbered = [(number, line) for number, line in source.lines() if not line.startswith("```")]
    lines = [line for _, line in numbered]
    is_node = (known.find(lines) >= 0).tolist()
    listed = [
        (line, is_label)
        for line, is_label in zip(lines, is_node, strict=True)
        if is_label or line[0] != "#"
    ]
    if all(is_label for _, is_label in listed) and not column:
        return [line for line, _ in listed]
    if len(listed) == 1 and re.fullmatch(r'(?i)"?(node|id)"?([,;\t].*)?', listed[0][0]):
        return []
    table = files.table_of(source, known, [column] if column else [RANK, WORTH])
    if column or _is_table(table, known):
        return _in_table(table, column, known, notify)
    rest = []
    for number, line in numbered:
        if number >= table.lines[0] or line[0] == "#" or has_digit(line) or known.meant_by(line):
            rest.append(line)
        else:
            notify(f"{table.origin}: took {line[:40]!r} for a heading.")
    return split_lines([line for line in rest if not FACT.fullmatch(line)], known)


def _label_column(table: NodeTable, column: str | None, known: Labels) -> int:
    """Row numbers would pass for nodes, so they are left out of the choice."""
    if column:
        return columns.asked_column(table, column)
    places = list(range(table.width))
    is_index = table.width > 1 and not table.name(0)
    # pandas heads a Series `0`, and keeps its row numbers when rows are picked from it.
    if is_index and (columns.is_counter(table.text(0, None)) or table.names == ["", "0"]):
        places.remove(0)
    return columns.label_column(table, known, places)


def _in_table(table: NodeTable, column: str | None, known: Labels, notify: Notify) -> list[str]:
    label = _label_column(table, column, known)
    cells = table.text(label, None)
    is_meant = as_mask(cells.is_valid()) & (~is_among(cells, NO_VALUE) | (known.find(cells) >= 0))
    rows, used = meant_rows(table, [label], is_meant)
    told = f"took the labels from column {table.title(label)}{used}"
    notify(f"{table.origin}: {told}: {counted(len(rows), 'node')}.")
    return cells.take(rows).to_pylist()


def meant_rows(table: NodeTable, labels: Sequence[int], is_meant: Any) -> tuple[Any, str]:
    """Those of the flagged rows that any column `protect` picks, in the order of any `rank`.

    Also returns the words that tell the user of such a choice. `labels` are columns to pass over.
    """
    used = ""
    for place, name in enumerate(table.names):
        if place in labels or not name.lower().startswith("protect"):
            continue
        flags = table.text(place, None).fill_null("")
        says_yes = {word: truth(word) for word in flags.unique().to_pylist()}
        if None not in says_yes.values():
            is_meant = is_meant & is_among(flags, [word for word in says_yes if says_yes[word]])
            used += f" where {table.title(place)} says yes"
    rows = np.flatnonzero(is_meant)
    if (order := columns.headed_column(table, RANK)) is not None:
        ranks = table.text(order, None).take(rows).fill_null("").to_pylist()
        if all(rank.isdecimal() and len(rank) < 19 for rank in ranks):
            rows = rows[np.argsort(list(map(int, ranks)), kind="stable")]
    return rows, used


def _is_table(table: NodeTable, known: Labels) -> bool:
    """Whether the rows have one label each beside other cells, as opposed to only labels."""
    if table.width == 1 or len(table.names) > 1:
        return table.width > 1
    if len(table.lines) < 2 or np.ptp(table.widths):
        return False
    with_nodes = [(known.find(table.text(at, 1000)) >= 0).any() for at in range(table.width)]
    return sum(with_nodes) == 1 or (table.width == 2 and columns.is_counter(table.text(0, None)))


def split_lines(lines: list[str], known: Labels) -> list[str]:
    """The labels on these lines, without comments. Each line is split so that most are nodes."""

    def ways(line: str) -> list[list[str]]:
        quoted = next(csv.reader([line[:100_000]])) if '"' in line else []
        splits = [[line], quoted, re.split("[,;\t]", line), line.split()]
        return [words for cells in splits if (words := list(filter(None, map(str.strip, cells))))]

    choices = list(map(ways, lines))
    words = list({word for choice in choices for way in choice for word in way})
    nodes = set(itertools.compress(words, known.find(words) >= 0))
    return [
        word
        for line, choice in zip(lines, choices, strict=True)
        if line in nodes or line[0] != "#"
        for word in max(choice, key=lambda way: sum(word in nodes for word in way) / len(way))
    ]
