"""Baselines, effect sizes, the wide table, and choosing and renaming."""

import csv
import io
import itertools
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from logs import write_experiment
from scipy import stats

import cnp_ray
from cnp_ray.analysis.statistics.significance import holm, mann_whitney

SAMPLES = st.lists(st.integers(0, 4), min_size=1, max_size=5)


def u(first, second):
    return sum((a < b) + (a == b) / 2 for a in first for b in second)


@given(SAMPLES, SAMPLES)
def test_the_test_over_seeds_is_exact_with_ties(first, second):
    pooled = first + second
    splits = [
        u([pooled[i] for i in own], [x for i, x in enumerate(pooled) if i not in own])
        for own in itertools.combinations(range(len(pooled)), len(first))
    ]
    seen = u(first, second)
    p = min(
        1, 2 * min(sum(x <= seen for x in splits), sum(x >= seen for x in splits)) / len(splits)
    )
    expected = {"a12": seen / (len(first) * len(second)), "p": p}
    assert mann_whitney(np.array(first), np.array(second)) == pytest.approx(expected)


@pytest.mark.parametrize(("size", "tolerance"), [(9, 1e-9), (20, 0.1)])
def test_larger_samples_against_scipys_exact_test(size, tolerance):
    first, second = np.random.default_rng(1).normal([[0], [0.5]], 1, (2, size))
    exact = stats.mannwhitneyu(first, second, method="exact").pvalue
    assert mann_whitney(first, second)["p"] == pytest.approx(exact, rel=tolerance)


@given(st.lists(st.sampled_from([0.001, 0.01, 0.02, 0.3, 1.0]), min_size=1, max_size=8))
def test_holm_against_statsmodels(p_values):
    from statsmodels.stats.multitest import multipletests

    with mock.patch(
        "gc.collect"
    ):  # statsmodels calls it each time, which is slow in a long session
        expected = multipletests(p_values, method="holm")[1]
    assert holm(p_values) == pytest.approx(expected)


@pytest.fixture
def folder(tmp_path):
    values = {
        "zero": {"A": [0] * 6, "B": [0] * 6, "C+x=1": [1, 2, 3, 4, 5, 6]},
        "lost": {"A": [7] * 6, "B": [6] * 6, "C+x=1": [6, "done", "interrupted"]},
    }
    return write_experiment(tmp_path / "e", values)


def test_a_baseline_on_each_instance(folder):
    comparison = cnp_ray.compare(folder, baseline="A")
    assert set(comparison.pairs["first"].to_pylist()) == {"A"} and comparison.pairs.num_rows == 2
    tests = {(t["instance"], t["second"]): t for t in comparison.by_instance.to_pylist()}
    apart = 2 / 924  # of the 924 ways to split 12 runs, two separate the variants
    expected = {
        ("zero", "B"): (6, 0.5, 1, 1),
        ("lost", "B"): (6, 0, apart, 2 * apart),
        ("zero", "C+x=1"): (6, 1, apart, 2 * apart),
        ("lost", "C+x=1"): (
            2,
            0.5,
            1,
            1,
        ),  # one run is better, and the one without a solution worse
    }
    for key, test in tests.items():
        found = [test[name] for name in ("second_runs", "a12", "p", "p_holm")]
        assert found == pytest.approx(expected.pop(key))
    assert not expected


def test_a_baseline_over_the_instances(tmp_path, cli):
    # Against B the relative differences rank 1 to 7, and A loses only the one of rank 2.
    b = [101, 98, 103, 104, 105, 106, 107, 100]
    values = {f"g{i}": {"A": [100], "B": [b[i]], "C": [90 - i]} for i in range(8)}
    folder = write_experiment(tmp_path / "e", values)
    c, b = cnp_ray.compare(folder, baseline="A").pairs.to_pylist()
    assert (b["wins"], b["ties"], b["losses"], b["effect"]) == (6, 1, 1, pytest.approx(24 / 28))
    assert (b["p"], c["p_holm"], c["effect"]) == pytest.approx((2 * 3 / 2**7, 2 * 2 / 2**8, -1))
    out = cli("report", folder, "--baseline", "A").out
    assert "A is significantly better than B, and worse than C" in out
    assert "single instance could have been significant" in out and "at least 6 seeds" in out


def test_when_nothing_could_have_been_significant(tmp_path, cli):
    def opening(instances, *options):
        values = {f"g{i}": {f"V{v}": [10 * v + i + 1] for v in range(8)} for i in range(instances)}
        folder = write_experiment(tmp_path / f"{instances}{len(options)}", values)
        return cli("report", folder, "--table", "best", *options).out

    text = opening(8)
    assert f"cannot go below {28 * 2 / 2**8:.2f}, even for 8 wins to 0" in text
    assert "at least 11 instances without ties, or 9 with a --baseline" in text
    assert "could have been" in opening(10)
    assert "V0 is significantly better than every other" in opening(11)
    assert "V0 is significantly better than every other" in opening(9, "--baseline", "V0")


def test_the_wide_table(folder, cli):
    text = cli("report", folder, "--table", "wide", "--format", "markdown").out
    rows = [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("|")]
    assert rows[0][:5] == ["graph", "K", "A best", "A mean", "A time"]
    assert " ".join(rows[2]) == "zero 1 **0** **0.0** 0.10 **0** **0.0** 0.10 1 3.5- 0.10"
    assert " ".join(rows[3]) == "lost 1 7 7.0 0.10 6 6.0+ 0.10 6† - 0.10"
    assert [[*filter(None, row)] for row in rows[4:]] == [
        ["W/T/L", "1/1/0", "0/0/2†"],
        ["+/=/-", "1/1/0", "0/1/1†"],
    ]
    table = csv.DictReader(io.StringIO(cnp_ray.report(folder, format="csv", table="wide")))
    assert [row["B mean"] for row in table] == ["0.0", "6.0"]


def test_choosing_and_renaming(folder, cli):
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    options = ["--variants", "C,A", "--instances", "z*", "--rename", "C+x=1=Ours=best"]
    out = cli("report", folder, *options, "--rename", "zero=Z", "--baseline", "Ours=best").out
    assert "12 finished runs of 2 variants on 1 instance" in out
    assert not any(word in out for word in ["zero", "lost", "C+x", "interrupted", "still to go"])
    rows = cnp_ray.summarize(folder, variants=["C", "A"], instances="lost", rename={"C": "D"})
    assert rows["variant"].to_pylist() == ["D+x=1", "A"]
    assert (
        cnp_ray.compare(folder, rename={"A": "B", "B": "A"}, baseline="B")
        .pairs["losses"][0]
        .as_py()
    )
    assert before == {path: path.read_bytes() for path in folder.rglob("*.*")}


def test_a_printed_name_chooses_one_budget(tmp_path):
    folders = [write_experiment(tmp_path / str(t), {"g": {"A": [t]}}, t_max=t) for t in (1, 5)]
    [row] = cnp_ray.summarize(folders, variants="A (t_max 5 s)").to_pylist()
    assert (row["variant"], row["best"]) == ("A", 5)
    with pytest.raises(cnp_ray.InputError, match="several variants"):
        cnp_ray.compare(folders, baseline="A")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--variants A,D", "no variant 'D'"),
        ("--instances zer", "Did you mean zero"),
        ("--rename A", "OLD=NEW"),
        ("--rename D=E", "no 'D'"),
        ("--rename A=", "empty"),
        ("--rename A=B", "two would be called 'B'"),
        ("--variants A --baseline B --format csv", "no variant 'B'"),
        ("--table seeds", "needs a --baseline"),
        ("--target-gap -1%", "percentage"),
    ],
)
def test_mistakes(folder, cli, options, words):
    result = cli("report", folder, *options.split())
    assert result.code == 2 and words in result.err
