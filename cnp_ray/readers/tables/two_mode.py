"""Tells an oblong matrix, such as of people and the events that they went to, from edges."""

import pyarrow.compute as pc

from cnp_ray.readers.tables.cells import (
    NUMBER,
    ONES,
    SAMPLE_ROWS,
    ZEROS,
    are_numbers,
    as_mask,
    is_among,
)
from cnp_ray.readers.tables.headings import Pairing, pairings
from cnp_ray.readers.tables.model import Table

_COLUMNS_SEEN = 40  # no table of edges has so many columns of marks
_LEAST_ZEROS = 0.2  # in a column of counts. With fewer, it may hold numbered nodes


def is_two_mode_matrix(table: Table) -> bool:
    """Whether each column after the labels has only marks, or counts of which many are 0."""
    pairing = max(pairings(table.names).values(), default=0)
    if table.width < 3 or pairing > Pairing.HINTED:
        return False
    columns = [
        table.text(at, SAMPLE_ROWS).fill_null("") for at in range(table.width)[:_COLUMNS_SEEN]
    ]
    side, *entries = [column for column in columns if not is_among(column, [""]).all()] or columns
    is_mark = [is_among(column, ZEROS + ONES) for column in entries]
    is_sparse = [
        marks.all()
        or (
            not pairing
            and is_among(column, ZEROS).mean() >= _LEAST_ZEROS
            and (marks | as_mask(pc.match_substring_regex(column, f"^{NUMBER}$"))).all()
        )
        for column, marks in zip(entries, is_mark, strict=True)
    ]
    varying = sum(len(column.unique()) > 1 for column in entries)
    has_labels = len(side.unique()) == len(side) or is_among(side, ZEROS + ONES).all()
    may_be_tree = len(entries) == 2 and not table.names and are_numbers(side)
    return len(side) > 2 and all(is_sparse) and varying > 1 and bool(has_labels) and not may_be_tree
