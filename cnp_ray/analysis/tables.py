"""The report's tables, in a form that every output format can render."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cnp_ray.analysis.results import Results, gap_percent
from cnp_ray.analysis.statistics import Comparison
from cnp_ray.analysis.summary import summary_rows

MARK = "*"
_MARK_NOTE = f"{MARK} is below the best known value."


@dataclass(frozen=True)
class Cell:
    value: Any
    style: str = ""  # a format specification
    is_lowest: bool = False
    is_record: bool = False

    @property
    def text(self) -> str:
        return "-" if self.value is None else format(self.value, self.style) + MARK * self.is_record


@dataclass(frozen=True)
class Table:
    title: str
    headers: list[str]
    rows: list[list[Cell]]
    note: str = ""

    def is_text(self, column: int) -> bool:
        return any(isinstance(row[column].value, str) for row in self.rows)


def layout_table(results: Results) -> Table:
    """The layout of the paper's Tables 1 and 2."""
    rows = []
    for task, name in results.tasks.items():
        known, lowest = task.published and task.published.best_known, results.best_found(task)
        row = [Cell(name), Cell(task.k), Cell(known)]
        for method in results.methods:
            best = min(results.sample(task, method).objectives.tolist(), default=None)
            found = best is not None
            row.append(Cell(best, "", found and best == lowest, found and best < (known or 0)))
        rows.append(row)
    note = f"BK is the best known value. {_MARK_NOTE}"
    return Table(
        "Best value of each variant", ["graph", "K", "BK", *results.methods.values()], rows, note
    )


def best_table(results: Results) -> Table:
    """Each instance's best run beside the published values."""
    rows = []
    for task, name in results.tasks.items():
        entry, best = task.published, results.best_found(task)
        known = entry and entry.best_known
        is_record = best is not None and best < (known or 0)
        rows.append(
            [
                Cell(name),
                Cell(task.k),
                Cell(entry and entry.paper_value),
                Cell(known),
                Cell(entry and entry.listed_in),
            ]
            + [Cell(best, is_record=is_record), Cell(gap_percent(best, known), "+.2f")]
        )
    headers = ["graph", "K", "2015", "BK", "source", "best", "gap %"]
    return Table("Best value found", headers, rows, f"BK is the best known value. {_MARK_NOTE}")


_SUMMARY_COLUMNS = {
    "instance": ("graph", ""),
    "k": ("K", ""),
    "variant": ("variant", ""),
    "runs": ("runs", ""),
    "failed": ("failed", ""),
    "interrupted": ("interrupted", ""),
    "best": ("best", ""),
    "mean": ("mean", ".1f"),
    "median": ("median", ".1f"),
    "std": ("std", ".1f"),
    "hits": ("hits", ""),
    "time_to_best_s": ("to best s", ".3f"),
    "gap_2015_percent": ("2015 gap %", "+.2f"),
    "gap_best_known_percent": ("BK gap %", "+.2f"),
}


def summary_table(results: Results) -> Table:
    summary = summary_rows(results)
    shown = dict(_SUMMARY_COLUMNS)
    for key in ("failed", "interrupted"):
        if not any(row[key] for row in summary):
            del shown[key]
    for key in ("gap_2015_percent", "gap_best_known_percent"):
        if all(row[key] is None for row in summary):
            del shown[key]
    rows = [
        [
            Cell(row[key], style, is_record=key == "best" and bool(row["below_best_known"]))
            for key, (_, style) in shown.items()
        ]
        for row in summary
    ]
    note = (
        "Hits are runs at or below the best known value (BK), or without one, at the best found "
        f"here. Time to best is the median, in CPU seconds. Gaps are those of the best run. {_MARK_NOTE}"
    )
    return Table("All results", [header for header, _ in shown.values()], rows, note)


def ranks_table(comparison: Comparison) -> Table:
    rows = [[Cell(r["variant"]), Cell(r["mean_rank"], ".2f")] for r in comparison.ranks.to_pylist()]
    note = "Variants are ranked on each instance by their mean value; 1 is best."
    if comparison.friedman_p is not None:
        note += f" Friedman test: p = {comparison.friedman_p:.2g}."
    return Table("Mean ranks", ["variant", "mean rank"], rows, note)


def pairs_table(comparison: Comparison) -> Table:
    rows = [
        [Cell(value, ".2g" if key.startswith("p") else "") for key, value in pair.items()]
        for pair in comparison.pairs.to_pylist()
    ]
    headers = ["first", "second", "wins", "ties", "losses", "p", "p (Holm)"]
    note = "Instances that the first variant wins, ties and loses, and two-sided Wilcoxon tests."
    return Table("Pairwise comparisons", headers, rows, note)


TABLES: dict[str, Callable[[Results, Comparison], Table]] = {
    "paper": lambda results, _: layout_table(results),
    "summary": lambda results, _: summary_table(results),
    "ranks": lambda _, comparison: ranks_table(comparison),
    "pairs": lambda _, comparison: pairs_table(comparison),
    "best": lambda results, _: best_table(results),
}
