"""A node and its neighbours on each line, as NetworkX and Gephi write them."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray.readers.draft import Draft
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.cells import as_mask
from cnp_ray.readers.tables.edge_clues import EdgeClues
from cnp_ray.readers.tables.names import draft_from_names
from cnp_ray.readers.tables.preamble import without_comments
from cnp_ray.readers.tables.rows import Rows, rows_of, split_rows

EXTENSIONS: tuple[str, ...] = ("adjlist",)


def recognises(source: Source) -> bool:
    """Whether each node has one line, and these differ in length or list each edge at both ends."""
    if source.options.columns or source.options.header:
        return False
    if source.extension in EXTENSIONS:
        return True
    if lists := _after_colons(source.head_content()):
        heads = {words[0] for words in lists}
        return any(other in heads for words in lists for other in words[1:])
    start = without_comments(split_rows(source).sample(), EdgeClues(source))[0]
    if len(start) < 3 or not _are_distinct(start.column(0)) or (start.widths()[1:] == 2).all():
        return False
    rows = without_comments(split_rows(source), EdgeClues(source))[0]
    nodes = rows.column(0)
    if not _are_distinct(nodes) or not as_mask(pc.is_in(rows.cells.flatten(), nodes)).all():
        return False
    if np.ptp(rows.widths()[1:]):  # the first line alone may be a count or a title
        return True
    draft = _draft(rows)
    arcs = set(zip(draft.tails.tolist(), draft.heads.tolist(), strict=True))
    return bool(arcs) and all((head, tail) in arcs for tail, head in arcs)


def _are_distinct(names: Any) -> bool:
    return len(names.unique()) == len(names)


def _after_colons(lines: list[str]) -> list[list[str]]:
    """Each node and its neighbours, if every line is like `a: b, c` or `a: b c`. Else nothing."""
    lists = []
    for line in lines:
        if not (found := re.fullmatch(r"([^:,;\t]+?) *:(?:\s+(.*))?", line)):
            return []
        lists.append((found[1], (found[2] or "").strip("[]{} ")))
    has_marks = any(" " in node or re.search("[,;]", rest) for node, rest in lists)
    return [
        [word.strip(" \t'\"") for word in [node, *re.split("[,;]" if has_marks else r"\s+", rest)]]
        for node, rest in lists
    ]


def read(source: Source) -> Draft:
    numbered = dict(source.lines("#%")) if _after_colons(source.head_content()) else {}
    if lists := _after_colons(list(numbered.values())):
        rows = rows_of(dict(zip(numbered, lists, strict=True)), ",")
    else:
        rows = without_comments(split_rows(source), EdgeClues(source))[0]
    if not len(rows):
        raise source.error("there are only comments, and no nodes.", 1)
    if (is_empty := as_mask(pc.equal(rows.column(0), ""))).any():
        raise source.error("a line must start with its node.", rows.lines[is_empty.argmax()])
    return _draft(rows)


def _draft(rows: Rows) -> Draft:
    """The graph of these rows.

    Each first node is also paired with itself, to keep isolated ones.
    """
    cells = rows.cells.flatten()
    widths = rows.widths()
    starts = np.repeat(np.cumsum(widths) - widths, widths)
    is_filled = as_mask(pc.not_equal(cells, ""))
    draft = draft_from_names(cells.take(pa.array(starts[is_filled])), cells.filter(is_filled))
    is_edge = (starts != np.arange(len(starts)))[is_filled]
    draft.tails = draft.tails[is_edge]
    draft.heads = draft.heads[is_edge]
    draft.lists_both_ways = bool(widths.min() > 1)
    return draft
