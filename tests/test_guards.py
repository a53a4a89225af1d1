"""Nothing that a child process starts outlives it, however it or its owner ends."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from launching import are_gone, wait_for

from cnp_ray.runner.watching import AwakeClock

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux adopts orphans")

OWNER = """
import time, test_guards
from cnp_ray._support.child_process import ChildProcess
with ChildProcess(test_guards.start_a_daemon) as child:
    while not (messages := child.receive(0.1)):
        pass
    print(*messages[0], flush=True)
    time.sleep(600)
"""


def start_a_daemon(folder, send, _stop_asked):
    daemon = subprocess.check_output("setsid sleep 600 > /dev/null & echo $!", shell=True)
    send((os.getpid(), int(daemon), folder))
    time.sleep(600)


@pytest.mark.slow
@pytest.mark.parametrize("victims", ["the owner", "as by Ray", "the job", "its parent"])
def test_a_daemon_ends_whoever_is_killed(victims):
    command = [sys.executable, "-c", OWNER]
    with psutil.Popen(command, cwd=Path(__file__).parent, stdout=subprocess.PIPE) as owner:
        job, daemon, folder = owner.stdout.readline().split()
        job = psutil.Process(int(job))
        started = [*owner.children(recursive=True), psutil.Process(int(daemon))]
        killed = {
            "the owner": [owner],
            "as by Ray": [*owner.children(), owner],
            "the job": [job],
            "its parent": [job.parent()],
        }
        for process in killed[victims]:
            process.send_signal(signal.SIGKILL)
        try:
            assert wait_for(lambda: are_gone(started), seconds=30) and not os.path.exists(folder)
        finally:
            if not are_gone([owner]):
                owner.kill()


def test_a_suspension_is_no_waiting(monkeypatch):
    moments = iter([0, 0.25, 3600, 3600.25])
    monkeypatch.setattr(time, "monotonic", lambda: next(moments))
    awake = AwakeClock()
    seconds = [awake() for _ in range(3)]
    monkeypatch.undo()
    assert seconds[0] == 0.25 and seconds[2] <= 1
