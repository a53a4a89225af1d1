"""How a Python call reports: to the logger always, and in a notebook with a line of progress."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from cnp_ray._support.exact import Number, shown
from cnp_ray._support.progress import LoggingObserver, Observer

REDRAW_S = 0.5


class _NotebookObserver(LoggingObserver):
    """Keeps the latest news as a phrase."""

    status = "Working"

    def improved(self, objective: Number, objective_name: str) -> None:
        self.status = f"Searching: {objective_name} {shown(objective)}"

    def bounded(self, bound: Number) -> None:
        self.status = f"Proving: lower bound {shown(bound)}"

    def progress(self, tracker: Any) -> None:
        total = tracker.plan.run_count
        self.status = f"On Ray: {total - tracker.missing_count:,} of {total:,} runs done"


@contextlib.contextmanager
def observing() -> Iterator[Observer]:
    """The observer for one call. In a notebook, its line is shown until the call ends."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if not hasattr(shell, "kernel"):  # a script or a terminal
        yield LoggingObserver()
        return
    from IPython.display import DisplayHandle

    observer = _NotebookObserver()
    began = time.monotonic()
    has_ended = threading.Event()

    def show_progress() -> None:  # on a thread, as a search may go for long without news
        if has_ended.wait(REDRAW_S):
            return  # so a loop of quick calls leaves no empty outputs
        (line := DisplayHandle()).display({"text/plain": observer.status}, raw=True)
        while not has_ended.wait(REDRAW_S):
            text = f"{observer.status} ({time.monotonic() - began:.0f} s). An interrupt stops it."
            line.update({"text/plain": text}, raw=True)
        line.update({"text/plain": ""}, raw=True)

    (thread := threading.Thread(target=show_progress, daemon=True)).start()
    try:
        yield observer
    finally:
        has_ended.set()
        thread.join()
