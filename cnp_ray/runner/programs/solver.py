"""A program as a solver: writes its input, and reports the solutions that it prints."""

import re
from collections import deque
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.csv

from cnp_ray._support.child_process import ChildProcess
from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.runner.code.files import File
from cnp_ray.runner.programs.supervisor import Ending, Invocation
from cnp_ray.search.configuration import Definition, text_of
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.programs import (
    FILE_PLACEHOLDERS,
    NUMBER_PLACEHOLDERS,
    PLACEHOLDER,
    placeholders_in,
)
from cnp_ray.search.protocol import Run
from cnp_ray.search.stopping import StoppingCriterion

DEFAULT_MEMORY_MB = 4096
# Each solution is meant to beat those before it. If more than these wait, the oldest are skipped.
MOST_WAITING = 200
_POLL_S = 0.05


class ProgramFailed(Exception):
    """The message is the whole reason, with no place in cnp-ray's code to add."""


class ProgramSolver:
    """One run of a program. `clock` is the program's CPU time, which scoring is no part of."""

    def __init__(
        self,
        definition: Definition,
        bundle: Bundle,
        problem: ProblemData,
        stopping: StoppingCriterion,
        patience_s: float,
    ) -> None:
        self.log = b""
        self._cpu_s = 0.0
        self._stopping = stopping
        assert stopping.t_max is not None
        files = dict(bundle.files)
        values = definition.settings | {"seconds": f"{stopping.t_max:.10g}"}
        values |= {name: getattr(problem, name) for name in NUMBER_PLACEHOLDERS}
        for name in placeholders_in(definition.command).intersection(FILE_PLACEHOLDERS):
            values[name] = path = f"cnp-ray-{name}.txt"
            files[str(PurePosixPath(bundle.working_folder, path))] = File(_input(name, problem))

        def filled(match: re.Match[str]) -> str:
            if not match[1]:
                return match[0][0]
            return "0" if values[match[1]] is None else text_of(values[match[1]])

        self._program = Invocation(
            [PLACEHOLDER.sub(filled, word) for word in definition.command],
            files,
            bundle.working_folder,
            stopping.t_max,
            patience_s,
            definition.memory_mb or DEFAULT_MEMORY_MB,
            longest_line=2**16 + 12 * problem.graph.node_count,
        )

    def clock(self) -> float:
        return self._cpu_s

    def solve(self, run: Run) -> None:
        waiting: deque[tuple[float, bytes]] = deque(maxlen=MOST_WAITING)
        ending = None
        fault = None
        count = 0
        with ChildProcess(self._program) as supervisor:
            while ending is None or waiting:
                messages = [] if ending else supervisor.receive(0 if waiting else _POLL_S)
                if messages is None:
                    raise ProgramFailed(f"its supervisor died ({supervisor.last_error_line()})")
                for message in messages:
                    if isinstance(message, Ending):
                        ending = message
                    elif message[0] <= self._stopping.deadline_s or not waiting:
                        waiting.extend((message[0], numbers) for numbers in message[1])
                if fault:
                    waiting.clear()
                elif waiting:
                    self._cpu_s, numbers = waiting.popleft()
                    fault = _fault_in_reporting(run, numbers)
                    count += 1
                if fault or run.should_stop():
                    supervisor.ask_to_stop()
        self.log = ending.log
        self._cpu_s = ending.cpu_s
        if not count and ending.near_miss:
            fault = f"a solution must be a line like 'solution 3 17 42', not {ending.near_miss!r}"
        elif not count and not run.should_stop():
            fault = "the program ended without printing a solution"
        # Without any solution, a crash is the cause and not the lack of one.
        reason = (fault or ending.error) if count else (ending.error or fault)
        if reason:
            raise ProgramFailed(reason)


def _fault_in_reporting(run: Run, numbers: bytes) -> str | None:
    try:
        run.report(np.array(numbers.split(), np.int64))
    except (ValueError, OverflowError) as error:
        return f"the program printed an invalid solution: {error}"
    return None


def _input(name: str, problem: ProblemData) -> bytes:
    """The file for `{graph}`, `{cost}` or `{weight}`. Where there are no values, all are 1."""
    graph = problem.graph
    text = pa.BufferOutputStream()
    if name == "graph":
        text.write(f"{graph.node_count} {graph.edge_count}\n".encode())
        columns = list(graph.edges().T)
    else:
        values = getattr(problem, name)
        columns = [np.ones(graph.node_count, int) if values is None else values]
    table = pa.table(columns, names=list(map(str, range(len(columns)))))
    layout = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
    pyarrow.csv.write_csv(table, text, layout)
    return text.getvalue().to_pybytes()
