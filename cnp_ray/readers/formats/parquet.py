"""A table in Parquet."""

import contextlib
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.parquet import parquet_file
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.source import Source
from cnp_ray.readers.tables.edges import draft_of
from cnp_ray.readers.tables.model import Table, TableError

EXTENSIONS: tuple[str, ...] = ("parquet", "pq")

_BYTES_PER_ROW = 16


def recognises(source: Source) -> bool:
    return source.raw.startswith(b"PAR1") and b"\0" in source.raw


def read(source: Source) -> Draft:
    if (table := table_of(source)).width < 2:
        raise source.error("an edge table needs two columns and at least one row.")
    try:
        return draft_of(table, source.options)
    except TableError as error:
        raise source.error(error.with_row) from error


def table_of(source: Source) -> Table:
    with _reporting_damage(source):
        file = parquet_file(source.raw)
        groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
        sizes = (max(group.total_byte_size, group.num_rows * _BYTES_PER_ROW) for group in groups)
        source.check_unpacked_size(sum(sizes))
        table = file.read()
    if not table.num_rows or not table.num_columns:
        raise source.error("the table needs columns and at least one row.")

    def text(place: int, count: int | None) -> Any:
        with _reporting_damage(source):
            return _text(table[place][:count])

    with _reporting_damage(source):
        names = ["" if name == "__index_level_0__" else name for name in table.column_names]
    return Table(names, table.num_columns, text)


@contextlib.contextmanager
def _reporting_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise source.error(f"the Parquet data is truncated or damaged: {error}") from error


def _text(column: Any) -> Any:
    """A column as node names. It is null where there is no name, as for lists or geometries."""
    if pa.types.is_floating(column.type):  # whole numbers turn into floats beside a missing value
        column = pc.if_else(pc.is_nan(column), None, column)
    try:
        if pa.types.is_floating(column.type) and pc.all(pc.equal(pc.floor(column), column)).as_py():
            with contextlib.suppress(pa.ArrowInvalid):  # too large
                column = column.cast(pa.int64())
        text = column.cast(pa.large_string()).combine_chunks()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.nulls(len(column), pa.large_string())
    text.validate(full=True)
    return text
