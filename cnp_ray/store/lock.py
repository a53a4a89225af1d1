"""One launcher a folder."""

from pathlib import Path

from cnp_ray import _lock
from cnp_ray._errors import InputError
from cnp_ray.store import layout


def locked(folder: Path) -> _lock.Lock:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return _lock.acquire(folder / layout.LOCK, 0.5)  # outlasts a look by `is_live`
    except _lock.Busy as host:
        elsewhere = f" It is on {host}. If it has died there, try again in a minute."
        raise InputError(
            f"Another launcher is running in {folder}. Follow it with `cnp-ray status`."
            + elsewhere * bool(str(host))
        ) from None
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error


def is_live(folder: Path) -> bool:
    return _lock.is_held(folder / layout.LOCK)
