"""A child process in which to be Ray's driver, or to do other work that must be easy to end.

Ray ends its driver without warning when its node dies, and a process can be the driver only once.
"""

import contextlib
import json
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

import psutil

from cnp_ray._support.errors import command_line, is_on_command_line
from cnp_ray._support.files import new_temp_folder
from cnp_ray._support.guard import end_signal, fork_below_guards
from cnp_ray._support.processes import is_alive

_START = f"""
import json, sys
sys.path[:] = json.loads(sys.argv[1])
from {__name__} import serve
serve(sys.argv[2], int(sys.argv[3]))
"""
_STOP_FILE = "stop"
# Names a job's folder. The jobs below it keep theirs there, so that all are removed with it.
_FOLDER_VARIABLE = "CNP_RAY_JOB_FOLDER"
_LOOK_EVERY_S = 0.05
_GUARDS_END_WITHIN_S = 15.0
_UNREAD_MESSAGES = 10_000  # beyond these, the child waits for the parent

Send = Callable[[Any], None]
Job = Callable[[str, Send, Callable[[], bool]], None]
"""Takes a temporary folder, a way to send messages, and a function that says when to stop."""


class ChildProcess:
    """Runs a job in a new Python process.

    Leaving the `with` block ends it and all that it started. On Linux, so does the death of this
    process. A job that `takes_requests` gets them from `next_request`.
    """

    def __init__(self, job: Job, takes_requests: bool = False) -> None:
        self._job = job
        self._takes_requests = takes_requests
        self._messages: queue.Queue[Any] = queue.Queue(_UNREAD_MESSAGES)
        # `sys.executable` may only start the real Python, as in a Windows venv. So the process
        # that does the job says which it is.
        self._pid: int | None = None

    def __enter__(self) -> Self:
        self._folder = new_temp_folder(os.environ.get(_FOLDER_VARIABLE))
        import_path = json.dumps([os.path.abspath(folder) for folder in sys.path])
        self._log = Path(self._folder, "driver.log").open("w+b")
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, import_path, self._folder, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,  # out of Ctrl-C's reach, and all of Ray can be found by it
        )
        self._talker = threading.Thread(target=self._talk, daemon=True)
        self._talker.start()
        return self

    def _talk(self) -> None:
        with contextlib.suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
            pickle.dump((self._job, is_on_command_line()), self._process.stdin)
            self._process.stdin.flush()
            if not self._takes_requests:
                self._process.stdin.close()
            self._pid = pickle.load(self._process.stdout)
            while True:
                self._messages.put(pickle.load(self._process.stdout))

    def request(self, message: Any) -> None:
        """Send the job a message, once it has sent one itself. If it has ended, `receive` tells."""
        with contextlib.suppress(OSError):
            pickle.dump(message, self._process.stdin, 5)  # this protocol keeps arrays read-only
            self._process.stdin.flush()

    def receive(self, timeout_s: float) -> list[Any] | None:
        """The messages that have come, after waiting for one. None once the child has ended."""
        has_ended = not self._talker.is_alive()
        try:
            first = self._messages.get(timeout=0 if has_ended else timeout_s)
        except queue.Empty:
            return None if has_ended else []
        return [first, *(self._messages.get() for _ in range(self._messages.qsize()))]

    def ask_to_stop(self) -> None:
        with contextlib.suppress(OSError):
            Path(self._folder, _STOP_FILE).touch()

    def usage(self) -> tuple[float, int]:
        """The job's own CPU seconds and memory in bytes. Both are 0 before it and after it."""
        if self._pid is not None:
            with contextlib.suppress(psutil.Error):
                child = psutil.Process(self._pid)
                return sum(child.cpu_times()[:2]), child.memory_info().rss
        return 0.0, 0

    def last_error_line(self) -> str:
        self._log.seek(0)
        return "".join(self._log.read().decode(errors="replace").strip().splitlines()[-1:])[:300]

    def __exit__(self, *_: object) -> None:
        if sys.platform == "linux":
            self._process.send_signal(end_signal())
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_GUARDS_END_WITHIN_S)
        while living := self._living():
            for process in living:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self._process.wait()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with contextlib.suppress(OSError):
                stream.close()
        self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _living(self) -> list[psutil.Process]:
        """The child and all that it started, orphans too unless they have left its session."""
        if sys.platform == "win32":
            if self._process.poll() is not None:
                return []
            return [child := psutil.Process(self._process.pid), *child.children(recursive=True)]
        found = []
        for pid in psutil.pids():
            with contextlib.suppress(OSError, psutil.Error):
                if os.getsid(pid) == self._process.pid:
                    process = psutil.Process(pid)
                    process.send_signal(0)  # one that changed its user cannot be ended
                    if process.status() != psutil.STATUS_ZOMBIE:
                        found.append(process)
        return found


class _StopRequest:
    """Tells a job whether to stop: its parent has made a file, or has died.

    It needs no thread, so it still works in a fork. On Windows, a thread that waited on standard
    input would also block the loading of DLLs and the starting of processes in all others.
    """

    def __init__(self, folder: str, parent_pid: int) -> None:
        self._path = Path(folder, _STOP_FILE)
        self._parent_pid = parent_pid
        self._is_asked = False
        self._next_look = 0.0

    def __call__(self) -> bool:
        if not self._is_asked and time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + _LOOK_EVERY_S
            self._is_asked = self._path.exists() or not self._has_parent()
        return self._is_asked

    def _has_parent(self) -> bool:
        if sys.platform == "linux":
            return True  # or else a guard would have ended this process
        try:
            return is_alive(psutil.Process(self._parent_pid))
        except psutil.Error:
            return False


def next_request() -> Any:
    """In a job, wait for the parent's next request. None if the parent has gone."""
    try:
        return pickle.load(sys.stdin.buffer)
    except EOFError:
        return None


def serve(folder: str, parent_pid: int) -> None:
    """The child's side."""
    if sys.platform == "linux":
        fork_below_guards(psutil.Process(parent_pid), folder)
    _restore_signals()
    os.environ[_FOLDER_VARIABLE] = folder
    outbox = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    job, serves_command_line = pickle.load(sys.stdin.buffer)

    def send(message: Any) -> None:
        with contextlib.suppress(OSError):
            pickle.dump(message, outbox)
            outbox.flush()

    send(os.getpid())
    try:
        with command_line(serves_command_line):
            job(folder, send, _StopRequest(folder, parent_pid))
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _restore_signals() -> None:
    """Undo what was inherited: Ray's threads block signals, and nohup and shells ignore some."""
    if sys.platform == "win32":
        return
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    # Python ignores these two itself, and restores them for the programs that it starts.
    for number in signal.valid_signals() - {signal.SIGPIPE, signal.SIGXFSZ}:
        if signal.getsignal(number) is signal.SIG_IGN:
            signal.signal(number, signal.SIG_DFL)
