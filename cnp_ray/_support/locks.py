"""A lock file that also works where several machines share a file system.

`flock` is freed however its holder ends, but it may be missing, or hold on one machine only. So the
holder also signs the file, and keeps its time stamp fresh.
"""

import contextlib
import json
import os
import secrets
import socket
import sys
import threading
import time
from pathlib import Path
from typing import Any, Self

import psutil

RENEW_EVERY_S = 5.0
EXPIRES_AFTER_S = 60.0

_RIVALS_SIGN_WITHIN_S = 0.3


class Busy(Exception):
    """Another process holds the lock. The message is its host, if that is another machine."""


class Lock:
    """An exclusive lock, held from its creation until the end of its `with` block."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._released = threading.Event()
        self._file = open(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b", 0)  # noqa: SIM115
        try:
            self._sign(has_flock=_claim(self._file, exclusive=True))
        except BaseException:
            self._file.close()
            raise
        threading.Thread(target=self._keep_fresh, daemon=True).start()

    def _sign(self, has_flock: bool) -> None:
        holder = {
            "host": socket.gethostname(),
            "pid": os.getpid(),
            "born": psutil.Process().create_time(),
            "inode": os.fstat(self._file.fileno()).st_ino,
            "nonce": secrets.token_hex(8),
        }
        self._signature = json.dumps(holder).encode()
        self._file.seek(0)
        self._file.write(self._signature)
        self._file.truncate()
        os.fsync(self._file.fileno())
        if not has_flock:
            time.sleep(_RIVALS_SIGN_WITHIN_S)
            if self.is_lost:
                raise Busy

    @property
    def is_lost(self) -> bool:
        """Whether another machine has taken the lock, as after a long suspension of this one."""
        with contextlib.suppress(OSError):
            return self._path.read_bytes() != self._signature
        return False

    def _keep_fresh(self) -> None:
        while not self._released.wait(RENEW_EVERY_S):
            with contextlib.suppress(OSError):
                os.utime(self._path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._released.set()
        with self._file, contextlib.suppress(OSError):
            if not self.is_lost:
                self._file.truncate(0)


def acquire(path: Path, patience_s: float) -> Lock:
    """Take the lock, waiting up to `patience_s` for it. Raises `Busy` after that."""
    deadline = time.monotonic() + patience_s
    while True:
        try:
            return Lock(path)
        except Busy:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def is_held(path: Path) -> bool:
    """Whether any process holds the lock. This needs only the right to read the file."""
    try:
        with contextlib.suppress(OSError), path.open("rb") as file:
            _claim(file, exclusive=False)
    except Busy:
        return True
    return False


def _claim(file: Any, exclusive: bool) -> bool:
    """Raise `Busy` if the lock has a holder. Returns whether this file system has `flock`."""
    has_flock = _flock(file, exclusive)
    status = os.fstat(file.fileno())
    with contextlib.suppress(ValueError, KeyError, TypeError, psutil.NoSuchProcess):
        holder = json.loads(file.read())
        if holder["inode"] != status.st_ino:  # the file is a copy of a locked one
            return has_flock
        if holder["host"] != socket.gethostname():
            if time.time() - status.st_mtime < EXPIRES_AFTER_S:
                raise Busy(holder["host"])
        elif not has_flock and _is_running(psutil.Process(holder["pid"]), holder["born"]):
            raise Busy
    return has_flock


def _is_running(process: psutil.Process, born: float) -> bool:
    return abs(process.create_time() - born) < 2 and process.status() != psutil.STATUS_ZOMBIE


def _flock(file: Any, exclusive: bool) -> bool:
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(file, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        raise Busy from None
    except OSError:
        return False
    return True
