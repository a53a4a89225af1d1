"""Compares variants across instances, after Demšar (2006). An instance's score is its mean f."""

import itertools
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cnp_ray._support.text import counted
from cnp_ray.analysis.loading.results import Folders, Results
from cnp_ray.analysis.loading.samples import Method
from cnp_ray.analysis.loading.selection import Names, Renaming
from cnp_ray.analysis.loading.versions import Pooling
from cnp_ray.analysis.statistics import significance
from cnp_ray.analysis.statistics.caveats import caveats
from cnp_ray.analysis.statistics.significance import FEWEST_FOR_WILCOXON, holm, ranks_of

FEWEST_FOR_FRIEDMAN = 5

_RANKS = pa.schema([("variant", pa.string()), ("mean_rank", pa.float64())])
_PAIRS = pa.schema(
    [("first", pa.string()), ("second", pa.string())]
    + [(name, pa.int64()) for name in ("wins", "ties", "losses")]
    + [("p", pa.float64()), ("p_holm", pa.float64()), ("effect", pa.float64())]
)
_BY_INSTANCE = pa.schema(
    [(name, pa.string()) for name in ("instance", "first", "second")]
    + [(name, pa.int64()) for name in ("first_runs", "second_runs")]
    + [(name, pa.float64()) for name in ("a12", "p", "p_holm")]
)


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`: which variants did best, and whether that is significant.

    Attributes
    ----------
    instances : int
        How many instances have finished runs of every variant. Only those are compared.
    ranks : pyarrow.Table
        The columns ``variant`` and ``mean_rank``, with the best variant first.
    friedman_p : float or None
        The p-value of the Friedman test, if there is enough data for it.
    pairs : pyarrow.Table
        For each pair of variants: ``first``, ``second``, the ``wins``, ``ties`` and ``losses`` of
        the first, the Wilcoxon test's ``p`` and ``p_holm``, and the rank-biserial correlation
        ``effect``, which is 1 if the first always wins. With a baseline, only its pairs.
    notes : list of str
        The warnings of a report, such as of missing or failed runs, and why any test is missing.
    baseline : str or None
        The baseline's name in these tables, if one was given.
    by_instance : pyarrow.Table
        With a baseline, its Mann-Whitney tests over the seeds: ``instance``, ``first`` (the
        baseline), ``second``, ``first_runs``, ``second_runs``, ``p``, ``p_holm``, and ``a12``, the
        chance that a run of the first beats one of the second. Otherwise empty.

    Examples
    --------
    >>> import cnp_ray
    >>> comparison = cnp_ray.compare("results/sample")
    >>> comparison.instances, comparison.pairs.num_rows
    (6, 10)
    """

    instances: int
    ranks: pa.Table
    friedman_p: float | None
    pairs: pa.Table
    notes: list[str]
    baseline: str | None = None
    by_instance: pa.Table = field(default_factory=_BY_INSTANCE.empty_table)


def compare(
    experiments: Folders,
    cutoff: float | None = None,
    *,
    count_late: bool = False,
    pool_versions: Pooling = None,
    variants: Names = None,
    instances: Names = None,
    rename: Renaming = None,
    baseline: str | None = None,
) -> Comparison:
    """Compare variants across instances, by mean ranks and significance tests.

    A variant's score on an instance is its mean value over the seeds. The tests are Friedman's, and
    Wilcoxon's for each pair with Holm's correction.

    Parameters
    ----------
    experiments : path, Experiment, or a list of them
        The experiments. They need not be finished.
    cutoff : float, optional
        Compare the results as they stood after this many CPU seconds.
    count_late : bool, default False
        Also count the solutions that came after ``t_max``.
    pool_versions : str or list of str, optional
        Variants, or ``"all"``, whose runs are pooled although their code differs.
    variants : str or list of str, optional
        Only these variants, in this order. ``*`` and ``?`` are wildcards.
    instances : str or list of str, optional
        Only these instances, likewise.
    rename : dict, optional
        New names for variants and instances, by their old ones.
    baseline : str, optional
        Test this variant against each other one, in place of all pairs.

    Returns
    -------
    Comparison
        The ranks and the tests.

    Raises
    ------
    InputError
        If a folder cannot be read, a name is unknown, or `cutoff` is beyond an experiment's
        ``t_max``.

    Examples
    --------
    >>> import cnp_ray
    >>> cnp_ray.compare("results/sample").ranks["variant"][0].as_py()
    'VNS-D-N1'
    """
    results = Results(experiments, cutoff, count_late, pool_versions, variants, instances, rename)
    compared = comparison(results, baseline)
    return replace(compared, notes=[*caveats(results), *compared.notes])


def comparison(results: Results, baseline: str | None = None) -> Comparison:
    reference = None if baseline is None else results.method_named(baseline)
    names = list(results.methods.values())
    tasks = results.complete_tasks
    baseline = None if reference is None else results.methods[reference]
    by_instance = [] if reference is None else over_seeds(results, reference)
    against_baseline = baseline, pa.Table.from_pylist(by_instance, _BY_INSTANCE)
    if len(names) < 2 or not tasks:
        note = "No instance has finished runs of every variant"
        if len(names) < 2:
            note = "There is only one variant"
        notes = [f"{note}, so there is nothing to compare."]
        empty = _RANKS.empty_table(), None, _PAIRS.empty_table()
        return Comparison(len(tasks), *empty, notes, *against_baseline)
    scores = [[results.sample(task, method).score for task in tasks] for method in results.methods]
    ranks = np.array([ranks_of(of_task) for of_task in zip(*scores, strict=True)])
    mean_ranks = ranks.mean(axis=0)
    order = sorted(range(len(names)), key=lambda place: (mean_ranks[place], names[place]))
    places = list(itertools.combinations(order, 2))
    if baseline is not None:
        places = [(names.index(baseline), b) for b in order if names[b] != baseline]
    pairs = [
        {"first": names[a], "second": names[b]} | significance.wilcoxon(scores[a], scores[b])
        for a, b in places
    ]
    tested = _corrected([pair for pair in pairs if pair["p"] is not None])
    telling = ranks[(ranks != ranks[:, :1]).any(axis=1)]
    obstacle = _friedman_obstacle(telling)
    notes = [obstacle] if obstacle else []
    if len(tested) < len(pairs):
        notes.append(
            f"Too little data for a Wilcoxon test of {counted(len(pairs) - len(tested), 'pair')}: "
            f"it needs {FEWEST_FOR_WILCOXON} instances on which the two do not tie."
        )
    if results.sweeps and (tested or not obstacle):
        notes.append(
            "Each k of a graph counts as an instance. They are alike, so p may be too low."
        )
    if incomplete := len(results.tasks) - len(tasks):
        notes.append(
            f"Not compared: {counted(incomplete, 'instance')} on which a variant has no run yet."
        )
    return Comparison(
        len(tasks),
        pa.table([[names[i] for i in order], mean_ranks[order]], schema=_RANKS),
        None if obstacle else significance.friedman_p(telling),
        pa.Table.from_pylist(pairs, _PAIRS),
        notes,
        *against_baseline,
    )


def over_seeds(results: Results, baseline: Method) -> list[dict[str, Any]]:
    """The baseline's test against each other method on each instance.

    Holm's correction is over the instances of one method, as these are read together.
    """
    tests = []
    for task, name in results.tasks.items():
        samples = {method: results.sample(task, method) for method in results.methods}
        values = {method: sample.values for method, sample in samples.items() if sample.finished}
        if (of_baseline := values.pop(baseline, None)) is not None:
            tests += [
                {"instance": name, "first": results.methods[baseline], "second": results.methods[m]}
                | {"first_runs": len(of_baseline), "second_runs": len(other)}
                | significance.mann_whitney(of_baseline, other)
                for m, other in values.items()
            ]
    for name in results.methods.values():
        _corrected([test for test in tests if test["second"] == name])
    return tests


def _corrected(tests: list[dict[str, Any]]) -> list[dict[str, Any]]:
    for test, adjusted in zip(tests, holm([test["p"] for test in tests]), strict=True):
        test["p_holm"] = adjusted
    return tests


def _friedman_obstacle(ranks: NDArray[np.float64]) -> str | None:
    """Why there can be no Friedman test on these ranks, if there cannot."""
    if not len(ranks):
        return "All variants tie on every instance, so there is no difference to test."
    if ranks.shape[1] < 3:
        return "No Friedman test: it needs three variants."
    if len(ranks) < FEWEST_FOR_FRIEDMAN:
        return (
            f"Too little data for a Friedman test: it needs {FEWEST_FOR_FRIEDMAN} instances on "
            "which the variants do not all tie."
        )
    return None
