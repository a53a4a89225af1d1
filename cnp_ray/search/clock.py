"""The CPU time of a solver that may start threads and programs."""

import contextlib
import threading
import time

import psutil

_LOOK_SHARE = 0.01  # of the wall time, for finding the descendants


def descendants_cpu_s(process: psutil.Process) -> float:
    """The CPU seconds of all of a process's descendants, living or ended."""
    times = process.cpu_times()
    total = times.children_user + times.children_system
    for child in process.children(recursive=True):
        with contextlib.suppress(psutil.Error):
            total += sum(child.cpu_times()[:4])
    return total


class ProcessTreeClock:
    """The CPU time of this process and its descendants.

    A solver may read its clock every microsecond, and listing processes is slow. So the
    descendants' time is looked up only now and then, and lags a little.
    """

    def __init__(self) -> None:
        self._process, self._lock = psutil.Process(), threading.Lock()
        self._descendants_s = self._next_look = 0.0

    def __call__(self) -> float:
        if time.perf_counter() >= self._next_look:
            self.look()
        return time.process_time() + self._descendants_s

    def look(self) -> None:
        with self._lock:
            began = time.thread_time()
            self._descendants_s = max(self._descendants_s, descendants_cpu_s(self._process))
            self._next_look = time.perf_counter() + (time.thread_time() - began) / _LOOK_SHARE
