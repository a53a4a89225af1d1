"""The tables that compare variants: ranks, tests, and the wide table of this field's papers."""

from dataclasses import replace
from fractions import Fraction
from statistics import median
from typing import Any

from cnp_ray._support.errors import InputError, option
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.loading.samples import Method, Sample, Task
from cnp_ray.analysis.statistics.comparison import Comparison, over_seeds
from cnp_ray.analysis.statistics.significance import LEVEL, is_significant
from cnp_ray.analysis.statistics.verdicts import too_few_seeds
from cnp_ray.analysis.tables.descriptive import KNOWN_NOTE, problem_column, timing_note, value_cell
from cnp_ray.analysis.tables.marks import cautions, overall_cautions, winners
from cnp_ray.analysis.tables.model import Cell, Table

BETTER = "+"
WORSE = "-"
_STYLES = {"p": ".2g", "p_holm": ".2g", "effect": "+.2f", "a12": ".2f", "mean_rank": ".2f"}


def _rows(table: Any) -> list[list[Cell]]:
    return [[Cell(v, _STYLES.get(key, "")) for key, v in row.items()] for row in table.to_pylist()]


def _with_cautions(results: Results, rows: list[list[Cell]], *places: int) -> list[list[Cell]]:
    """These rows, with marks on the variants that are named in these places."""
    marks = {name: overall_cautions(results, [method]) for method, name in results.methods.items()}
    for row in rows:
        for place in places:
            row[place] = replace(row[place], mark=marks[row[place].value])
    return rows


def ranks_table(results: Results, comparison: Comparison) -> Table:
    note = "Variants are ranked on each instance by their mean value; 1 is best."
    if comparison.friedman_p is not None:
        note += f" Friedman test: p = {comparison.friedman_p:.2g}."
    rows = _with_cautions(results, _rows(comparison.ranks), 0)
    return Table("Mean ranks", ["variant", "mean rank"], rows, note)


def pairs_table(results: Results, comparison: Comparison) -> Table:
    headers = ["first", "second", "wins", "ties", "losses", "p", "p (Holm)", "effect"]
    note = (
        "Instances that the first variant wins, ties and loses, and two-sided Wilcoxon tests. The "
        "effect is the rank-biserial correlation, from -1 to +1 if the first always wins."
    )
    title = "Comparisons with the baseline" if comparison.baseline else "Pairwise comparisons"
    rows = _with_cautions(results, _rows(comparison.pairs), 0, 1)
    return Table(title, headers, rows, note, keys=(0, 1))


def seeds_table(results: Results, comparison: Comparison) -> Table:
    if comparison.baseline is None:
        raise InputError(f"The table of tests over the seeds needs a {option('baseline')}.")
    rows = _rows(comparison.by_instance.select(["instance", "second", "a12", "p", "p_holm"]))
    baseline = results.method_named(comparison.baseline)
    tasks = {name: task for task, name in results.tasks.items()}
    methods = {name: method for method, name in results.methods.items()}
    for row in rows:
        compared = [baseline, methods[row[1].value]]
        row[2] = replace(row[2], mark=overall_cautions(results, compared, [tasks[row[0].value]]))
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
    signs = {(test["instance"], test["second"]): _sign(test) for test in tests}
    header, asked = problem_column(results.tasks)
    has_known = any(task.published for task in results.tasks)
    headers = ["graph", header, "BK"] if has_known else ["graph", header]
    rows = []
    for task, instance in results.tasks.items():
        row = [Cell(instance), asked[task]]
        if has_known:
            row.append(Cell(task.best_known))
        of_row = {m: signs.get((instance, variant), "") for m, variant in results.methods.items()}
        rows.append(row + _cells(results, task, of_row))

    blank = Cell("")
    groups = dict[int, str]()
    footer = [[Cell(text), *[blank] * len(headers[1:])] for text in ("W/T/L", "+/=/-")]
    for method, variant in results.methods.items():
        groups |= dict.fromkeys(range(len(headers), len(headers) + 3), variant)
        headers += ["best", "mean", "time"]
        its_signs = [sign for (_, second), sign in signs.items() if second == variant]
        by_tests = [its_signs.count(sign) for sign in (BETTER, "", WORSE)]
        by_means = _wins_ties_losses(results, method, baseline)
        marks = overall_cautions(results, [method, baseline])
        for row, counts in zip(footer, (by_means, by_tests), strict=True):
            total = Cell("/".join(map(str, counts)), mark=marks)
            row += [blank, blank if method == baseline else total, blank]
    notes = [
        "Time is the median time to best in CPU seconds, and bold is a row's lowest best and mean.",
        timing_note(results),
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


def _sign(test: dict[str, Any]) -> str:
    if not is_significant(test):
        return ""
    return BETTER if test["a12"] < 0.5 else WORSE


def _wins_ties_losses(results: Results, method: Method, baseline: Method) -> list[int]:
    gaps = [
        results.sample(task, method).score - results.sample(task, baseline).score
        for task in results.complete_tasks
    ]
    return [
        sum(gap < 0 for gap in gaps),
        sum(gap == 0 for gap in gaps),
        sum(gap > 0 for gap in gaps),
    ]


def _cells(results: Results, task: Task, signs: dict[Method, str]) -> list[Cell]:
    """The best, the mean and the time of each variant."""
    lowest_bests = winners(results, task, lambda sample: sample.exact_best)
    lowest_means = winners(results, task, _mean)
    cells = []
    for method, sign in signs.items():
        sample = results.sample(task, method)
        marks = cautions(results, task, method)
        if sample.best is None:
            cells.append(Cell("none" if sample.finished else None, mark=marks))
            cells += [Cell(None, mark=sign), Cell(None)]
            continue
        cells.append(value_cell(sample.best, task.best_known, method in lowest_bests, marks))
        if (mean := _mean(sample)) is None:
            cells.append(Cell(None, mark=sign))
        else:
            style = ".1f" if isinstance(sample.best, int) else ".6g"
            cells.append(Cell(float(mean), style, method in lowest_means, sign + marks))
        cells.append(Cell(median(run.time_to_best_s for run in sample.runs.values()), ".2f"))
    return cells


def _mean(sample: Sample) -> Fraction | None:
    """The mean value. None unless every run has one, as that of the luckier runs would flatter."""
    return sample.mean if sample.runs and not sample.without_solution else None
