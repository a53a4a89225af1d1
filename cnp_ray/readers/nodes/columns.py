"""Chooses the column of a node table that holds the labels, and the one that holds the values."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc

from cnp_ray._support.errors import suggestion
from cnp_ray.readers.nodes.headings import Heading, heading_of, is_position, says
from cnp_ray.readers.nodes.labels import Labels, Matches
from cnp_ray.readers.nodes.numbers import is_numeric
from cnp_ray.readers.nodes.table import NodeTable
from cnp_ray.readers.tables.cells import NO_VALUE, is_among

# Cells such as "ca. 800" count as amounts, lest another column be taken only because they are bad.
_LIKE_A_NUMBER = r"^([^\pL\d]*|\pL{1,3}\.? )\d[\d.,' ]*\D{0,8}$"
# Larger samples estimate a column's fit better, but each cell is looked up among the labels.
_LEAST_SAMPLE = 5000
_WIDEST = 60
# The least share of a column's cells that are nodes, or of the nodes that are in it.
_GOOD_FIT = 0.9  # enough by itself
_SOME_FIT = 0.25  # enough under a fitting heading


@dataclass
class _Candidate:
    """What a sample of one column shows."""

    place: int
    heading: Heading
    nodes: Matches
    count: int  # of the distinct nodes that it names
    fit: float
    has_repeats: bool
    has_words: bool
    is_counter: bool

    @property
    def rank(self) -> Heading:
        """Its heading, which says less if the column counts the rows."""
        if self.is_counter and self.heading == Heading.IDENTIFIER:
            return Heading.UNKNOWN
        return self.heading

    @property
    def is_credible(self) -> bool:
        if self.heading >= Heading.IDENTIFIER:
            return self.fit >= _SOME_FIT
        return self.fit >= _GOOD_FIT and self.is_possible

    @property
    def is_possible(self) -> bool:
        """Whether it could hold the labels of a table that has some nodes, and many others."""
        if self.heading >= Heading.THING:
            return self.count > 0
        return self.fit >= _SOME_FIT and not self.has_repeats and self.heading != Heading.AMOUNT


def _candidate(table: NodeTable, place: int, known: Labels) -> _Candidate:
    cells = table.text(place, None)
    step = max(1, len(cells) // max(_LEAST_SAMPLE, 100 * len(cells) // max(1, len(known))))
    sample = cells[::step]
    nodes = known.find(sample)
    count = len(np.unique(nodes[nodes >= 0]))
    distinct = len(sample.drop_null().unique())
    fit = max(count / max(1, distinct), count * step / max(1, len(known)))
    has_words = not all(map(_is_plain, sample.filter(nodes >= 0)[:100].to_pylist()))
    heading = heading_of(table.name(place))
    counts = is_counter(cells)
    if counts and table.names and not table.name(place):
        heading = Heading.ROW_NUMBER
    has_repeats = count < len(nodes[nodes >= 0])
    return _Candidate(place, heading, nodes, count, fit, has_repeats, has_words, counts)


def _is_plain(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+\d.,eE]+", cell)) and is_numeric(cell)


def is_counter(cells: Any) -> bool:
    """Whether a column counts its rows from 0 or 1, perhaps above a last row of totals."""
    top = cells[:100].to_pylist()
    top = top[:-1] if top[2:] and not (top[-1] or "").isdecimal() else top
    return len(top) > 1 and any(top == [str(n + i) for i in range(len(top))] for n in (0, 1))


def label_column(table: NodeTable, known: Labels, places: list[int], is_pair: bool = False) -> int:
    """Which of these columns holds the labels. With `is_pair`, the other of two holds values.

    Words name nodes beyond doubt, but small numbers also do so by chance. Among columns of numbers,
    the headings decide.
    """
    columns = [_candidate(table, place, known) for place in places[:_WIDEST]]
    most = max((c.count for c in columns if not c.is_counter), default=0)
    best = [column for column in columns if column.has_words and column.count >= most]
    if not best and is_pair and columns[1].heading < Heading.IDENTIFIER:
        is_second = 2 * columns[0].count < columns[1].count and columns[1].is_credible
        return places[1] if is_second else places[0]
    best = best or [column for column in columns if column.is_credible]
    if not best:
        return max(columns, key=lambda c: (c.rank >= Heading.IDENTIFIER, c.rank, c.count)).place
    if all(c.is_counter and c.rank <= Heading.UNKNOWN for c in best):  # it fits any numbered graph
        best += [c for c in columns if c.is_possible and not c.is_credible]
    first, *rivals = sorted(best, key=lambda column: (-column.rank, -column.count))
    for rival in rivals:
        differs = (first.nodes != rival.nodes) & (rival.nodes >= 0)
        # Unnamed row numbers may well be the labels, as a data frame's index often is.
        is_open = not (first.is_credible or first.rank > Heading.UNKNOWN or table.name(rival.place))
        if (rival.rank == first.rank or is_open) and differs.any():
            titles = table.titles(sorted([first.place, rival.place]))
            raise table.error(f"the columns {titles} could each name the nodes. Head one `node`.")
    return first.place


def asked_column(table: NodeTable, asked: str) -> int:
    """The column that the user gave, by its heading or by its number from 1."""
    names = [name.lower() for name in table.names]
    if asked.lower() in names:
        return names.index(asked.lower())
    if asked.isdecimal() and len(asked) < 9 and 1 <= int(asked) <= table.width:
        return int(asked) - 1
    if (place := headed_column(table, asked)) is not None:
        return place
    hint = suggestion(asked, table.names)
    columns = table.titles(range(table.width))
    raise table.error(f"there is no column {asked!r}.{hint} The columns are {columns}.")


def headed_column(table: NodeTable, word: str) -> int | None:
    """The one column whose heading is this word."""
    places = [place for place, name in enumerate(table.names) if says(name, word)]
    return places[0] if len(places) == 1 else None


def value_column(table: NodeTable, label: int, rows: Any, role: str) -> int:
    """The only column that has amounts in these rows, as opposed to codes or positions."""
    others = [place for place in range(table.width) if place != label]
    if others[0] == 0 and (table.width > 2 or heading_of(table.name(0)) == Heading.ROW_NUMBER):
        is_index = bool(table.names) and not table.name(0)
        if is_index or is_counter(table.text(0, None)):
            others = others[1:]
    if not others:
        raise table.error(f"there is no column of {role}s beside the labels and row numbers.")
    amounts = []
    for place in others:
        name = table.name(place)
        cells = table.text(place, None)
        is_code = heading_of(name) not in (Heading.AMOUNT, Heading.UNKNOWN) or is_position(name)
        sample = cells.take(rows[:1000])
        sample = sample.filter(~is_among(sample, NO_VALUE)).drop_null()
        is_like = any(map(is_numeric, sample[:20].to_pylist()))
        is_like |= bool(pc.any(pc.match_substring_regex(sample, _LIKE_A_NUMBER)).as_py())
        if is_like and not is_code:
            amounts.append(place)
    if len(choice := amounts or others) != 1:
        raise table.error(
            f"the {role}s could be in the columns {table.titles(choice)}. Pick one as FILE:COLUMN."
        )
    return choice[0]
