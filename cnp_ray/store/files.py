"""Reading, writing and locking an experiment's files."""

import errno
import time
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from cnp_ray._support import locks
from cnp_ray._support.errors import InputError
from cnp_ray._support.files import write_atomically
from cnp_ray._support.parquet import encode, parquet_file
from cnp_ray.store import layout
from cnp_ray.store.layout import DEFAULTS

_READ_TRIES = 5


def write_table(path: Path, table: pa.Table) -> None:
    write_atomically(path, encode(table))


def read_file(path: Path, tries: int = _READ_TRIES) -> bytes:
    """A file's content.

    It retries, since on NFS a file that another machine replaces goes stale.
    """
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
    """A Parquet file in this schema. Columns that older releases lacked get their defaults."""
    wanted = pa.schema([schema.field(name) for name in columns or schema.names])
    content = read_file(path)
    try:
        table = parquet_file(content, page_checksum_verification=True).read(wanted.names)
        for name in (DEFAULTS.keys() & wanted.names) - set(table.column_names):
            table = table.append_column(
                name, pa.repeat(pa.scalar(DEFAULTS[name], wanted.field(name).type), table.num_rows)
            )
        return table.select(wanted.names).cast(wanted)
    except (pa.ArrowException, OSError, KeyError, ValueError) as error:
        raise InputError(f"{path} is truncated or damaged: {error}") from error


def locked(folder: Path) -> locks.Lock:
    """Take the lock that lets one launcher write to this folder."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return locks.acquire(folder / layout.LOCK, 0.5)  # outlasts a look by `is_live`
    except locks.Busy as host:
        message = f"Another launcher is running in {folder}. Follow it with `cnp-ray status`."
        if str(host):
            message += f" It is on {host}. If it has died there, try again in a minute."
        raise InputError(message) from None
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error


def is_live(folder: Path) -> bool:
    """Whether a launcher is writing to this folder."""
    return locks.is_held(folder / layout.LOCK)
