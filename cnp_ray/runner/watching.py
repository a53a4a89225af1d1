"""Why a run failed and whose fault that is, and the watch for a run that hangs.

Supervisors start anew for every run of a program, so this module imports nothing heavy.
"""

import os
import signal
import time
import traceback
from enum import Enum, auto
from typing import NamedTuple

from cnp_ray._support.processes import ProcessTree
from cnp_ray._support.text import printable

# Code that gets less of a core than this, and wants no more, is taken to be waiting for ever.
# More would find a hang sooner, but could end a solver that mostly waits for its disk.
LEAST_CPU_SHARE = 0.05
# A longer gap between two readings of a clock is taken for a suspension. With less, the clock
# would run slow on a busy machine; with more, a suspension would use up a short patience.
_LONGEST_GAP_S = 0.5
_LONGEST_MESSAGE = 1000


class Blame(Enum):
    VARIANT = auto()  # the run counts, with what it had
    UNCLEAR = auto()  # it is tried again, and counts if that ends the same way every time
    MACHINE = auto()  # it is tried again, and never counts


class Failure(NamedTuple):
    reason: str
    blame: Blame = Blame.VARIANT


class RunFailed(Exception):
    """Carries a failure whose reason is complete, with no place in the code to add."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.reason)
        self.failure = failure


def failure_of(error: BaseException) -> Failure:
    """The failure of a run that has raised this error."""
    if isinstance(error, RunFailed):
        return error.failure
    traceback.clear_frames(error.__traceback__)  # they may hold all the memory
    place = traceback.extract_tb(error.__traceback__)[-1]
    message = f"out of memory. {error}" if isinstance(error, MemoryError) else str(error)
    cause = printable(f"{type(error).__name__}: {message[:_LONGEST_MESSAGE]}".strip())
    return Failure(f"{cause} ({os.path.basename(place.filename)}, line {place.lineno})")


def failure_of_exit(subject: str, code: int) -> Failure:
    """The failure of a process that has ended with this code, which is negative for a signal."""
    # A shell reports the signal that ended its command as 128 more than that.
    from_outside = {signal.SIGTERM, getattr(signal, "SIGKILL", signal.SIGTERM)}
    if -code in from_outside or code - 128 in from_outside:
        return Failure(f"{subject} was killed, from outside or for lack of memory", Blame.UNCLEAR)
    if code < 0:
        return Failure(f"{subject} crashed: {signal.strsignal(-code)}")
    return Failure(f"{subject} exited with code {code}")


class AwakeClock:
    """Wall seconds since it was made, less any time for which this process was suspended.

    It sees a suspension only as a gap, so it must be read several times a second.
    """

    def __init__(self) -> None:
        self._read_at = time.monotonic()
        self._seconds = 0.0

    def __call__(self) -> float:
        now = time.monotonic()
        self._seconds += min(now - self._read_at, _LONGEST_GAP_S)
        self._read_at = now
        return self._seconds


class HangWatch:
    """Finds processes that neither use nor want the CPU for `patience_s`."""

    def __init__(self, subject: str, tree: ProcessTree, patience_s: float) -> None:
        self._subject = subject
        self._tree = tree
        self._patience_s = patience_s
        self._active_at_s = 0.0
        self._active_cpu_s = tree.cpu_s()

    def failure(self, awake_s: float) -> Failure | None:
        """The failure, if the tree has hung by this time of an `AwakeClock`."""
        cpu_s = self._tree.cpu_s()
        has_worked = cpu_s - self._active_cpu_s > LEAST_CPU_SHARE * self._patience_s
        if has_worked or self._tree.wants_a_core():
            self._active_at_s = awake_s
            self._active_cpu_s = cpu_s
        if awake_s - self._active_at_s <= self._patience_s:
            return None
        if self._tree.has_stopped_member():
            return Failure(f"{self._subject} was stopped by a signal", Blame.UNCLEAR)
        return Failure(f"hung: {self._subject} was idle for {self._patience_s:.0f} s")
