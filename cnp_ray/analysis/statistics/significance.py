"""The significance tests and effect sizes. Lower values are better in all of them.

They are given exact numbers, and work on their ranks. So rounding can neither make nor break a tie.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number

LEVEL = 0.05
FEWEST_FOR_CHI_SQUARED = 30
FEWEST_FOR_WILCOXON = 6  # with fewer untied pairs, no two-sided p can fall below 0.05
MOST_FOR_EXACT_WILCOXON = 100  # its time grows with the cube, and the normal law is close by then
MOST_FOR_EXACT_U = 8  # runs in the smaller sample, where there are too many splits to list
PERMUTATIONS = 49_999

Values = NDArray[np.float64]


def ranks_of(values: Sequence[Number]) -> Values:
    """The rank of each value, from 1. Equal values share the mean of their ranks."""
    rank = {}
    below = 0
    for value, equals in itertools.groupby(sorted(values)):
        count = len(list(equals))
        rank[value] = below + (count + 1) / 2
        below += count
    return np.array([rank[value] for value in values])


def friedman_p(ranks: Values) -> float:
    """The Friedman test, on a row of ranks for each instance."""
    from scipy import stats

    if len(ranks) >= FEWEST_FOR_CHI_SQUARED:
        return float(stats.friedmanchisquare(*ranks.T).pvalue)
    observed = _spread(ranks.T)
    # Sorted, so that the permutations which are drawn do not depend on any order in the report.
    ranks = np.array(sorted(np.sort(ranks).tolist()))
    null = stats.permutation_test(
        ranks.T,
        lambda *of_variants, axis: _spread(of_variants, axis),
        permutation_type="samples",
        vectorized=True,
        n_resamples=PERMUTATIONS,
        batch=5000,
        random_state=0,
    ).null_distribution
    # A sample of the permutations must count the observed one too.
    unlisted = len(null) == PERMUTATIONS
    return float(((null >= observed).sum() + unlisted) / (len(null) + unlisted))


def _spread(ranks_by_variant: Any, axis: int = -1) -> Any:
    return sum(np.sum(ranks, axis) ** 2 for ranks in ranks_by_variant)


def wilcoxon(first: Sequence[Number], second: Sequence[Number]) -> dict[str, Any]:
    """The signed-rank test of two variants' scores, and its rank-biserial correlation `effect`."""
    # Relative differences, or the largest graphs would decide alone.
    differences = [Fraction(a - b, max(a, b)) for a, b in zip(first, second, strict=True) if a != b]
    ranks = ranks_of([abs(difference) for difference in differences])
    is_win = np.array([difference < 0 for difference in differences], bool)
    won = ranks[is_win].sum()
    return {
        "wins": int(is_win.sum()),
        "ties": len(first) - len(differences),
        "losses": int((~is_win).sum()),
        "p": _signed_rank_p(ranks, won) if len(ranks) >= FEWEST_FOR_WILCOXON else None,
        "effect": float(2 * won / ranks.sum() - 1) if len(ranks) else 0.0,
    }


def _signed_rank_p(ranks: Values, won: float) -> float:
    """The two-sided p of this sum of ranks, if each has a fair coin for its sign.

    SciPy's way of handling ties differs from one version to the next, so this does not use it.
    """
    lesser = min(won, ranks.sum() - won)
    if len(ranks) > MOST_FOR_EXACT_WILCOXON:
        z = (ranks.sum() / 2 - lesser) / math.sqrt(ranks @ ranks / 4)
        return math.erfc(z / math.sqrt(2))
    # The chance of each sum up to the lesser one. Doubled, shared ranks are whole numbers too.
    chances = np.zeros(round(2 * lesser) + 1)
    chances[0] = 1
    for doubled in np.sort(2 * ranks).astype(int):
        chances[doubled:] += chances[:-doubled].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def mann_whitney(first: Sequence[Number], second: Sequence[Number]) -> dict[str, float]:
    """The U test of two variants' runs, and Vargha and Delaney's `a12`.

    That is the chance that a run of the first beats one of the second, with ties counting half.
    """
    from scipy import stats

    ranks = ranks_of([*first, *second])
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
        is_exact = min(m, n) <= MOST_FOR_EXACT_U and len(set(ranks)) == m + n
        method = "exact" if is_exact else "asymptotic"
        p = stats.mannwhitneyu(ranks[:m], ranks[m:], method=method).pvalue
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
