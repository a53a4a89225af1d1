"""An experiment's plan, its live progress and its closing table."""

import math
import time
from collections.abc import Sequence

from rich.text import Text

from cnp_ray._support.exact import plain
from cnp_ray._support.text import counted, duration, printable
from cnp_ray.analysis.loading.samples import Task, gap_percent
from cnp_ray.analysis.tables.descriptive import problem_column, value_cell
from cnp_ray.analysis.tables.model import Cell, Table
from cnp_ray.analysis.tables.rendering import as_terminal
from cnp_ray.cli.live import LiveText
from cnp_ray.cli.output import tell
from cnp_ray.runner.hosting.backend import RayBackend
from cnp_ray.runner.hosting.machine import usable_cores
from cnp_ray.runner.work.plan import Plan
from cnp_ray.runner.work.tracker import RunTracker
from cnp_ray.store.rows import DONE, FAILED

REDRAW_S = 0.5
FIRST_LINE_GAP_S = 5.0

BestRow = tuple[Task, int | float | None, str | None]  # with f, and who found it


def describe_plan(plan: Plan, backend: RayBackend, runs: int) -> str:
    names = [instance.name for instance in plan.instances]
    first = plan.seeds.start
    lines = [
        f"Plan: {counted(len(names), 'instance')} x "
        f"{counted(len(plan.configurations), 'variant')} x "
        f"{counted(len(plan.seeds), 'seed')}{f' from {first}' if first else ''} = "
        f"{counted(plan.run_count, 'run')}, {plan.stopping} each"
        + (f"; {runs:,} still to do" if runs < plan.run_count else ""),
        f"Instances: {', '.join(names[:42])}{', ...' if names[42:] else ''}",
        f"Variants: {', '.join(configuration.label for configuration in plan.configurations)}",
    ]
    if (t_max := plan.stopping.t_max) is None:
        expected = "unknown, as only iterations are limited"
    elif backend.workers is None:
        expected = f"{duration(runs * t_max)} of CPU time, shared among the cluster's cores"
    else:
        cores = min(backend.workers, usable_cores()) if backend.is_embedded else backend.workers
        wall_s = math.ceil(runs / cores) * t_max
        expected = f"{duration(wall_s)} on {counted(backend.workers, 'worker')}, plus start-up"
    return "\n".join(map(printable, [*lines, f"Expected duration: {expected}"]))


def best_values_table(rows: Sequence[BestRow]) -> Table:
    cells = []
    header, asked = problem_column((row[0] for row in rows), "k")
    for task, best, finder in rows:
        known = task.best_known
        gap = Cell(gap_percent(best, known), "+.2f")
        cells.append(
            [Cell(task.name), asked[task], value_cell(best, known), Cell(known), gap, Cell(finder)]
        )
    headers = ["instance", header, "best", "best known", "gap %", "found by"]
    if all(row[3].value is None for row in cells):
        headers = headers[:3] + headers[5:]
        cells = [row[:3] + row[5:] for row in cells]
    note = "* is below the best known value." if any(row[2].mark for row in cells) else ""
    return Table("", headers, cells, note)


def best_rows(tracker: RunTracker) -> list[BestRow]:
    rows: list[BestRow] = []
    for number, instance in enumerate(tracker.plan.instances):
        best = tracker.best.get(number)
        finder = best and "{configuration}, seed {seed}".format_map(tracker.plan.identity(best.key))
        task = Task(instance.name, instance.graph.fingerprint, instance.formulation)
        rows.append((task, best and plain(best.objective), finder))
    return rows


class Progress(LiveText):
    """A table redrawn in place on a terminal; elsewhere, plain lines that grow rarer."""

    def __init__(self) -> None:
        self._began = self._shown_at = time.monotonic()
        self._first_run_at: float | None = None
        self._last_end = 0, self._began  # how many runs had ended, and when the last was seen to
        self._printed: set[BestRow] = set()

    def _is_due(self) -> bool:
        now = time.monotonic()
        gap = REDRAW_S if self._live else min(300, max(FIRST_LINE_GAP_S, (now - self._began) / 10))
        if now - self._shown_at < gap:
            return False
        self._shown_at = now
        return True

    def progress(self, tracker: RunTracker) -> None:
        if tracker.busy_workers and self._first_run_at is None:
            self._first_run_at = time.monotonic()
        if tracker.ended.total() > self._last_end[0]:
            self._last_end = tracker.ended.total(), time.monotonic()
        if self._first_run_at is None or not self._is_due():
            return
        rows = best_rows(tracker)
        if self._live:
            room = max(1, self._live.console.height - 6)
            more = f"... and {len(rows) - room} more\n" if rows[room:] else ""
            text = as_terminal(best_values_table(rows[:room])) + more + self._headline(tracker)
            self._live.update(Text(text, no_wrap=True), refresh=True)
            return
        tell(self._headline(tracker))
        for task, best, _ in (row for row in rows if row not in self._printed):
            if best is not None:
                gap = gap_percent(best, task.best_known)
                tell(
                    f"  {printable(task.name)}: best {best}"
                    + ("" if gap is None else f", gap {gap:+.2f}%")
                )
        self._printed = set(rows)

    def _headline(self, tracker: RunTracker) -> str:
        total = tracker.plan.run_count
        left = tracker.missing_count - tracker.ended[FAILED]
        parts = [
            f"{total - left:,}/{total:,} runs",
            f"{counted(tracker.busy_workers, 'worker')} busy",
        ]
        if tracker.ended[FAILED]:
            parts.append(f"{tracker.ended[FAILED]} failed")
        # Runs that end before the first look at them would give a pace of almost no time.
        ended, ended_at = self._last_end
        if tracker.ended[DONE] and self._first_run_at and ended_at > self._first_run_at + 1:
            pace = (ended_at - self._first_run_at) / ended
            parts.append(f"about {duration(pace * left)} left")
        return ", ".join(parts)
