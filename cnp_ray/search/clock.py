"""The CPU time of a solver that may start threads and programs."""

import threading
import time

from cnp_ray._support.processes import ProcessTree

_LOOK_SHARE = 0.01  # of the wall time goes to finding the descendants. With more, they lag less


class ProcessTreeClock:
    """The CPU time of this process and its descendants.

    A solver may read its clock every microsecond, and listing processes is slow. So the
    descendants' time is looked up only now and then, and lags a little.
    """

    def __init__(self) -> None:
        self._tree = ProcessTree()
        self._lock = threading.Lock()
        self._descendants_s = self._next_look = 0.0

    def __call__(self) -> float:
        if time.perf_counter() >= self._next_look:
            self.catch_up()
        return time.process_time() + self._descendants_s

    def catch_up(self) -> float:
        """Look the descendants' time up now. Returns how far the clock lagged."""
        with self._lock:
            began = time.thread_time()
            before_s = self._descendants_s
            self._descendants_s = self._tree.renew().cpu_s()
            self._next_look = time.perf_counter() + (time.thread_time() - began) / _LOOK_SHARE
            return self._descendants_s - before_s
