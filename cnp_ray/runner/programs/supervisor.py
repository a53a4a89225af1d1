"""Runs one program under its limits. This is the job of a child process of the worker.

A process of its own keeps to the limits while the worker is busy scoring, and ends the program even
if the worker is killed. It imports nothing heavy, as it starts anew for every run.
"""

import contextlib
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cnp_ray._support.child_process import Send
from cnp_ray._support.processes import ProcessTree, adopt_orphans
from cnp_ray.runner.code.files import File, write_files
from cnp_ray.runner.programs.output import Log, SolutionLines
from cnp_ray.runner.watching import AwakeClock, Blame, Failure, HangWatch, failure_of_exit

# Between SIGTERM and SIGKILL, a program can still print a solution. It gets this much CPU time
# for that, and a busy machine this much wall time to provide it.
LAST_WORDS_CPU_S = 0.01
LAST_WORDS_WALL_S = 1.0
FLOOD_BYTES = 8 * 2**20
FLOOD_BYTES_PER_S = 2**20  # more, for each second of t_max
_SHORTEST_WAIT_S = 0.002
_LONGEST_WAIT_S = 0.05
_STREAMS_END_WITHIN_S = 2.0
_CHUNK = 2**16
_CANNOT_START = (126, 127)  # the exit codes for a command or a library that this node lacks


class Printed(NamedTuple):
    """Solutions, as `SolutionLines` gives them, and when they were read."""

    cpu_s: float
    wall_s: float
    solutions: list[bytes]


class Ending(NamedTuple):
    """The last message of a run."""

    cpu_s: float
    wall_s: float
    failure: Failure | None
    log: bytes
    near_miss: str = ""


@dataclass(frozen=True)
class Invocation:
    """One run of a program. It sends what is `Printed` as that comes, then an `Ending`."""

    command: list[str]
    files: dict[str, File]  # by relative path
    working_folder: str
    t_max: float
    patience_s: float  # how long it may go without using or wanting the CPU
    memory_mb: int
    longest_line: int

    def __call__(self, folder: str, send: Send, stop_asked: Callable[[], bool]) -> None:
        try:
            start = Path(folder, "run", self.working_folder)
            start.mkdir(parents=True)
            write_files(self.files, Path(folder, "run"))
            supervisor = _Supervisor(self, start, send)
        except OSError as error:
            reason = f"cannot start {self.command[0]}: {error.strerror}"
            send(Ending(0.0, 0.0, Failure(reason, Blame.MACHINE), b""))
            return
        send(supervisor.follow(stop_asked))


class _Supervisor:
    def __init__(self, program: Invocation, folder: Path, send: Send) -> None:
        adopt_orphans()
        self._program = program
        self._send = send
        self._tree = ProcessTree()  # this process is new, and starts nothing but the program
        self._log = Log()
        self._lines = SolutionLines(self._log, program.longest_line)
        self._chunks: queue.Queue[tuple[bool, bytes]] = queue.Queue(64)
        self._open_streams = 2
        self._has_printed = False
        ours, theirs = _terminal()
        our_errors, their_errors = os.pipe()
        first, *arguments = program.command
        is_shipped = not os.path.isabs(first) and (folder / first).is_file()
        self._process = subprocess.Popen(
            [str(folder / first) if is_shipped else first, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=theirs,
            stderr=their_errors,
            # Ray's token must not reach a log, and its other settings are of no use to a program.
            env={name: value for name, value in os.environ.items() if not name.startswith("RAY_")},
            process_group=0,  # so that a script's `kill 0` spares this process
        )
        self._awake = AwakeClock()
        for descriptor in (theirs, their_errors):
            os.close(descriptor)
        for stream in [(True, ours), (False, our_errors)]:
            threading.Thread(target=self._read, args=stream, daemon=True).start()

    def _read(self, is_stdout: bool, descriptor: int) -> None:
        with contextlib.suppress(OSError):  # which is how a terminal says that it has ended
            while chunk := os.read(descriptor, _CHUNK):
                self._chunks.put((is_stdout, chunk))
        self._chunks.put((is_stdout, b""))

    def follow(self, stop_asked: Callable[[], bool]) -> Ending:
        """Pass the solutions on until the program ends or has to be ended."""
        failure = self._until_a_limit(stop_asked)
        if was_ended := self._process.poll() is None:
            self._hear_last_words()
        self._process.kill()
        code = self._process.wait()
        self._tree.kill()
        deadline_s = self._awake() + _STREAMS_END_WITHIN_S
        while self._open_streams and self._awake() < deadline_s:
            self._take_output(_LONGEST_WAIT_S)
        self._pass_on(self._lines.finish(was_cut_off=was_ended or code != 0))
        if code and not was_ended and not failure:
            failure = failure_of_exit("the program", code)
            if code in _CANNOT_START and not self._has_printed:
                failure = failure._replace(blame=Blame.MACHINE)
            if last_line := self._log.last_line():
                failure = failure._replace(reason=f"{failure.reason} ({last_line})")
        log = self._log
        return Ending(self._tree.cpu_s(), self._awake(), failure, log.content(), log.near_miss)

    def _hear_last_words(self) -> None:
        tree = self._tree
        last_cpu_s = tree.cpu_s() + LAST_WORDS_CPU_S
        last_wall_s = self._awake() + LAST_WORDS_WALL_S
        tree.terminate()
        while tree.living() and tree.cpu_s() < last_cpu_s and self._awake() < last_wall_s:
            self._take_output(_SHORTEST_WAIT_S)

    def _until_a_limit(self, stop_asked: Callable[[], bool]) -> Failure | None:
        """Wait for the program's end, t_max or a request to stop. Any other limit is a failure."""
        program = self._program
        tree = self._tree
        cores = os.cpu_count() or 1
        watch = HangWatch("the program", tree, program.patience_s)
        while True:
            tree.renew()
            tree.reap_orphans(self._process.pid)
            if self._process.poll() is not None or stop_asked():
                return None
            if (cpu_s := tree.cpu_s()) >= program.t_max:
                return None
            if tree.memory(program.memory_mb << 20) > program.memory_mb << 20:
                return Failure(f"the program exceeded its memory limit of {program.memory_mb} MB")
            if self._log.size > (most := FLOOD_BYTES + FLOOD_BYTES_PER_S * program.t_max):
                return Failure(f"the program flooded its output with over {most / 2**20:.0f} MB")
            if hang := watch.failure(self._awake()):
                return hang
            # Even on all cores, it cannot reach t_max sooner than this.
            wait_s = min(_LONGEST_WAIT_S, max(_SHORTEST_WAIT_S, (program.t_max - cpu_s) / cores))
            deadline = time.monotonic() + wait_s
            while (left := deadline - time.monotonic()) > 0:
                self._take_output(left)

    def _take_output(self, wait_s: float) -> None:
        try:
            is_stdout, chunk = self._chunks.get(timeout=wait_s)
        except queue.Empty:
            return
        if not chunk:
            self._open_streams -= 1
        elif is_stdout:
            self._pass_on(self._lines.feed(chunk))
        else:
            self._log.add(chunk)

    def _pass_on(self, solutions: list[bytes]) -> None:
        if solutions:
            self._has_printed = True
            self._send(Printed(self._tree.cpu_s(), self._awake(), solutions))


def _terminal() -> tuple[int, int]:
    """Both ends of a program's standard output.

    Into a pipe, C and Python keep their output back until a buffer is full, and a program that is
    ended at t_max would lose it. Into a terminal they write line by line.
    """
    if sys.platform != "win32":
        import pty
        import tty

        with contextlib.suppress(OSError):
            ours, theirs = pty.openpty()
            tty.setraw(theirs)
            return ours, theirs
    return os.pipe()
