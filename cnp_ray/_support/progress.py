"""Turns Ctrl-C and SIGTERM into a request to stop."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator, Sequence

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextlib.contextmanager
def stop_requests(signals: Sequence[int] = _STOP_SIGNALS) -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether a signal has come. Only the main thread gets any."""
    received: list[int] = []
    taken = signals if threading.current_thread() is threading.main_thread() else ()
    before = [signal.signal(number, lambda got, _frame: received.append(got)) for number in taken]
    try:
        yield lambda: bool(received)
    finally:
        for number, previous in zip(taken, before, strict=True):
            signal.signal(number, signal.SIG_DFL if previous is None else previous)
