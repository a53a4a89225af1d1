"""Whole-file reads and atomic writes."""

import contextlib
import errno
import os
import time
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cnp_ray._errors import InputError
from cnp_ray._parquet import parquet_file
from cnp_ray.store.layout import DEFAULTS

_READ_TRIES = 5


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever goes wrong, `path` holds the old content or the new."""
    draft = path.with_name(f".{path.name}.tmp")  # Parquet readers skip dot files
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise
    if os.name == "posix":
        # The order of renames must survive a power cut too.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            with contextlib.suppress(OSError):  # some network file systems refuse
                os.fsync(folder)
        finally:
            os.close(folder)


def encode(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, compression="zstd", write_page_checksum=True)
    return sink.getvalue().to_pybytes()


def decode(content: bytes) -> pa.Table:
    return parquet_file(content).read(use_threads=False)


def write_table(path: Path, table: pa.Table) -> None:
    write_atomically(path, encode(table))


def read_file(path: Path, tries: int = _READ_TRIES) -> bytes:
    """On NFS, a file that another machine replaces goes stale under its reader."""
    try:
        with path.open("rb") as file:
            return file.read()
    except FileNotFoundError:
        raise InputError(f"{path} is missing.") from None
    except OSError as error:
        if error.errno != errno.ESTALE or tries == 1:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    time.sleep(0.1)
    return read_file(path, tries - 1)


def read_table(path: Path, schema: pa.Schema, columns: Sequence[str] | None = None) -> pa.Table:
    wanted = pa.schema([schema.field(name) for name in columns or schema.names])
    content = read_file(path)
    try:
        table = parquet_file(content, page_checksum_verification=True).read(wanted.names)
        for name in (DEFAULTS.keys() & wanted.names) - set(table.column_names):
            table = table.append_column(name, pa.repeat(DEFAULTS[name], table.num_rows))
        return table.select(wanted.names).cast(wanted)
    except (pa.ArrowException, OSError, KeyError, ValueError) as error:
        raise InputError(f"{path} is truncated or damaged: {error}") from error
