import itertools
import math
from datetime import UTC, datetime

import numpy as np
import pytest
from logs import write_experiment

import cnp_ray
from cnp_ray.analysis.loading.results import Results
from cnp_ray.analysis.statistics.caveats import caveats
from cnp_ray.analysis.statistics.significance import holm
from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions


def rows(*folders, **options):
    return cnp_ray.summarize(folders, **options).to_pylist()


def test_summary_of_a_small_log(tmp_path):
    a = [
        [(0.1, 15), (0.5, 6)],
        [(0.2, 10)],
        [(0.1, 15), (0.3, 10), (0.9, 6)],
        "failed",
        "interrupted",
    ]
    folder = write_experiment(tmp_path / "e", {"g": {"A": a, "B": [7]}})
    first, second = rows(folder)
    expected = {"runs": 3, "failed": 1, "interrupted": 1, "best": 6, "median": 6, "hits": 2}
    assert first.items() >= (expected | {"time_to_best_s": 0.5, "best_known": None}).items()
    assert (first["mean"], first["std"]) == pytest.approx((22 / 3, math.sqrt(16 / 3)))
    assert (second["hits"], second["std"]) == (0, None)
    assert "4 runs still to go" in " ".join(caveats(Results(folder)))

    early = rows(folder, cutoff=0.3)[0]
    assert (early["best"], early["median"], early["time_to_best_s"]) == (10, 10, 0.2)
    assert rows(folder, cutoff=0.15)[0]["runs"] == 2
    with pytest.raises(cnp_ray.InputError, match="past the t_max 1 s"):
        rows(folder, cutoff=2)


def test_budgets_k_and_repeated_seeds_are_never_pooled(tmp_path):
    short = write_experiment(tmp_path / "short", {"g": {"A": [10]}})
    long = write_experiment(tmp_path / "long", {"g": {"A": [6]}}, t_max=5, cpu_model="two")
    other_k = write_experiment(tmp_path / "k", {"g": {"A": [7]}}, k=2)
    assert [
        (r["instance"], r["variant"], r["runs"]) for r in rows(short, long, other_k, short)
    ] == [
        ("g (k=1)", "A (t_max 1 s)", 1),
        ("g (k=1)", "A (t_max 5 s)", 1),
        ("g (k=2)", "A (t_max 1 s)", 1),
    ]
    warnings = " ".join(caveats(Results([short, long, other_k, short])))
    assert all(
        word in warnings
        for word in ["budgets differ", "differ in the problem", "CPU models", "same seed"]
    )


def test_a_name_alone_gets_no_published_value(tmp_path):
    [row] = rows(write_experiment(tmp_path / "e", {"BA500": {"A": [6]}}, k=50))
    assert row["best_known"] is None and not row["below_best_known"]


def test_gaps_and_the_mark_below_the_best_known(tmp_path, real_graphs, cli):
    [instance] = select_instances("WS250", ProblemOptions(), print)
    values = {"renamed": {"A": [3000], "B": [6610]}}
    folder = write_experiment(tmp_path / "e", values, k=70, graph=instance.graph)
    below, above = rows(folder)
    assert below["gap_best_known_percent"] == pytest.approx(-8300 / 3083)
    assert (below["below_best_known"], above["below_best_known"], above["gap_2015_percent"]) == (
        True,
        False,
        0,
    )
    assert "3000*" in cli("report", folder).out


def test_ranks_and_tests_on_a_clear_order(tmp_path):
    values = {f"g{i}": {"B": [200 + 3 * i], "A": [100 + i], "C": [900 + i]} for i in range(6)}
    comparison = cnp_ray.compare(write_experiment(tmp_path / "e", values))
    assert comparison.ranks.to_pydict() == {"variant": ["A", "B", "C"], "mean_rank": [1, 2, 3]}
    assert comparison.friedman_p == pytest.approx(6 / 6**6)  # all six agree on one of six orders
    for pair in comparison.pairs.to_pylist():
        assert (pair["wins"], pair["ties"], pair["losses"]) == (6, 0, 0)
        assert (pair["p"], pair["p_holm"]) == pytest.approx((2 / 2**6, 3 * 2 / 2**6))


def test_friedmans_p_is_exact_for_few_instances_and_ignores_those_that_tie(tmp_path):
    def p(rows):
        values = {
            f"g{i}": {v: [f] for v, f in zip("ABC", row, strict=True)} for i, row in enumerate(rows)
        }
        return cnp_ray.compare(write_experiment(tmp_path / str(len(rows)), values)).friedman_p

    def spread(rows):
        return sum(sum(column) ** 2 for column in zip(*rows, strict=True))

    ranks = [(1, 2, 3), (1, 2.5, 2.5), (2, 1, 3), (1, 3, 2), (1.5, 1.5, 3)]
    spreads = [*map(spread, itertools.product(*map(itertools.permutations, ranks)))]
    rows = [[int(2 * rank) for rank in row] for row in ranks]
    exact = sum(other >= spread(ranks) for other in spreads) / len(spreads)
    assert p(rows) == p(rows + [(6, 6, 6)] * 40) == pytest.approx(exact)
    assert p([(6, 7, 7)] * 3 + [(6, 6, 6)] * 3) is None
    assert p([(6, 7, 10)] * 30) == pytest.approx(math.exp(-60 / 2))  # chi-squared, 2 degrees


def test_a_sweeps_instances_are_said_to_be_alike(tmp_path):
    values = {"g": {"A": [6], "B": [7]}}
    folders = [write_experiment(tmp_path / str(k), values, k=k) for k in range(1, 7)]
    assert "p may be too low" in cnp_ray.compare(folders).notes[-1]


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"g": {"A": [6]}}, "only one variant"),
        ({"g": {"A": [6], "B": ["interrupted"]}}, "No instance has finished runs"),
        ({"g": {"A": [6], "B": [7], "C": [10]}}, "Too little data"),
        ({f"g{i}": dict.fromkeys("ABC", (6, 7)) for i in range(8)}, "All variants tie"),
    ],
)
def test_missing_tests_are_explained(tmp_path, cli, values, words):
    folder = write_experiment(tmp_path / "e", values)
    assert cnp_ray.compare(folder).friedman_p is None
    assert words in cli("report", folder).out


def test_figures_show_the_median_and_count_runs_that_never_arrive(tmp_path):
    runs = [[(0.01, 15), (0.1, 6)], [(0.01, 15), (0.5, 7)], [(0.01, 10)], [(0.01, 15)]]
    folder = write_experiment(tmp_path / "e", {"g": {"VNS-A": runs}})
    median, share = (
        cnp_ray.plot(folder, kind, target_gap=1).axes[0].lines[0]
        for kind in ("convergence", "time-to-target")
    )
    assert np.interp([0.05, 0.3, 0.9], *median.get_data()).tolist() == [15, 12.5, 8.5]
    assert np.interp([0.05, 0.9], *share.get_data()).tolist() == [0, 25]
    assert median.get_color() == share.get_color()


def test_cooperative_runs_count_as_one_on_their_common_clock(tmp_path):
    # Seed s starts at second s, and takes one second of wall time for one of CPU time.
    runs = [[(0.1, 15), (0.5, 10)], [(0.1, 10), (0.25, 7)], [(0.1, 7)]]
    folder = write_experiment(tmp_path / "e", {"g": {"A+cooperative": runs, "B": [10, 10, 7]}})
    team, other = rows(folder)
    assert (team["variant"], other["variant"]) == ("A+cooperative x3 (t_max 3 s)", "B (t_max 1 s)")
    assert (team["runs"], team["mean"], team["std"], team["hits"]) == (1, 7, None, 1)
    assert team["time_to_best_s"] == pytest.approx(1.25)
    assert rows(folder, cutoff=0.6)[0]["best"] == 10
    assert "not independent" in " ".join(caveats(Results(folder)))

    at_once = {"started_at": datetime.fromtimestamp(0, UTC), "wall_s": 2.0}
    [team] = rows(write_experiment(tmp_path / "f", {"g": {"A+cooperative": runs}}, **at_once))
    assert team["time_to_best_s"] == pytest.approx(0.3)
