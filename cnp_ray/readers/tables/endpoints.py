"""Chooses the two columns that hold an edge's nodes, by weighing every pair."""

import itertools
import math
import re
from collections.abc import Sequence

import numpy as np

from cnp_ray._support.errors import option, suggestion
from cnp_ray.readers.tables import headings
from cnp_ray.readers.tables.evidence import Pair
from cnp_ray.readers.tables.headings import Pairing
from cnp_ray.readers.tables.model import Table, TableError, UnknownColumn
from cnp_ray.readers.tables.profiles import Profile, profiles

Places = tuple[int, int]
Points = dict[Places, float]

# Points are about the logarithm of the odds, as are those in `evidence`.
PAIRING_POINTS = {Pairing.HINTED: 13, Pairing.QUALIFIED: 16, Pairing.OF_NODES: 21, Pairing.BARE: 26}
MEASURE_POINTS = -8  # for each column that is called like one
FIRST_POINTS = 3.0  # for the first two columns
ADJACENT_POINTS = 1.5
FEW_ROWS_POINTS = 7  # more for the first pair, as four rows of numbers show little
NO_PAIR_POINTS = -4  # for the table being none of edges
CLEAR_LEAD = 2.5  # a higher one refuses more tables, and a lower one misreads more
ADVICE_LEAD = 5  # without the points for position

_OUT_OF_REACH = 8  # pairs so far behind add nothing to the odds, and are slow to compare
# A larger sample shows more repeated names, but each pair of columns takes longer to weigh.
_SAMPLE_ROWS = 50_000
_SAMPLE_CELLS = 500_000
_WIDEST = 40


def choose_endpoints(table: Table, asked: Sequence[str] | None) -> Places:
    """The places of the two endpoint columns: those `asked` for, or else a clear winner."""
    if asked:
        return _asked(table, asked)
    paired = headings.pairings(table.names)
    columns = _candidates(table, paired)
    if len(columns) < 2:
        return 0, 1
    pairs = {
        (a, b): Pair(columns[a], columns[b]) for a, b in itertools.combinations(sorted(columns), 2)
    }
    headers = {places: _header_points(table, paired, places) for places in pairs}
    evidence = {places: pair.points() + headers[places] for places, pair in pairs.items()}
    first = _first_pair(table, pairs)
    first_points = FIRST_POINTS
    if not paired and all(column.numbers is not None for column in columns.values()):
        first_points += FEW_ROWS_POINTS * min(1, 4 / len(pairs[first].a.codes)) ** 4
    scores = {
        (a, b): points + first_points * ((a, b) == first) + ADJACENT_POINTS * (b == a + 1)
        for (a, b), points in evidence.items()
    }
    best = _winner(pairs, scores, headers, CLEAR_LEAD) if len(pairs) > 1 else first
    if best is None:
        raise TableError(_doubt(table, _winner(pairs, evidence, headers, ADVICE_LEAD)), 0)
    if best[::-1] in paired:
        return best[::-1]
    if best not in paired:
        _check_names_nodes(table, best, pairs[best])
    return best


def _candidates(table: Table, paired: dict[Places, Pairing]) -> dict[int, Profile]:
    named = list(itertools.chain(*sorted(paired, key=lambda places: -paired[places])))
    places = sorted({*range(min(table.width, _WIDEST)), *named[:_WIDEST]})
    rows = min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(places))
    found = zip(places, profiles([table.text(place, rows) for place in places]), strict=True)
    return {place: column for place, column in found if len(column.names) or place in named}


def _first_pair(table: Table, pairs: dict[Places, Pair]) -> Places:
    """The first two columns, not counting the unnamed row numbers that pandas and R write."""
    is_numbered = bool(table.names) and not table.name(0)
    return next((places for places in pairs if places[0] >= is_numbered), min(pairs))


def _header_points(table: Table, paired: dict[Places, Pairing], places: Places) -> float:
    pairing = paired.get(places)
    # In `drug,target,source`, the source is a reference and not a node.
    if pairing is None and places[::-1] in paired:
        pairing = Pairing.HINTED
    measures = sum(headings.names_a_measure(table.name(place)) for place in places)
    return (PAIRING_POINTS[pairing] if pairing else 0) + MEASURE_POINTS * measures


def _winner(
    pairs: dict[Places, Pair], scores: Points, headers: Points, lead: float
) -> Places | None:
    """The pair whose odds beat those of all its rivals together by `lead`, if there is one.

    A pair that holds the same edges under other names, or the classes of their nodes, is no rival.
    """
    best = max(scores, key=lambda places: scores[places])
    top = scores[best]
    close = [places for places, score in scores.items() if score > top - lead - _OUT_OF_REACH]
    if pairs[best].shared_part:  # of ids, names and classes, those that merge no nodes
        best = max(
            (places for places in close if pairs[places].explains(pairs[best])),
            key=lambda places: (headers[places], pairs[places].name_count),
        )
    rivals = [scores[p] for p in close if p != best and not pairs[best].explains(pairs[p])]
    odds = sum(math.exp(score - top) for score in [NO_PAIR_POINTS, *rivals])
    return best if odds < math.exp(-lead) else None


def _check_names_nodes(table: Table, places: Places, pair: Pair) -> None:
    """Refuse a best pair that is really a node beside its weight or its label."""
    if pair.shared_part:
        return
    amounts = [
        place
        for place, column in zip(places, (pair.a, pair.b), strict=True)
        if column.has_fractions
        or (column.numbers is not None and headings.names_a_measure(table.name(place)))
    ]
    titles = [table.name(place).lower() for place in places]
    if len(amounts) == 1:
        cause = (
            f"column {table.title(amounts[0])} holds amounts, so an edge's other node is missing"
        )
    elif titles[0] == "id" and titles[1] in ("label", "name"):
        cause = "this is a table of nodes, and not of edges"
    else:
        return
    raise TableError(f"{cause}. {_shown(table)} If two do hold nodes, pass {option('columns')}.", 0)


def _doubt(table: Table, likeliest: Places | None) -> str:
    advice = f"Name the two with {option('columns')}."
    if likeliest:
        names = [table.name(place) for place in likeliest]
        if not all(re.fullmatch(r"\w+", name) and table.names.count(name) == 1 for name in names):
            names = [str(place + 1) for place in likeliest]
        advice = f"Name the two, most likely with {option('columns', ','.join(names))}."
    return f"cannot tell which columns hold an edge's nodes. {_shown(table)} {advice}"


def _shown(table: Table) -> str:
    def shown(place: int) -> str:
        name = f" {table.title(place)}" if table.name(place) else ""
        return f"{place + 1}{name}: {(table.text(place, 1)[0].as_py() or '')[:30]!r}"

    columns = list(map(shown, range(min(table.width, _WIDEST))))
    if table.width > _WIDEST:
        columns.append("...")
    return f"The columns and their first values are {', '.join(columns)}."


def _asked(table: Table, asked: Sequence[str]) -> Places:
    """The places of the columns that the user gave, by name in any case or by number from 1."""
    names = [name.lstrip("#% ").lower() for name in table.names]
    wanted = [word.lstrip("#% ").lower() for word in asked]
    places = []
    for word, given in zip(wanted, asked, strict=True):
        is_place = word.isdecimal() and len(word) < 9 and 1 <= int(word) <= table.width
        if word in names and not (is_place and np.isin(wanted, names, invert=True).any()):
            places.append(names.index(word))
        elif is_place:
            places.append(int(word) - 1)
        else:
            known = ", ".join(table.names[:_WIDEST]) or f"1 to {table.width}"
            hint = suggestion(given, table.names)
            raise UnknownColumn(f"there is no column {given!r}; the columns are {known}.{hint}", 0)
    if places[0] == places[1]:
        raise TableError(f"{option('columns')} names column {table.title(places[0])} twice.")
    return places[0], places[1]
