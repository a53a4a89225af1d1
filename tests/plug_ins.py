"""Variants that misbehave on cue. Gated ones wait in the folder named by CNP_TEST_GATE."""

import ctypes
import os
import time
from pathlib import Path


class FirstNodes:
    def __init__(self, problem):
        self.problem = problem

    def solve(self, run):
        run.report(range(self.problem.k))


class Raises(FirstNodes):
    def solve(self, run):
        super().solve(run)
        raise ZeroDivisionError("on purpose")


class Crashes(FirstNodes):
    def solve(self, run):
        ctypes.string_at(0)


class Hangs(FirstNodes):
    def solve(self, run):
        super().solve(run)
        time.sleep(600)


class Cheats(FirstNodes):
    def solve(self, run):
        run.report(range(self.problem.k + 1))


class Gated(FirstNodes):
    """Reports, leaves a file with its process id, and goes on until the gate opens."""

    def solve(self, run):
        super().solve(run)
        gate = Path(os.environ["CNP_TEST_GATE"])
        (gate / f"running-{os.getpid()}").touch()
        while not (gate / "open").exists() and not run.should_stop():
            time.sleep(0.02)


class Deaf(FirstNodes):
    """Like Gated, but never asks whether to stop."""

    def solve(self, run):
        super().solve(run)
        gate = Path(os.environ["CNP_TEST_GATE"])
        (gate / f"running-{os.getpid()}").touch()
        while not (gate / "open").exists():
            time.sleep(0.02)
