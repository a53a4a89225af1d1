"""The tables that compare variants: ranks, tests, and the wide table of this field's papers."""

from statistics import median
from typing import Any

from cnp_ray._support.errors import InputError, option
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Sample, Task
from cnp_ray.analysis.statistics.comparison import Comparison, over_seeds, values_of
from cnp_ray.analysis.statistics.significance import LEVEL, is_significant
from cnp_ray.analysis.statistics.verdicts import too_few_seeds
from cnp_ray.analysis.tables.descriptive import KNOWN_NOTE, problem_column, value_cell
from cnp_ray.analysis.tables.model import Cell, Table

BETTER = "+"
WORSE = "-"
_STYLES = {"p": ".2g", "p_holm": ".2g", "effect": "+.2f", "a12": ".2f", "mean_rank": ".2f"}


def _rows(table: Any) -> list[list[Cell]]:
    return [[Cell(v, _STYLES.get(key, "")) for key, v in row.items()] for row in table.to_pylist()]


def ranks_table(comparison: Comparison) -> Table:
    note = "Variants are ranked on each instance by their mean value; 1 is best."
    if comparison.friedman_p is not None:
        note += f" Friedman test: p = {comparison.friedman_p:.2g}."
    return Table("Mean ranks", ["variant", "mean rank"], _rows(comparison.ranks), note)


def pairs_table(comparison: Comparison) -> Table:
    headers = ["first", "second", "wins", "ties", "losses", "p", "p (Holm)", "effect"]
    note = (
        "Instances that the first variant wins, ties and loses, and two-sided Wilcoxon tests. The "
        "effect is the rank-biserial correlation, from -1 to +1 if the first always wins."
    )
    title = "Comparisons with the baseline" if comparison.baseline else "Pairwise comparisons"
    return Table(title, headers, _rows(comparison.pairs), note, keys=(0, 1))


def seeds_table(comparison: Comparison) -> Table:
    if comparison.baseline is None:
        raise InputError(f"The table of tests over the seeds needs a {option('baseline')}.")
    rows = _rows(comparison.by_instance.select(["instance", "second", "a12", "p", "p_holm"]))
    note = (
        "Two-sided Mann-Whitney tests over the seeds, corrected over each variant's instances. A12 "
        f"is the chance that a run of {comparison.baseline} beats one of the variant, with ties "
        "counting half."
    )
    headers = ["graph", "variant", "A12", "p", "p (Holm)"]
    return Table("Comparisons with the baseline on each instance", headers, rows, note, keys=(0, 1))


def wide_table(results: Results, comparison: Comparison) -> Table:
    """A row for each instance, with each variant's best, mean and time to best.

    Without a baseline, the first variant serves as one.
    """
    name = comparison.baseline or next(iter(results.methods.values()))
    baseline = results.method_named(name)
    tests = comparison.by_instance.to_pylist() or over_seeds(results, baseline)
    marks = {
        (test["instance"], test["second"]): BETTER if test["a12"] < 0.5 else WORSE
        for test in filter(is_significant, tests)
    }
    header, asked = problem_column(results.tasks)
    has_known = any(task.published for task in results.tasks)
    headers = ["graph", header, "BK"] if has_known else ["graph", header]
    rows = []
    for task, instance in results.tasks.items():
        rows.append([Cell(instance), asked[task]])
        if has_known:
            rows[-1].append(Cell(task.best_known))
        samples = {
            variant: results.sample(task, method) for method, variant in results.methods.items()
        }
        for variant, sample in samples.items():
            rows[-1] += _cells(
                task, sample, list(samples.values()), marks.get((instance, variant), "")
            )

    values = [values_of(results, task) for task in results.complete_tasks]
    blank = Cell("")
    groups = dict[int, str]()
    footer = [[Cell(text), *[blank] * len(headers[1:])] for text in ("W/T/L", "+/=/-")]
    for method, variant in results.methods.items():
        groups |= dict.fromkeys(range(len(headers), len(headers) + 3), variant)
        headers += ["best", "mean", "time"]
        gaps = [row[method].mean() - row[baseline].mean() for row in values]
        signs = [marks.get((t["instance"], variant), "") for t in tests if t["second"] == variant]
        by_means = [sum(gap < 0 for gap in gaps), gaps.count(0), sum(gap > 0 for gap in gaps)]
        by_tests = [signs.count(sign) for sign in (BETTER, "", WORSE)]
        for row, counts in zip(footer, (by_means, by_tests), strict=True):
            row += [blank, blank if method == baseline else Cell("/".join(map(str, counts))), blank]
    notes = [
        "Time is the median time to best in CPU seconds, and bold is a row's lowest best and mean.",
        f"{BETTER} and {WORSE} mark a variant that is significantly better or worse than {name} "
        f"(Mann-Whitney over the seeds, Holm-corrected over the instances, at {LEVEL}).",
        f"The last rows count wins, ties and losses against {name} by the mean, and the marks.",
        too_few_seeds(tests),
        KNOWN_NOTE if has_known else None,
    ]
    if any(sample.runs and sample.without_solution for sample in results.samples.values()):
        notes.append("There is no mean where some runs had no solution in time.")
    return Table(
        "Results by instance", headers, rows, " ".join(filter(None, notes)), groups, footer
    )


def _cells(task: Task, sample: Sample, all_samples: list[Sample], mark: str) -> list[Cell]:
    if sample.best is None:
        return [Cell("none" if sample.finished else None), Cell(None, mark=mark), Cell(None)]
    lowest = min(other.best for other in all_samples if other.best is not None)
    means = [mean for other in all_samples if (mean := _mean(other)) is not None]
    style = ".1f" if isinstance(sample.best, int) else ".6g"
    return [
        value_cell(sample.best, task.best_known, is_lowest=sample.best == lowest),
        Cell(_mean(sample), style, bool(means) and _mean(sample) == min(means), mark),
        Cell(median(run.time_to_best_s for run in sample.runs.values()), ".2f"),
    ]


def _mean(sample: Sample) -> float | None:
    """The mean value. None unless every run has one, as that of the luckier runs would flatter."""
    return float(sample.objectives.mean()) if sample.runs and not sample.without_solution else None
