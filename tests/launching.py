"""Runs the real command in a process of its own, and checks what it leaves."""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import psutil
import pyarrow.parquet as pq
from oracles import f

GRAPH = nx.relabel_nodes(nx.gnm_random_graph(60, 110, seed=5), lambda v: f"n{v}")
K = 8
TESTS = Path(__file__).parent


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return result


class Command:
    def __init__(self, folder, *arguments, **environment):
        self._out, self._err = (folder / f"{name}-{time.time_ns()}" for name in ("out", "err"))
        environment = {
            "PYTHONPATH": os.pathsep.join(map(str, [TESTS, TESTS / "without_pandas"])),
            "CNP_TEST_GATE": str(folder),
        } | environment
        with self._out.open("w") as out, self._err.open("w") as err:
            self.process = psutil.Popen(
                [sys.executable, "-m", "cnp_ray", *map(str, arguments)],
                cwd=folder,
                env=os.environ | environment,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                start_new_session=True,
            )

    @property
    def out(self):
        return self._out.read_text()

    @property
    def err(self):
        return self._err.read_text()

    def ends_with(self, code):
        assert self.process.wait(240) == code, self.err
        return self

    def descendants(self):
        return self.process.children(recursive=True)

    def kill(self):
        with contextlib.suppress(psutil.NoSuchProcess):
            kill_all([self.process, *self.descendants()])


def kill_all(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


class Lab:
    """A folder with one graph file, in which the experiment `exp` is launched."""

    def __init__(self, folder):
        self.folder, self.exp, self.commands = folder, folder / "exp", []
        nx.write_graphml(GRAPH, folder / "g.graphml")

    def run(self, *arguments, **environment):
        self.commands.append(Command(self.folder, *arguments, **environment))
        return self.commands[-1]

    def launch(self, *options, **environment):
        return self.run(
            "launch", "--instances", "g.graphml", "--k", K, "--out", "exp", *options, **environment
        )

    def gated_runs(self, count):
        """The ids of their processes, once `count` runs have come to the gate."""
        wait_for(lambda: len(list(self.folder.glob("running-*"))) >= count)
        return [int(path.name.split("-")[1]) for path in self.folder.glob("running-*")]

    def open_gate(self):
        (self.folder / "open").touch()

    def table(self, name):
        return pq.read_table(self.exp / name).to_pylist()

    def checked_runs(self, count, statuses=("done",)):
        """The runs, after checking that each is there once and is scored correctly."""
        runs, steps = self.table("runs"), self.table("trajectories")
        assert len(runs) == len({(run["configuration"], run["seed"]) for run in runs}) == count
        assert {run["status"] for run in runs} == set(statuses)
        solved = [run for run in runs if run["status"] == "done" or run["solution"]]
        for row in [*solved, *self.table("best.parquet")]:
            assert len(set(row["solution"])) == K and f(GRAPH, row["solution"]) == row["objective"]
        for run in solved:
            values = [step["objective"] for step in steps if step["run_id"] == run["run_id"]]
            assert values == sorted(set(values), reverse=True) and values[-1] == run["objective"]
        return runs


def worker_of(pid):
    """The Ray worker above the process of a run."""
    return next(one for one in psutil.Process(pid).parents() if one.name().startswith("ray::"))


def are_gone(processes):
    def is_alive(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return not any(map(is_alive, processes))
