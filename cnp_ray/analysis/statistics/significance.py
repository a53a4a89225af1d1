"""The significance tests and effect sizes. Lower values are better in all of them."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

LEVEL = 0.05
FEWEST_FOR_CHI_SQUARED = 30
FEWEST_FOR_WILCOXON = 6  # with fewer untied pairs, no two-sided p can fall below 0.05
PERMUTATIONS = 49_999

Values = NDArray[np.float64]


def friedman_p(scores: Values) -> float:
    """The Friedman test, on a row of scores for each instance."""
    from scipy import stats

    if len(scores) >= FEWEST_FOR_CHI_SQUARED:
        return float(stats.friedmanchisquare(*scores.T).pvalue)
    return float(
        stats.permutation_test(
            stats.rankdata(scores, axis=1).T,
            lambda *ranks, axis: sum(np.sum(of_variant, axis) ** 2 for of_variant in ranks),
            permutation_type="samples",
            vectorized=True,
            n_resamples=PERMUTATIONS,
            batch=5000,
            alternative="greater",
            random_state=0,
        ).pvalue
    )


def wilcoxon(first: Values, second: Values) -> dict[str, Any]:
    """The signed-rank test of two variants' scores, and its rank-biserial correlation `effect`."""
    from scipy import stats

    # Relative differences, or the largest graphs would decide alone.
    differences = ((first - second) / np.maximum(np.maximum(first, second), 1e-9))[first != second]
    ranks = stats.rankdata(abs(differences))
    is_testable = len(differences) >= FEWEST_FOR_WILCOXON
    return {
        "wins": int((first < second).sum()),
        "ties": int((first == second).sum()),
        "losses": int((first > second).sum()),
        "p": float(stats.wilcoxon(differences).pvalue) if is_testable else None,
        "effect": float(ranks @ np.sign(-differences) / ranks.sum()) if len(ranks) else 0.0,
    }


def mann_whitney(first: Values, second: Values) -> dict[str, float]:
    """The U test of two variants' runs, and Vargha and Delaney's `a12`.

    That is the chance that a run of the first beats one of the second, with ties counting half.
    """
    from scipy import stats

    ranks = stats.rankdata(np.append(first, second))
    m = len(first)
    n = len(second)
    a12 = 1 - (ranks[:m].sum() - m * (m + 1) / 2) / (m * n)
    if np.ptp(ranks) == 0:
        p = 1.0
    elif math.comb(m + n, m) <= PERMUTATIONS:
        # With ties SciPy's U test is asymptotic, and gives 0.047 for 3 runs against 3. It is 0.1.
        sums = _rank_sums(tuple(np.sort(ranks)), m)
        observed = ranks[:m].sum()
        p = min(1.0, 2 * min((sums <= observed).mean(), (sums >= observed).mean()))
    else:
        p = stats.mannwhitneyu(first, second).pvalue
    return {"a12": float(a12), "p": float(p)}


@functools.lru_cache(256)
def _rank_sums(ranks: tuple[float, ...], count: int) -> Values:
    """The sum of every choice of `count` of these ranks."""
    sums = [np.zeros(1)] + [np.empty(0)] * count  # by how many have been chosen
    for place, rank in enumerate(ranks, 1):
        fewest = max(1, count - (len(ranks) - place))  # smaller choices can no longer be completed
        for size in range(min(place, count), fewest - 1, -1):
            sums[size] = np.append(sums[size], sums[size - 1] + rank)
    return sums[count]


def holm(p_values: list[float]) -> list[float]:
    """These p-values after Holm's correction."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def is_significant(test: dict[str, Any]) -> bool:
    return test["p_holm"] is not None and test["p_holm"] < LEVEL


def lowest_wilcoxon_p(instances: int, tests: int) -> float:
    """The corrected p of a variant that wins on every instance."""
    return min(1.0, tests * 2 * 0.5**instances)


def lowest_mann_whitney_p(runs: int, other_runs: int, tests: int) -> float:
    """The corrected p of a variant whose every run beats every run of the other."""
    return min(1.0, tests * 2 / math.comb(runs + other_runs, runs))
