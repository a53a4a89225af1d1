"""Compares variants across instances, after Demšar (2006). An instance's score is its mean f."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cnp_ray._support.text import counted
from cnp_ray.analysis.results import Folders, Results
from cnp_ray.analysis.samples import Sample
from cnp_ray.analysis.versions import Pooling

FEWEST_FOR_FRIEDMAN = 5
FEWEST_FOR_CHI_SQUARED = 30
PERMUTATIONS = 49_999
FEWEST_FOR_WILCOXON = 6  # with fewer untied pairs, no two-sided p can fall below 0.05

_RANKS = pa.schema([("variant", pa.string()), ("mean_rank", pa.float64())])
_PAIRS = pa.schema(
    [("first", pa.string()), ("second", pa.string())]
    + [(name, pa.int64()) for name in ("wins", "ties", "losses")]
    + [("p", pa.float64()), ("p_holm", pa.float64())]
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
        the first, and the Wilcoxon test's ``p`` and ``p_holm``.
    notes : list of str
        Why a test is missing, and any other warning.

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


def compare(
    experiments: Folders,
    cutoff: float | None = None,
    *,
    count_late: bool = False,
    pool_versions: Pooling = None,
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

    Returns
    -------
    Comparison
        The ranks and the tests.

    Raises
    ------
    InputError
        If a folder cannot be read, or `cutoff` is beyond an experiment's ``t_max``.

    Examples
    --------
    >>> import cnp_ray
    >>> cnp_ray.compare("results/sample").ranks["variant"][0].as_py()
    'VNS-D-N1'
    """
    return comparison(Results(experiments, cutoff, count_late, pool_versions))


def comparison(results: Results) -> Comparison:
    names = list(results.methods.values())
    samples = [[results.sample(task, m) for m in results.methods] for task in results.tasks]
    scores = np.array([_scores(row) for row in samples if all(s.finished for s in row)])
    if len(names) < 2 or not len(scores):
        note = (
            "There is only one variant"
            if len(names) < 2
            else "No instance has finished runs of every variant"
        )
        notes = [f"{note}, so there is nothing to compare."]
        return Comparison(len(scores), _RANKS.empty_table(), None, _PAIRS.empty_table(), notes)
    from scipy import stats

    mean_ranks = stats.rankdata(scores, axis=1).mean(axis=0)
    order = np.argsort(mean_ranks, kind="stable").tolist()
    pairs = [
        {"first": names[a], "second": names[b], **_pair(scores[:, a], scores[:, b])}
        for a, b in itertools.combinations(order, 2)
    ]
    tested = [pair for pair in pairs if pair["p"] is not None]
    for pair, adjusted in zip(tested, holm([pair["p"] for pair in tested]), strict=True):
        pair["p_holm"] = adjusted
    telling = scores[(scores != scores[:, :1]).any(axis=1)]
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
    if incomplete := len(samples) - len(scores):
        notes.append(
            f"Not compared: {counted(incomplete, 'instance')} on which a variant has no run yet."
        )
    return Comparison(
        instances=len(scores),
        ranks=pa.table([[names[i] for i in order], mean_ranks[order]], schema=_RANKS),
        friedman_p=None if obstacle else _friedman_p(telling),
        pairs=pa.Table.from_pylist(pairs, _PAIRS),
        notes=notes,
    )


def _scores(samples: list[Sample]) -> list[float]:
    """The variants' mean values on one instance.

    Leaving out the runs that had no solution in time would reward a variant for them. So each
    counts as twice the worst value that any run had, plus one in case that is 0.
    """
    worst = max((run.objective for s in samples for run in s.runs.values()), default=0)
    penalties = ([2.0 * worst + 1] * len(s.without_solution) for s in samples)
    return [np.append(s.objectives, own).mean() for s, own in zip(samples, penalties, strict=True)]


def _friedman_obstacle(scores: NDArray[np.float64]) -> str | None:
    """Why there can be no Friedman test on these scores, if there cannot."""
    if not len(scores):
        return "All variants tie on every instance, so there is no difference to test."
    if scores.shape[1] < 3:
        return "No Friedman test: it needs three variants."
    if len(scores) < FEWEST_FOR_FRIEDMAN:
        return (
            f"Too little data for a Friedman test: it needs {FEWEST_FOR_FRIEDMAN} instances on "
            "which the variants do not all tie."
        )
    return None


def _friedman_p(scores: NDArray[np.float64]) -> float:
    from scipy import stats

    if len(scores) >= FEWEST_FOR_CHI_SQUARED:
        return float(stats.friedmanchisquare(*scores.T).pvalue)
    return float(
        stats.permutation_test(
            stats.rankdata(scores, axis=1).T,
            lambda *ranks, axis: sum(np.sum(own, axis) ** 2 for own in ranks),
            permutation_type="samples",
            vectorized=True,
            n_resamples=PERMUTATIONS,
            batch=5000,
            alternative="greater",
            random_state=0,
        ).pvalue
    )


def _pair(first: NDArray[np.float64], second: NDArray[np.float64]) -> dict[str, Any]:
    from scipy import stats

    # Relative differences, or the largest graphs would decide alone.
    differences = ((first - second) / np.maximum(np.maximum(first, second), 1e-9))[first != second]
    is_testable = len(differences) >= FEWEST_FOR_WILCOXON
    return {
        "wins": int((first < second).sum()),
        "ties": int((first == second).sum()),
        "losses": int((first > second).sum()),
        "p": float(stats.wilcoxon(differences).pvalue) if is_testable else None,
    }


def holm(p_values: list[float]) -> list[float]:
    """These p-values after Holm's correction."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()
