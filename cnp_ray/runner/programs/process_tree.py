"""The CPU time and memory of everything that this process has started, and the ending of it all."""

import contextlib
import ctypes
import os
import sys
import time

import psutil

_PR_SET_CHILD_SUBREAPER = 36


class ProcessTree:
    """All descendants of this process, which must start nothing else.

    On Linux it adopts orphans, so that a process which detaches itself stays in the tree.
    """

    def __init__(self) -> None:
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        self._root, self._members = psutil.Process(), list[psutil.Process]()
        self._cpu_s, self._ended_before_s = 0.0, _ended_children_s()

    def renew(self) -> None:
        """List the members again. That is slow on a large machine, and reading them is not."""
        self._members = self._root.children(recursive=True)

    def cpu_s(self) -> float:
        """The CPU seconds of the members, and of all that have ended."""
        # A parent is read before its children, so one that ends meanwhile is never counted twice.
        total = _ended_children_s() - self._ended_before_s
        for process in self._members:
            with contextlib.suppress(psutil.Error, OSError):
                times = process.cpu_times()
                own = times.user + times.system
                if sys.platform == "linux" and process.status() != psutil.STATUS_ZOMBIE:
                    own = time.clock_gettime(~process.pid << 3 | 2)  # the first is in whole ticks
                total += own + times.children_user + times.children_system
        self._cpu_s = max(self._cpu_s, total)
        return self._cpu_s

    def memory(self, limit: int) -> int:
        """The members' resident bytes. Above `limit`, pages that they share count only once."""
        resident = proportional = 0
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                resident += process.memory_info().rss
        if resident <= limit or len(self._members) == 1 or sys.platform != "linux":
            return resident
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                proportional += process.memory_full_info().pss
        return proportional

    def living(self) -> list[psutil.Process]:
        return [p for p in self._members if _status(p) not in (None, psutil.STATUS_ZOMBIE)]

    def wants_a_core(self) -> bool:
        return any(_status(process) == psutil.STATUS_RUNNING for process in self._members)

    def terminate(self) -> None:
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                process.terminate()

    def kill(self) -> None:
        """Kill all members, and any that they start meanwhile."""
        while True:
            self.cpu_s()  # where there are no orphans' totals, this is the last chance
            for process in self._members:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            self.renew()
            if not self.living():
                return
            time.sleep(0.001)

    def reap_orphans(self, but: int) -> None:
        """Collect ended children other than `but`, so that zombies do not pile up."""
        for process in self._members if os.name == "posix" else []:
            if process.pid != but:
                with contextlib.suppress(ChildProcessError):
                    os.waitpid(process.pid, os.WNOHANG)


def _status(process: psutil.Process) -> str | None:
    try:
        return process.status()
    except psutil.Error:
        return None


def _ended_children_s() -> float:
    if sys.platform == "win32":
        return 0.0
    import resource

    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
