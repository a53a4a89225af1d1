"""One launcher a folder. The system frees the lock however its holder ends."""

from pathlib import Path

import filelock

from cnp_ray._errors import InputError
from cnp_ray.store import layout


def acquire(folder: Path) -> filelock.BaseFileLock:
    lock = filelock.FileLock(folder / layout.LOCK)
    try:
        lock.acquire(timeout=0.5)  # long enough to outlast a look by `is_live`
    except filelock.Timeout:
        raise InputError(
            f"Another launcher is running in {folder}. Follow it with `cnp-ray status`."
        ) from None
    return lock


def is_live(folder: Path) -> bool:
    if not (folder / layout.LOCK).exists():
        return False
    try:
        with filelock.FileLock(folder / layout.LOCK, timeout=0.1):
            return False
    except filelock.Timeout:
        return True
    except OSError:
        return False
