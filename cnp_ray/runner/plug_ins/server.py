"""The fork server of one module's plug-ins. This is the job of a child process of the worker."""

import contextlib
import gc
import multiprocessing
import os
import random
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from cnp_ray._support.child_process import Send, next_request
from cnp_ray._support.processes import ProcessTree, adopt_orphans, may_have_children
from cnp_ray.problems.formulation import Formulation
from cnp_ray.runner.plug_ins.process import Began, Ended, Generator, RunRequest, run_plug_in
from cnp_ray.runner.watching import AwakeClock, Blame, Failure, HangWatch, failure_of_exit
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.warm_up import warm_up

CAN_FORK = sys.platform == "linux"  # macOS's own libraries do not survive it
LONGEST_WARM_UP_S = 600.0
# A plug-in that has had this many times t_max is ended, once its patience is over too. More would
# log more late solutions, which do not count anyway.
LONGEST_OVERRUN = 2
STOP_WITHIN_S = 0.2  # after a request to stop. What it has reported by then is kept in any case
_POLL_S = 0.2
# In one patience, it is looked at so often. Listing processes takes its time from the workers.
_LOOKS = 5
_CRASH_REPORT_BYTES = 20_000
_PLACE_OF_CRASH = re.compile(
    r'(?s)(?:Fatal Python error|fatal exception).*?File "(.*?)", (line \d+)'
)


class Ready(NamedTuple):
    """The server takes requests."""


@dataclass(frozen=True)
class ForkServer:
    """Supervises one run after another. It ends at once if it cannot fork what it has preloaded.

    A plug-in that is not preloaded is imported and warmed up anew in each run's process.
    """

    configurations: list[PlugIn]  # one for each factory
    formulations: list[Formulation]
    preloads: bool

    def __call__(self, folder: str, send: Send, stop_asked: Callable[[], bool]) -> None:
        adopt_orphans()
        warm_up(self.configurations, self.formulations)
        generators = None
        if self.preloads:
            for configuration in self.configurations:
                configuration.warm_up()
            if _has_helpers():
                return
            generators = [item for item in gc.get_objects() if _is_generator(item)]
        gc.freeze()  # else a run's first full collection would copy all pages, on its clock
        send(Ready())
        while request := next_request():
            send(_Supervisor(request, generators, folder, stop_asked).follow(send))


def _is_generator(item: object) -> bool:
    """By its type, as `isinstance` would wake a library's lazy objects."""
    return issubclass(type(item), Generator) and type(item) is not random.SystemRandom


def _has_helpers() -> bool:
    """Whether this process has children or other threads. A fork would wait for them in vain."""
    names = [path.read_text() for path in Path("/proc/self/task").glob("*/comm")]
    threads = [name for name in names if not name.startswith("jemalloc")]  # it handles forks
    return len(threads) > 1 or may_have_children()


class _Supervisor:
    def __init__(
        self,
        request: RunRequest,
        generators: list[Generator] | None,
        folder: str,
        stop_asked: Callable[[], bool],
    ) -> None:
        self._request = request
        self._stop_asked = stop_asked
        self._output_path = os.path.join(folder, "output.txt")
        self._tree = ProcessTree()
        self._watch = HangWatch("the plug-in", self._tree, request.patience_s)
        self._awake = AwakeClock()
        self._has_begun = False
        self._first_cpu_s = self._tree.cpu_s()
        self._first_wall_s = 0.0
        self._memory_kills = _memory_kills()
        context: Any = multiprocessing.get_context("fork" if CAN_FORK else "spawn")
        self._connection: Connection
        self._connection, theirs = context.Pipe(duplex=False)
        arguments = (request, generators, theirs, self._output_path, stop_asked)
        self._process = context.Process(target=run_plug_in, args=arguments)
        self._process.start()
        theirs.close()

    def follow(self, send: Send) -> Ended:
        """Pass the run's steps on. Returns its end, once none of its processes is left."""
        try:
            return self._until_its_end(send)
        finally:
            if not CAN_FORK:
                self._tree.renew()  # now, as only Linux can find orphans
            self._process.kill()
            self._process.join()
            self._tree.kill()
            self._process.close()
            self._connection.close()

    def _until_its_end(self, send: Send) -> Ended:
        between_looks_s = self._request.patience_s / _LOOKS
        next_look_s = between_looks_s
        stop_at_s = None
        while True:
            try:
                message = self._connection.recv() if self._connection.poll(_POLL_S) else None
            except (EOFError, OSError):
                return self._ended_from_here(self._cause_of_death())
            if isinstance(message, Ended):
                return message
            if isinstance(message, Began):
                self._has_begun = True
                self._first_cpu_s += message.cpu_s
                self._first_wall_s = self._awake()
            elif message is not None:
                send(message)
            elif self._is_dead():
                return self._ended_from_here(self._cause_of_death())
            awake_s = self._awake()
            if stop_at_s is None and self._stop_asked():
                stop_at_s = awake_s + STOP_WITHIN_S
            if stop_at_s is not None and awake_s > stop_at_s:
                return self._ended_from_here(None)._replace(interrupted=True)
            if awake_s > next_look_s:
                next_look_s = awake_s + between_looks_s
                if failure := self._hang(awake_s):
                    return self._ended_from_here(failure)

    def _is_dead(self) -> bool:
        """The pipe alone does not tell, as a fork that compiled code has made may hold it open."""
        return not self._process.is_alive() and not self._connection.poll()

    def _hang(self, awake_s: float) -> Failure | None:
        request = self._request
        cpu_s = self._tree.renew().cpu_s() - self._first_cpu_s
        wall_s = awake_s - self._first_wall_s
        t_max = request.stopping.t_max
        if not self._has_begun:
            if cpu_s > LONGEST_WARM_UP_S:
                return Failure(f"hung: its import and warm_up took over {cpu_s:.0f} CPU s")
        elif t_max is not None and cpu_s > LONGEST_OVERRUN * t_max and wall_s > request.patience_s:
            return Failure(f"hung: stopped after {cpu_s:.0f} CPU s, far past its budget")
        return self._watch.failure(awake_s)

    def _ended_from_here(self, failure: Failure | None) -> Ended:
        """The end of a run that could not tell of it itself."""
        if not self._has_begun:
            return Ended(0.0, 0.0, None, failure)
        cpu_s = self._tree.renew().cpu_s() - self._first_cpu_s
        return Ended(cpu_s, self._awake() - self._first_wall_s, None, failure)

    def _cause_of_death(self) -> Failure:
        self._process.join(self._request.patience_s)
        failure = failure_of_exit("the plug-in", self._process.exitcode or 0)
        if failure.blame is Blame.UNCLEAR and _memory_kills() > self._memory_kills:
            return failure._replace(reason="the plug-in ran out of memory and was killed")
        return failure._replace(reason=failure.reason + self._place_of_crash())

    def _place_of_crash(self) -> str:
        with contextlib.suppress(OSError), open(self._output_path, "rb") as output:
            output.seek(max(0, os.path.getsize(self._output_path) - _CRASH_REPORT_BYTES))
            report = output.read().decode(errors="replace")
            if place := _PLACE_OF_CRASH.search(report):
                return f" ({os.path.basename(place[1])}, {place[2]})"
        return ""


def _memory_kills() -> int:
    """How many processes this machine has killed for lack of memory."""
    with contextlib.suppress(OSError, IndexError):
        return int(Path("/proc/vmstat").read_text().split("\noom_kill ")[1].split()[0])
    return 0
