"""An edge table in Parquet."""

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
    try:
        return draft_of(_table(source, parquet_file(source.raw)), source.options)
    except TableError as error:
        raise source.error(error.with_row) from None
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise source.error(f"the Parquet data is truncated or damaged: {error}") from error


def check_size(source: Source, file: Any) -> None:
    groups = [file.metadata.row_group(number) for number in range(file.metadata.num_row_groups)]
    size = sum(max(group.total_byte_size, group.num_rows * _BYTES_PER_ROW) for group in groups)
    source.check_unpacked_size(size)


def _table(source: Source, file: Any) -> Table:
    check_size(source, file)
    table = file.read()
    if table.num_columns < 2 or not table.num_rows:
        raise source.error("an edge table needs two columns and at least one row.")
    return Table(table.column_names, table.num_columns, lambda at, rows: _text(table[at][:rows]))


def _text(column: Any) -> Any:
    """A column as node names. It is null where there is no name, as for lists or geometries."""
    if pa.types.is_floating(column.type):  # whole numbers turn into floats beside a missing value
        column = pc.if_else(pc.is_nan(column), None, column)
    try:
        if pa.types.is_floating(column.type) and pc.all(pc.equal(pc.floor(column), column)).as_py():
            column = column.cast(pa.int64())
        text = column.cast(pa.large_string()).combine_chunks()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.nulls(len(column), pa.large_string())
    text.validate(full=True)
    return text
