"""A process's descendants: their CPU time and memory, and the ending of them all."""

import contextlib
import ctypes
import os
import sys
import time
from typing import Self

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_KILL_WITHIN_S = 10.0  # a process that has changed its user, or waits for a dead disk, never ends


def adopt_orphans() -> None:
    """On Linux, keep a process that detaches itself among this one's descendants."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def collect_ended_children() -> tuple[set[int], bool]:
    """Reap this process's ended children. Returns their ids, and whether any others remain."""
    ended = set()
    try:
        while pid := os.waitpid(-1, os.WNOHANG)[0]:
            ended.add(pid)
    except ChildProcessError:
        return ended, False
    return ended, True


def may_have_children() -> bool:
    """False if this process surely has none. That is far quicker to learn than a list of them."""
    if sys.platform != "linux":
        return True
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def is_alive(process: psutil.Process) -> bool:
    return _status(process) not in (None, psutil.STATUS_ZOMBIE)


def cpu_s_of(process: psutil.Process) -> float:
    """The CPU seconds of one process, without its children."""
    if sys.platform == "linux" and process.status() != psutil.STATUS_ZOMBIE:
        return time.clock_gettime(~process.pid << 3 | 2)  # psutil has only whole ticks
    times = process.cpu_times()
    return times.user + times.system


def wants_a_core(process: psutil.Process) -> bool:
    """Whether any thread of a process is runnable, however seldom it gets a core."""
    with contextlib.suppress(psutil.Error):
        if process.status() == psutil.STATUS_RUNNING:
            return True
        threads = process.threads() if sys.platform == "linux" else []
        return any(psutil.Process(one.id).status() == psutil.STATUS_RUNNING for one in threads)
    return False


class ProcessTree:
    """All descendants of this process, which is not among the tree's *members*."""

    def __init__(self) -> None:
        self._root = psutil.Process()
        self._members: list[psutil.Process] = []
        self._cpu_s = 0.0

    def renew(self) -> Self:
        """List the members again. That is slow on a large machine, and reading them is not."""
        self._members = self._root.children(recursive=True) if may_have_children() else []
        return self

    def cpu_s(self) -> float:
        """The CPU seconds of the members, and of all that have ended. It never falls."""
        # A parent is read before its children, so one that ends meanwhile is never counted twice.
        total = _ended_children_s(self._root)
        for process in self._members:
            with contextlib.suppress(psutil.Error, OSError):
                total += cpu_s_of(process) + _ended_children_s(process)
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
        return list(filter(is_alive, self._members))

    def has_stopped_member(self) -> bool:
        """Whether a signal such as SIGSTOP holds one of them."""
        return any(_status(process) == psutil.STATUS_STOPPED for process in self._members)

    def wants_a_core(self) -> bool:
        return any(map(wants_a_core, self._members))

    def terminate(self) -> None:
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                process.terminate()

    def kill(self) -> None:
        """Kill all descendants, and any that they start meanwhile. Their exit codes are lost.

        Where orphans cannot be adopted, those are missed that were not members at the last `renew`.
        """
        deadline = time.monotonic() + _KILL_WITHIN_S
        while time.monotonic() < deadline:
            self.cpu_s()  # where there are no orphans' totals, this is the last chance
            for process in self._members:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            if not self._has_members_left():
                return
            time.sleep(0.001)

    def _has_members_left(self) -> bool:
        if sys.platform != "linux":
            return bool(self.renew().living())
        # A list of processes misses a daemon that forks while the list is made. But a process
        # that adopts orphans has no descendants once the kernel says that it has no children.
        _, has_children = collect_ended_children()
        self.renew()
        return has_children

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


def _ended_children_s(parent: psutil.Process) -> float:
    if sys.platform != "win32" and parent.pid == os.getpid():
        import resource

        usage = resource.getrusage(resource.RUSAGE_CHILDREN)  # finer than psutil's ticks
        return usage.ru_utime + usage.ru_stime
    times = parent.cpu_times()
    return times.children_user + times.children_system
