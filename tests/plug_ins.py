"""Variants that misbehave on cue. Gated ones wait in the folder named by CNP_TEST_GATE."""

import ctypes
import multiprocessing
import os
import time
from pathlib import Path

import psutil


class FirstNodes:
    def __init__(self, problem):
        self.problem = problem

    def solve(self, run):
        run.report(range(self.problem.k))


class Thrifty(FirstNodes):
    supported_options = ("budget", "cost", "weight")

    def __init__(self, problem, extra=0):
        self.problem, self.extra = problem, extra

    def solve(self, run):
        cheapest = self.problem.cost.argsort(kind="stable")
        count = (self.problem.cost[cheapest].cumsum() <= self.problem.budget).sum()
        run.report(cheapest[: count + self.extra])


class Raises(FirstNodes):
    def solve(self, run):
        super().solve(run)
        raise ZeroDivisionError("on purpose")


class Crashes(FirstNodes):
    def solve(self, run):
        super().solve(run)
        ctypes.string_at(0)


class KillsItself(FirstNodes):
    def solve(self, run):
        psutil.Process().kill()


class Flaky(FirstNodes):
    """Fails until the gate opens."""

    def solve(self, run):
        assert Path(os.environ["CNP_TEST_GATE"], "open").exists()
        super().solve(run)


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


class Tuned(FirstNodes):
    def __init__(self, problem, skip=0, rate=0.5, mode="plain", quick=True):
        super().__init__(problem)
        self.settings = skip, rate, mode, quick

    def solve(self, run):
        run.report(range(self.settings[0], self.settings[0] + self.problem.k))


def spin(seconds):
    while time.process_time() < seconds:
        pass


class Delegates(FirstNodes):
    """Waits for a living grandchild, which does all the work."""

    def solve(self, run):
        super().solve(run)
        helper = multiprocessing.get_context("forkserver").Process(target=spin, args=(30,))
        helper.start()
        while not run.should_stop():
            time.sleep(0.02)
        spent = sum(psutil.Process(helper.pid).cpu_times()[:2])
        Path(os.environ["CNP_TEST_GATE"], f"spent-{helper.pid}").write_text(str(spent))
        helper.kill()
        helper.join()


class Hoards(FirstNodes):
    def solve(self, run):
        super().solve(run)
        self.set_cap()
        while True:
            HOARD.append(bytearray(b"x") * 2**24)

    def set_cap(self):
        import resource

        cap = psutil.Process().memory_info().vms + 2**28
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))


class HoardsInAGroup(Hoards):
    def set_cap(self):
        Path(os.environ["CNP_TEST_GROUP"], "cgroup.procs").write_text(str(os.getpid()))


HOARD = []


class Overruns(FirstNodes):
    """Has a poor solution at once, and a better one after `extra` times its budget."""

    def __init__(self, problem, extra=3, first=True):
        self.problem, self.extra, self.first = problem, extra, first

    def solve(self, run):
        end = time.process_time() + self.extra * run.remaining_s
        if self.first:
            run.report([])  # it is filled up with the hubs, which are poor on the tests' graph
        spin(end)
        if self.extra > 1:
            super().solve(run)


class ByTheWallClock(FirstNodes):
    """Gets as little CPU time as a solver with a limit in wall time does on a busy machine."""

    def solve(self, run):
        run.report([])
        time.sleep(run.remaining_s)
