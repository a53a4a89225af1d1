"""What the tests show, in sentences. Where nothing could have been significant, they say so."""

import itertools
from collections import Counter
from typing import Any

from cnp_ray._support.errors import option
from cnp_ray._support.text import counted
from cnp_ray.analysis.statistics.comparison import Comparison
from cnp_ray.analysis.statistics.significance import (
    LEVEL,
    is_significant,
    lowest_mann_whitney_p,
    lowest_wilcoxon_p,
)

Tests = list[dict[str, Any]]
_WILCOXON = f"(Wilcoxon, Holm-corrected, at {LEVEL})"


def verdicts(comparison: Comparison) -> list[str]:
    ranks = comparison.ranks.to_pylist()
    if not ranks:
        return []
    leaders = [row["variant"] for row in ranks if row["mean_rank"] == ranks[0]["mean_rank"]]
    measure = "mean value" if comparison.instances == 1 else "mean rank"
    lead = f"{leaders[0]} has the best {measure}"
    if len(leaders) > 1:
        lead = f"{', '.join(leaders)} tie for the best {measure}"
    if comparison.instances == 1:
        return [f"{lead}.", *_over_seeds(comparison.by_instance.to_pylist())]
    return [
        f"{lead}, {ranks[0]['mean_rank']:.2f} over {comparison.instances} instances.",
        _too_few_instances(comparison) or _over_instances(comparison, leaders[0]),
        *_over_seeds(comparison.by_instance.to_pylist()),
    ]


def _over_instances(comparison: Comparison, leader: str) -> str:
    name = comparison.baseline or leader
    pairs = [pair for pair in comparison.pairs.to_pylist() if pair["first"] == name]
    parts = []
    for word, sign in [("better", 1), ("worse", -1)]:
        rivals = [p["second"] for p in pairs if is_significant(p) and p["effect"] * sign > 0]
        if rivals:
            listed = "every other variant" if len(rivals) == len(pairs) > 1 else ", ".join(rivals)
            parts.append(f"{word} than {listed}")
    if not parts:
        return f"No difference between {name} and another variant is significant {_WILCOXON}."
    return f"{name} is significantly {', and '.join(parts)} {_WILCOXON}."


def _too_few_instances(comparison: Comparison) -> str | None:
    """Why no pair could have differed significantly, and what would help. None if one could."""
    pairs = comparison.pairs.to_pylist()
    untied = max(pair["wins"] + pair["losses"] for pair in pairs)
    tests = sum(pair["p"] is not None for pair in pairs) or len(pairs)
    lowest = lowest_wilcoxon_p(untied, tests)
    if not untied or lowest < LEVEL or any(map(is_significant, pairs)):
        return None

    def instances_for(tests: int) -> int:
        return next(n for n in itertools.count() if lowest_wilcoxon_p(n, tests) < LEVEL)

    help_ = f"It takes at least {instances_for(len(pairs))} instances without ties"
    if (with_baseline := instances_for(comparison.ranks.num_rows - 1)) < instances_for(len(pairs)):
        help_ += f", or {with_baseline} with a {option('baseline')}"
    if not comparison.baseline:
        help_ += ". A baseline is also tested over the seeds of each instance"
    return (
        f"No difference over the instances could have been significant: with "
        f"{counted(tests, 'test')}, the corrected p cannot go below {lowest:.2g}, even for "
        f"{counted(untied, 'win')} to 0. {help_}."
    )


def too_few_seeds(tests: Tests) -> str | None:
    """Why no test over the seeds could have been significant. None if one could."""
    family = Counter(test["second"] for test in tests)
    floors = (
        lowest_mann_whitney_p(t["first_runs"], t["second_runs"], family[t["second"]]) for t in tests
    )
    if (lowest := min(floors, default=0)) < LEVEL or any(map(is_significant, tests)):
        return None
    most = max(family.values())
    seeds = next(n for n in itertools.count() if lowest_mann_whitney_p(n, n, most) < LEVEL)
    return (
        "No difference on a single instance could have been significant: with so few seeds, the "
        f"corrected p cannot go below {lowest:.2g}. It takes at least {seeds} seeds."
    )


def _over_seeds(tests: Tests) -> list[str]:
    if not tests:
        return []
    if obstacle := too_few_seeds(tests):
        return [obstacle]
    signs = [test["a12"] > 0.5 for test in tests if is_significant(test)]
    return [
        f"In {counted(len(tests), 'comparison')} over the seeds of one instance, "
        f"{tests[0]['first']} is significantly better in {sum(signs)} and worse in "
        f"{len(signs) - sum(signs)} (Mann-Whitney, Holm-corrected, at {LEVEL})."
    ]
