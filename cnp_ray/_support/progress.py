"""How a long computation talks to its caller: progress goes out, and requests to stop come in."""

import contextlib
import logging
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from cnp_ray._support.exact import Number

Notify = Callable[[str], None]
"""Tells the user something, as `Observer.notify` does."""

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Observer:
    """Receives the notices and the progress of a search, a proof or an experiment.

    This base class ignores them all. The command line has subclasses that show them.
    """

    def notify(self, text: str) -> None:
        """Something that the user should know, as a sentence."""

    def notify_compiling(self, host: str) -> None:
        self.notify(f"Compiling the search kernels on {host}: once only, in some seconds.")

    def progress(self, tracker: Any) -> None:
        """Called with the `RunTracker` several times a second, while runs are on Ray."""

    def improved(self, objective: Number, objective_name: str) -> None:
        """A search in this process has a new best solution."""

    def bounded(self, bound: Number) -> None:
        """A proof has raised its lower bound."""


class LoggingObserver(Observer):
    """The observer of the Python API: notices go to the `cnp_ray` logger."""

    def notify(self, text: str) -> None:
        logging.getLogger("cnp_ray").warning(text)


@contextlib.contextmanager
def stop_requests(signals: Sequence[int] = _STOP_SIGNALS) -> Iterator[Callable[[], bool]]:
    """Catch these signals, and yield a function that tells whether one has come.

    Python delivers signals only to the main thread, so on any other it always says no.
    """
    received: list[int] = []
    taken = signals if threading.current_thread() is threading.main_thread() else ()
    before = [signal.signal(number, lambda got, _frame: received.append(got)) for number in taken]
    try:
        yield lambda: bool(received)
    finally:
        for number, previous in zip(taken, before, strict=True):
            signal.signal(number, signal.SIG_DFL if previous is None else previous)
