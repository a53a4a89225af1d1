"""A program as a solver: writes its input, and reports the solutions that it prints."""

import math
import re
import time
from collections import deque
from decimal import Decimal
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.csv

from cnp_ray._support.child_process import ChildProcess
from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.runner.code.files import File
from cnp_ray.runner.programs.output import nodes_and_claim
from cnp_ray.runner.programs.supervisor import Ending, Invocation, Printed
from cnp_ray.runner.watching import Blame, Failure, RunFailed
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


class ProgramSolver:
    """One run of a program. Its clocks are the program's own.

    Scoring is no part of them, except that of a solution which is worse than an earlier one. Else a
    program could print its guesses, and leave the work of choosing among them to the worker.
    """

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
        self._wall_s = 0.0
        self._charged_s = 0.0  # for scoring
        self._lowest = math.inf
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
        return self._cpu_s + self._charged_s

    def wall_clock(self) -> float:
        return self._wall_s

    def solve(self, run: Run) -> None:
        waiting: deque[Printed] = deque(maxlen=MOST_WAITING)  # with one solution each
        ending = None
        invalid = None
        has_printed = False
        with ChildProcess(self._program) as supervisor:
            while ending is None or waiting:
                messages = [] if ending else supervisor.receive(0 if waiting else _POLL_S)
                if messages is None:
                    reason = f"its supervisor died ({supervisor.last_error_line()})"
                    raise RunFailed(Failure(reason, Blame.MACHINE))
                for message in messages:
                    if isinstance(message, Ending):
                        ending = message
                    elif message.cpu_s <= self._stopping.deadline_s or not waiting:
                        newest = message.solutions[-MOST_WAITING:]
                        waiting.extend(message._replace(solutions=[line]) for line in newest)
                if invalid:
                    waiting.clear()
                elif waiting:
                    while len(waiting) > 1 and self.clock() > self._stopping.deadline_s:
                        waiting.popleft()  # of the late ones, only the last is worth the wait
                    self._cpu_s, self._wall_s, [line] = waiting.popleft()
                    invalid = self._report(run, line)
                    has_printed = True
                if invalid or run.should_stop():
                    supervisor.ask_to_stop()
        self.log = ending.log
        self._cpu_s = ending.cpu_s
        self._wall_s = ending.wall_s
        if failure := invalid or ending.failure:
            raise RunFailed(failure)
        if not has_printed and ending.near_miss:
            expected = "a solution must be a line like 'solution 3 17 42'"
            raise RunFailed(Failure(f"{expected}, not {ending.near_miss!r}"))
        if not has_printed and not run.should_stop():
            raise RunFailed(Failure("the program ended without printing a solution"))

    def _report(self, run: Run, line: bytes) -> Failure | None:
        """Report a printed solution. Returns the run's failure if it is invalid."""
        began_s = time.thread_time()
        nodes, claim = nodes_and_claim(line)
        try:
            value = run.report(
                np.array(nodes, np.int64), objective=Decimal(claim) if claim else None
            )
        except (ValueError, OverflowError) as error:
            return Failure(f"the program printed an invalid solution: {error}")
        if value > self._lowest:
            self._charged_s += time.thread_time() - began_s
        self._lowest = min(self._lowest, value)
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
