"""Turns Ctrl-C and SIGTERM into a request to stop."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextlib.contextmanager
def handling_stop_signals(
    handler: Callable[..., Any], signals: Sequence[int] = _STOP_SIGNALS
) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = [signal.signal(number, handler) for number in signals]
    try:
        yield
    finally:
        for number, previous in zip(signals, before, strict=True):
            signal.signal(number, signal.SIG_DFL if previous is None else previous)


@contextlib.contextmanager
def stop_requests(signals: Sequence[int] = _STOP_SIGNALS) -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether a signal has come."""
    received: list[int] = []
    with handling_stop_signals(lambda number, _frame: received.append(number), signals):
        yield lambda: bool(received)
