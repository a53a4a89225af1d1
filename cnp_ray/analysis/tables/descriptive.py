"""The tables that describe runs: each variant's best values, and their summary."""

import itertools
from collections.abc import Iterable

from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Task, Timing, gap_percent
from cnp_ray.analysis.statistics.summary import summary_rows
from cnp_ray.analysis.tables.marks import cautions, winners
from cnp_ray.analysis.tables.model import MARK, Cell, Table

KNOWN_NOTE = f"BK is the best known value, and {MARK} marks a value below it."


def value_cell(
    value: float | None, best_known: int | None, is_lowest: bool = False, marks: str = ""
) -> Cell:
    if value is None:
        return Cell(None)
    if value < (best_known or 0):
        marks = MARK + marks
    return Cell(value, is_lowest=is_lowest, mark=marks)


def timing_note(results: Results) -> str:
    """Whose times to best were not measured."""
    sentences = []
    for method, name in results.methods.items():
        timing = results.timing(method)
        if timing is Timing.SELF_REPORTED:
            sentences.append(f"The times of {name} are as reported by the solver.")
        if timing is Timing.FINAL_ONLY:
            sentences.append(f"The times of {name} are those of its final answer only.")
    return " ".join(sentences)


def problem_column(tasks: Iterable[Task], k_header: str = "K") -> tuple[str, dict[Task, Cell]]:
    """The header and the cells of the column that states each task's problem.

    If all are classic problems, it holds just k.
    """
    formulations = {task: task.formulation for task in tasks}
    if all(formulation.is_classic for formulation in formulations.values()):
        return k_header, {task: Cell(formulation.k) for task, formulation in formulations.items()}
    return "problem", {task: Cell(formulation.brief) for task, formulation in formulations.items()}


def layout_table(results: Results) -> Table:
    """The layout of the paper's Tables 1 and 2."""
    rows = []
    header, asked = problem_column(results.tasks)
    for task, name in results.tasks.items():
        row = [Cell(name), asked[task], Cell(task.best_known)]
        bold = winners(results, task, lambda sample: sample.exact_best)
        for method in results.methods:
            sample = results.sample(task, method)
            marks = cautions(results, task, method)
            if sample.finished and not sample.runs:
                row.append(Cell("none in time", mark=marks))
            else:
                row.append(value_cell(sample.best, task.best_known, method in bold, marks))
        rows.append(row)
    headers = ["graph", header, "BK", *results.methods.values()]
    return Table("Best value of each variant", headers, rows, KNOWN_NOTE)


def best_table(results: Results) -> Table:
    """Each instance's best run beside the published values."""
    rows = []
    header, asked = problem_column(results.tasks)
    for task, name in results.tasks.items():
        entry = task.published
        best = results.best_found(task)
        published = [entry.paper_value, entry.best_known, entry.listed_in] if entry else [None] * 3
        gap = Cell(gap_percent(best, task.best_known), "+.2f")
        rows.append(
            [Cell(name), asked[task], *map(Cell, published), value_cell(best, task.best_known), gap]
        )
    headers = ["graph", header, "2015", "BK", "source", "best", "gap %"]
    return Table("Best value found", headers, rows, KNOWN_NOTE)


_SUMMARY_COLUMNS = {
    "instance": ("graph", ""),
    "k": ("K", ""),
    "problem": ("problem", ""),
    "variant": ("variant", ""),
    "runs": ("runs", ""),
    "planned": ("planned", ""),
    "failed": ("failed", ""),
    "interrupted": ("interrupted", ""),
    "no_solution": ("none in time", ""),
    "late_solutions": ("late solutions", ""),
    "best": ("best", ""),
    "mean": ("mean", ".1f"),
    "median": ("median", ".1f"),
    "std": ("std", ".1f"),
    "hits": ("hits", ""),
    "time_to_best_s": ("to best s", ".3f"),
    "cpu_s": ("CPU s used", ".3g"),
    "gap_2015_percent": ("2015 gap %", "+.2f"),
    "gap_best_known_percent": ("BK gap %", "+.2f"),
}


def summary_table(results: Results) -> Table:
    summary = summary_rows(results)
    shown = dict(_SUMMARY_COLUMNS)
    del shown["problem" if all(task.formulation.is_classic for task in results.tasks) else "k"]
    if any(isinstance(row["best"], float) for row in summary):
        shown |= {key: (key, ".6g") for key in ("mean", "median", "std")}
    if not any(s.late_solutions or s.starved_cpu_s for s in results.samples.values()):
        del shown["cpu_s"]
    if all(row["runs"] == row["planned"] for row in summary):
        del shown["planned"]
    for key in ("failed", "interrupted", "no_solution", "late_solutions"):
        if not any(row[key] for row in summary):
            del shown[key]
    for key in ("gap_2015_percent", "gap_best_known_percent"):
        if all(row[key] is None for row in summary):
            del shown[key]
    cases = itertools.product(results.tasks, results.methods)
    rows = []
    for row, case in zip(summary, filter(results.samples.__contains__, cases), strict=True):
        marks = dict.fromkeys(
            ["best", "mean", "median"], cautions(results, *case) if row["runs"] else ""
        )
        if row["below_best_known"]:
            marks["best"] = MARK + marks["best"]
        rows.append(
            [Cell(row[key], style, mark=marks.get(key, "")) for key, (_, style) in shown.items()]
        )
    note = (
        f"{KNOWN_NOTE} Hits are runs at or below BK or, without one, at the best found here. "
        "Times are medians, in CPU seconds. Gaps are those of the best run. "
        f"{timing_note(results)}"
    )
    return Table(
        "All results", [header for header, _ in shown.values()], rows, note.rstrip(), keys=(0, 2)
    )
