"""Makes sure, on Linux, that nothing which a process starts outlives it or its owner.

A *guard* is a parent that does nothing but wait. It adopts all orphans below it, and kills them
when its child ends or when its own parent does. Ray kills a worker's children without their
descendants, so a single guard would die first. Therefore there are two, one below the other.
"""

import contextlib
import os
import shutil
import signal
from typing import NoReturn

import psutil

from cnp_ray._support.processes import ProcessTree, adopt_orphans, collect_ended_children, is_alive

_LOOK_EVERY_S = 0.5  # how long orphans may run on, against the waking of idle guards


def end_signal() -> int:
    """The signal that makes a guard kill all below it. No batch system sends this one."""
    return signal.SIGRTMIN


def fork_below_guards(owner: psutil.Process, folder: str) -> None:
    """Go on in a grandchild of this process. `folder` is removed when all have ended."""
    for _ in range(2):
        guard = psutil.Process()
        adopt_orphans()
        # Whether a request to end the whole job is followed gently is for the child to decide.
        passed_over = {signal.SIGTERM, signal.SIGINT, signal.SIGHUP}
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGCHLD, end_signal(), *passed_over})
        if child := os.fork():
            _guard(child, owner, folder)
        owner = guard


def _guard(child: int, owner: psutil.Process, folder: str) -> NoReturn:
    try:
        while is_alive(owner):
            received = signal.sigtimedwait({signal.SIGCHLD, end_signal()}, _LOOK_EVERY_S)
            ended, _ = collect_ended_children()
            if child in ended or (received and received.si_signo == end_signal()):
                break
        ProcessTree().kill()
        with contextlib.suppress(OSError):
            shutil.rmtree(folder)
    finally:
        os._exit(0)
