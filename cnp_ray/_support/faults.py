"""Keeps a fault in a step that comes after the search from costing the user the answer."""

import contextlib
import logging
from collections.abc import Iterator

from cnp_ray._support.progress import Notify


def described(error: BaseException) -> str:
    """An unforeseen error in one line. Its traceback goes to the logger, at the level DEBUG."""
    logging.getLogger("cnp_ray.faults").debug("An unforeseen error", exc_info=error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")


@contextlib.contextmanager
def dispensable(part: str, notify: Notify) -> Iterator[None]:
    """A block that works out a part of an answer. If it fails, the rest goes on without it."""
    try:
        yield
    except Exception as error:
        notify(f"The answer lacks {part}, because of a fault in cnp-ray ({described(error)}).")
