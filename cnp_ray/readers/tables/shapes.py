"""Tables that do not have one edge in each row, under two columns of single names.

Each is rewritten as a table that does, or refused, lest it pass for one.
"""

import re
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import option
from cnp_ray.readers.tables.cells import NO_VALUE, are_numbers, as_mask, is_among
from cnp_ray.readers.tables.headings import Pairing, pairings, words_of
from cnp_ray.readers.tables.model import Table, TableError

# A larger sample has more lines of a timetable in it, but every table pays for the look.
_ROWS_SEEN = 5000
_COLUMNS_SEEN = 40
_INTERACTION = r"^(?P<a>.+?) \({}\) (?P<b>.+)$"
_NEIGHBOURS = re.compile("friend|contact|neighbou?r|partner|nominee|nomination|alter|choice")
_SEQUENCE = re.compile(r"(stop |station )?(sequence|seq|order|position)( (no|number))?")


class Ends(NamedTuple):
    """Edges by their two names, and nodes that are to be there even without an edge."""

    tails: Any
    heads: Any
    note: str
    nodes: Any = None


def of_other_shape(table: Table) -> Ends | None:
    """The edges of a table whose columns are no pair of ends. None if they may be one."""
    if max(pairings(table.names).values(), default=0) == Pairing.BARE:
        return None
    if (ends := _of_interactions(table) or _of_neighbour_columns(table)) is None:
        _refuse_routes(table)
    return ends


def _of_interactions(table: Table) -> Ends | None:
    """Cytoscape's edge table, which has both ends in one cell: `A (kind) B`."""
    names = [name.lower() for name in table.names]
    place = next((names.index(n) for n in ("shared name", "name") if n in names), None)
    if place is None or not re.match(
        _INTERACTION.format(".+"), table.text(place, 1)[0].as_py() or ""
    ):
        return None
    kinds = table.text(names.index("interaction"), None) if "interaction" in names else None
    known = [] if kinds is None else kinds.drop_null().unique()[:100].to_pylist()
    # Names may have brackets of their own.
    kind = "(?:{})".format("|".join(map(re.escape, known))) if known else "[^()]+"
    pattern = re.compile(_INTERACTION.format(kind))
    found = [pattern.match(cell or "") for cell in table.text(place, None).to_pylist()]
    if not all(found):
        if kinds is None:
            return None
        raise TableError(f"column {table.title(place)} lacks `A (kind) B`.", found.index(None))
    tails, heads = (pa.array([m[side] for m in found if m], pa.large_string()) for side in "ab")
    return Ends(tails, heads, f"took both ends of each edge from column {table.title(place)}")


def _of_neighbour_columns(table: Table) -> Ends | None:
    """A row for each node, with its neighbours under headings such as contact1 and contact2."""
    series = defaultdict(list)
    paired = pairings(table.names)
    for place, name in enumerate(table.names[:_COLUMNS_SEEN]):
        if (words := words_of(name))[1:] and words[-1].isdecimal() and words[0] not in "vx":
            series[" ".join(words[:-1])].append(place)
    for stem, places in series.items():
        listed = pa.concat_arrays([table.text(place, _ROWS_SEEN) for place in places])
        listed = listed.filter(~is_among(listed, NO_VALUE)).drop_null()
        are_ends = len(places) == 2 and paired.get((places[0], places[1])) == Pairing.OF_NODES
        if len(places) < 2 or not len(listed) or are_ends:
            continue
        for key in range(places[0]):
            nodes = table.text(key, None)
            is_key = not nodes.null_count and len(nodes.unique()) == len(nodes)
            is_shared = as_mask(pc.is_in(listed, nodes))
            if not _NEIGHBOURS.search(stem):  # numbers may be shared by chance
                is_shared = is_shared & ~as_mask(pc.utf8_is_decimal(listed))
            if is_key and is_shared.mean() > 0.5:
                heads = pa.concat_arrays([table.text(place, None) for place in places])
                is_edge = as_mask(heads.is_valid()) & ~is_among(heads, NO_VALUE)
                tails = pa.concat_arrays([nodes] * len(places))
                titles = ", ".join(map(table.title, places))
                note = f"joined each node in column {table.title(key)} to those in {titles}"
                return Ends(tails.filter(is_edge), heads.filter(is_edge), note, nodes)
    return None


def _refuse_routes(table: Table) -> None:
    """Refuse a table with a row for each stop of each line, numbered along the line."""
    if table.width < 3 or pairings(table.names):
        return
    columns = [table.text(at, _ROWS_SEEN) for at in range(min(table.width, _COLUMNS_SEEN))]
    for place, column in enumerate(columns):
        if column.null_count or not pc.all(pc.match_substring_regex(column, r"^\d{1,9}$")).as_py():
            continue
        steps = np.diff(np.asarray(column.cast(pa.int64())))
        is_headed = _SEQUENCE.fullmatch(" ".join(words_of(table.name(place))))
        if not len(steps) or (steps > 0 if is_headed else steps == 1).mean() < 0.6:
            continue
        others = [other for other in columns if other is not column]
        stays = [as_mask(pc.equal(other[1:], other[:-1])) for other in others]
        has_lines = any((is_same == (steps > 0)).mean() > 0.95 for is_same in stays)
        words = [other for other in others if not are_numbers(other)]
        are_ends = any(
            as_mask(pc.is_in(a, b)).mean() > 0.3 for a in words for b in words if a is not b
        )
        if has_lines and not are_ends and (is_headed or (len(words) > 1 and (steps < 0).any())):
            raise TableError(
                f"this seems to list lines' stops in the order of column {table.title(place)}. "
                "Write a row for each two stops that follow each other, or pass "
                f"{option('columns')} if two columns do hold an edge's nodes.",
                0,
            )
