"""Parquet data in memory: opening, encoding and decoding it."""

from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq


def parquet_file(content: bytes, **options: Any) -> Any:
    """Open Parquet data, of which Arrow gets a copy of its own.

    Arrow's threads may let go of their input after a read has returned. To let go of a Python
    object they need the interpreter, and if that is ending by then, the process aborts.
    """
    copy = pa.BufferOutputStream()
    copy.write(content)
    return pq.ParquetFile(pa.BufferReader(copy.getvalue()), **options)


def encode(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, compression="zstd", write_page_checksum=True)
    return sink.getvalue().to_pybytes()


def decode(content: bytes) -> pa.Table:
    return parquet_file(content).read(use_threads=False)
