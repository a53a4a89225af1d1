"""Matrix Market, coordinate or array. Every non-zero entry is an edge."""

import re
from collections.abc import Iterator

from cnp_ray.readers.draft import Draft, numbered
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("mtx", "mm")


def _banner(source: Source) -> list[str]:
    banners = (line for line in source.head[:20] if re.match(r"(?i)\s*%+\s*MatrixMarket", line))
    return next(banners, "").lower().split()


def recognises(source: Source) -> bool:
    return bool(_banner(source))


def read(source: Source) -> Draft:
    banner = _banner(source)
    is_array = "array" in banner
    lines = source.lines(comments="%#")
    number, size_line = next(lines, (1, ""))
    size = size_line.split()
    if len(size) != (2 if is_array else 3):
        raise source.error("expected the Matrix Market size line `ROWS COLUMNS ENTRIES`.", number)
    node_count = source.node_count(size[0], number)
    if source.node_count(size[1], number) != node_count:
        raise source.error(f"a {size[0]} x {size[1]} matrix is not square, so not a graph.", number)
    draft = Draft(directed="general" in banner)
    if is_array:
        cells, declared = _array_cells(node_count, banner)
    else:
        declared = source.integer(size[2], "the number of entries", number)
    entries = zeros = 0
    for number, line in lines:
        entries += 1
        words = line.split()
        if entries > declared:
            raise source.error(f"there are more entries than the {declared} declared.", number)
        if is_array:
            edge = next(cells)
            values = words
        elif len(words) < 2:
            raise source.error("expected an entry `ROW COLUMN [VALUE]`.", number)
        else:
            row, column, *values = words
            edge = (
                source.node(row, node_count, 1, number),
                source.node(column, node_count, 1, number),
            )
        draft.weighted |= bool(values)
        if not values or any(source.number(value, number) for value in values):
            draft.add_edge(*edge)
        elif not is_array:
            zeros += 1
    if entries < declared:
        raise source.error(f"the file ends after {entries} of {declared} entries.", number)
    if zeros:
        draft.notes.append(f"dropped entries of value 0 ({zeros})")
    draft.labels = numbered(node_count, 1)
    return draft


def _array_cells(n: int, banner: list[str]) -> tuple[Iterator[tuple[int, int]], int]:
    """The cells that an array lists, column by column, and their number."""
    if "general" in banner:
        return ((row, column) for column in range(n) for row in range(n)), n * n
    below = int("skew-symmetric" in banner)
    cells = ((row, column) for column in range(n) for row in range(column + below, n))
    return cells, n * (n + 1) // 2 - below * n
