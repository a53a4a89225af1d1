"""An edge table in Parquet."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cnp_ray.graph.draft import Draft
from cnp_ray.graph.formats._columns import (
    asked_columns,
    likely_columns,
    usual_columns,
)
from cnp_ray.graph.formats._names import draft_from_names
from cnp_ray.graph.source import Source

EXTENSIONS: tuple[str, ...] = ("parquet", "pq")

_BYTES_A_ROW = 16


def recognises(source: Source) -> bool:
    return source.raw.startswith(b"PAR1") and b"\0" in source.raw


def read(source: Source) -> Draft:
    try:
        return _read(source, pq.ParquetFile(pa.BufferReader(source.raw)))
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise source.error(f"the Parquet data is truncated or damaged: {error}") from error


def _read(source: Source, file: Any) -> Draft:
    groups = [file.metadata.row_group(number) for number in range(file.metadata.num_row_groups)]
    size = sum(max(group.total_byte_size, group.num_rows * _BYTES_A_ROW) for group in groups)
    source.check_unpacked_size(size, len(source.raw))
    names = file.schema_arrow.names
    if len(names) < 2 or not file.metadata.num_rows:
        raise source.error("an edge table needs two columns and at least one row.")
    table = file.read()
    if source.options.columns:
        places = asked_columns(source, names, len(names), None)
    else:
        places = usual_columns(names) or likely_columns(
            source,
            names,
            [_as_text(c) for c in table.columns[:6] if not pa.types.is_nested(c.type)],
            None,
        )
    ends = [_as_text(table.column(place)) for place in places]
    for place, column in zip(places, ends, strict=True):
        if column.null_count:
            row = pc.index(column.is_null(), True).as_py() + 1
            raise source.error(f"row {row} has no value in column {names[place]!r}.")
    draft = draft_from_names(*ends)
    draft.weighted = len(names) > 2
    return draft


def _as_text(column: Any) -> Any:
    if pa.types.is_floating(column.type):  # whole numbers turn into floats beside a missing value
        column = pc.if_else(pc.is_nan(column), None, column)
        if pc.all(pc.equal(pc.floor(column), column)).as_py():
            column = column.cast(pa.int64())
    text = column.cast(pa.large_string()).combine_chunks()
    text.validate(full=True)
    return text
