"""Tables and lists with a row for each link, which is named by its id or by its two ends."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cnp_ray._support.progress import Notify
from cnp_ray._support.text import counted
from cnp_ray.graph.subdivision import LinkElements
from cnp_ray.readers.formats import parquet
from cnp_ray.readers.links.counting import id_rank
from cnp_ray.readers.nodes import columns, files
from cnp_ray.readers.nodes.labels import Labels
from cnp_ray.readers.nodes.listed import meant_rows
from cnp_ray.readers.nodes.table import NodeTable
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.headings import pairings
from cnp_ray.readers.tables.model import text_of

# Every pair of these columns is tried as the links' ends, in these rows.
_ROWS_SEEN = 100
_COLUMNS_SEEN = 12

Places = tuple[int, ...]  # the column of ids, or the two of the ends


class LinkTables:
    """Matches the rows of tables to the links of one graph."""

    def __init__(self, elements: LinkElements) -> None:
        self._links = elements.links
        self._link_of_edge = elements.link_of_edge
        self._ids = Labels(list(elements.links.ids))
        self._nodes = Labels(elements.network.labels, elements.network.names)

    def table_of(self, source: Source, wanted: Sequence[str]) -> NodeTable:
        """The table in a file. `wanted` are headings that it is likely to have."""
        return files.table_of(source, Labels([*self._ids.labels, *self._nodes.labels]), wanted)

    def labelled(self, table: NodeTable) -> tuple[NodeTable, int]:
        """A table of values with the links' labels in one column, and the place of that column.

        A row that names two ends is repeated for each link between them. Of the two rows of a
        two-way link, only the first is kept.
        """
        places = self._naming_columns(table, others=1)
        references = self._references(table, places, None)
        rows, links = self._links.find(references, takes_parallel=True)
        if self._link_of_edge is not None:
            is_two_way = np.bincount(self._link_of_edge + 1, minlength=len(self._links) + 1) > 1
            is_kept = ~is_two_way[links + 1] | (links < 0)
            is_kept[np.unique(links, return_index=True)[1]] = True
            rows = rows[is_kept]
            links = links[is_kept]
        labels = text_of(
            [
                self._links.label(link) if link >= 0 else as_written(references[row])
                for row, link in zip(rows.tolist(), links.tolist(), strict=True)
            ]
        )

        def text(place: int, count: int | None) -> Any:
            if place in places:  # the other end is blanked, lest it pass for a column of values
                return (labels if place == places[0] else text_of([None] * len(rows)))[:count]
            return table.text(place, None).take(rows[:count])

        lines = None if table.lines is None else table.lines[rows]
        widths = None if table.widths is None else table.widths[rows]
        notes = [f"took columns {table.titles(places)} for the links' ends"] if places[1:] else []
        notes += table.notes
        return replace(table, text=text, lines=lines, widths=widths, notes=notes), places[0]

    def listed(self, source: Source, column: str | None, notify: Notify) -> list[Any]:
        """The references in a file that lists links: one or several on each line, or a table."""
        if not (column or parquet.recognises(source) or files.is_json(source)):
            lines = [line for _, line in source.lines() if line[0] != "#" or self._are_all([line])]
            rows = [list(filter(None, map(str.strip, re.split("[,;\t]", line)))) for line in lines]
            cells = list(itertools.chain(*rows))
            pairs: list[list[Any]] = [rows] if set(map(len, rows)) == {2} else []
            for references in (lines, *pairs, cells, " ".join(cells).split()):
                if self._are_all(references):
                    return references
            if len(lines) == 1:
                return [] if cells and id_rank(cells[0]) is not None else cells
        table = self.table_of(source, [column or "link"])
        places = (columns.asked_column(table, column),) if column else self._naming_columns(table)
        if not (column or table.names or places[1:]) and table.width > 1:
            # These are rows of ids, of which one is mistyped. To take one column would hide that.
            texts = (table.text(place, None).to_pylist() for place in range(table.width))
            return list(filter(None, itertools.chain(*texts)))
        references = self._references(table, places, None)
        is_filled = np.array([bool(as_written(reference)) for reference in references])
        if not is_filled.any():
            raise table.error("no column has the links' ids, and no two have their ends.")
        meant, used = meant_rows(table, places, is_filled)
        told = f"took the links from {'columns' if places[1:] else 'column'} {table.titles(places)}"
        notify(f"{table.origin}: {told}{used}: {counted(len(meant), 'link')}.")
        return [references[row] for row in meant]

    def _are_all(self, references: Sequence[Any]) -> bool:
        return bool((self._links.find(references, False)[1] >= 0).all())

    def _naming_columns(self, table: NodeTable, others: int = 0) -> Places:
        """The columns that name the links. At least so many `others` must remain for values.

        Small numbers are ids and nodes by chance too, so headings come before the count of matches.
        """
        found = {
            places: self._links.find(self._references(table, places, _ROWS_SEEN), False)[1]
            for count in range(1, min(2, table.width - others) + 1)
            for places in itertools.combinations(range(min(table.width, _COLUMNS_SEEN)), count)
        }
        hits = {places: int((links >= 0).sum()) for places, links in found.items()}
        headed: set[Places] = {tuple(sorted(places)) for places in pairings(table.names)}
        headed |= {(at,) for at in range(table.width) if id_rank(table.name(at)) is not None}

        def merit(places: Places) -> tuple[bool, int]:
            # Two ends are less often a link by chance than one cell is an id.
            return places in headed and hits[places] > 0, hits[places] * len(places)

        best = max(found, key=merit)
        ids = max((places for places in found if not places[1:]), key=merit)
        if hits[ids] < hits[best] or not hits[ids]:
            return best
        # Ids tell parallel links apart, so they are preferred where they agree with the ends.
        both = np.sort(self._links.ends[np.array([found[ids], found[best]])], axis=2)
        return ids if (both[0] == both[1]).all() else best

    def _references(self, table: NodeTable, places: Places, count: int | None) -> list[Any]:
        def labels(place: int, known: Labels) -> list[Any]:
            """Each cell as the label that it stands for, such as 12 for 12.0, or else as it is."""
            cells = table.text(place, count)
            found = known.find(cells).tolist() if len(known) else [-1] * len(cells)
            pairs = zip(cells.to_pylist(), found, strict=True)
            return [cell if at < 0 else known.labels[at] for cell, at in pairs]

        if not places[1:]:
            return labels(places[0], self._ids)
        return list(zip(*(labels(place, self._nodes) for place in places), strict=True))


def as_written(reference: Any) -> str | None:
    """A reference to a link as text, for a message. None if it is empty."""
    if not isinstance(reference, tuple | list):
        return None if reference in (None, "") else str(reference)
    ends = " -- ".join(filter(None, map(as_written, reference[:2]))) or None
    return f"{ends} ({reference[2]})" if any(reference[2:]) else ends
