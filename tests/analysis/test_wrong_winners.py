"""Ways in which a poor variant could come out on top, as a report meets them."""

import csv
import io
import itertools
import json
import math
from datetime import UTC, datetime
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from logs import Failed, run_record, write_experiment
from scipy import stats

import cnp_ray
from cnp_ray.analysis.reports.report import TABLES
from cnp_ray.analysis.statistics.significance import wilcoxon
from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.store import writer
from cnp_ray.store.writer import Writer

DAGGER = "\u2020"
SEARCH = [(0.1, 15), (0.2, 10), (0.3, 7), (0.4, 6)]


def ranks(*folders, **options):
    return dict(zip(*cnp_ray.compare(folders, **options).ranks.to_pydict().values(), strict=True))


def summary(*folders, **options):
    return {row["variant"]: row for row in cnp_ray.summarize(folders, **options).to_pylist()}


def notes(*folders, **options):
    return " ".join(cnp_ray.compare(folders, **options).notes)


def test_crashing_on_the_hard_seeds_does_not_pay(tmp_path):
    values = {
        "Steady": [7] * 4,
        "Late": [6, 6, Failed([(0.1, 15)]), 6],
        "Early": [6, 6, 6, Failed()],
    }
    folder = write_experiment(tmp_path / "e", {"g": values})
    assert ranks(folder) == {"Steady": 1, "Late": 2, "Early": 3}
    late = summary(folder)["Late"]
    assert (late["runs"], late["failed"], late["mean"], late["partial"]) == (4, 1, 8.25, False)
    assert "Late failed in 1 of its 4 runs" in notes(folder)
    latex = cnp_ray.report(folder, format="latex", table="wide")
    assert r"\textbf{7.0}" in latex and r"8.2\rlap{$^{\ddagger}$}" in latex
    assert r"& 6\rlap{$^{\dagger\ddagger}$}" in latex


@pytest.mark.parametrize(
    "lost", [{"fault": "machine"}, {"error": "the worker crashed or was lost (Died), 3 times"}]
)
def test_a_fault_of_the_machines_is_not_blamed_on_the_variant(tmp_path, lost):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6, Failed()], "B": [7, 7]}}, **lost)
    assert ranks(folder) == {"A": 1, "B": 2} and summary(folder)["A"]["partial"]
    assert "by a fault of the machines" in notes(folder) and "A has fewer runs" in notes(folder)


@pytest.fixture(params=["unfinished", "fewer seeds"])
def lucky(request, tmp_path):
    """The folders of a variant with one lucky run, and of one with three."""
    if request.param == "unfinished":
        return [write_experiment(tmp_path / "e", {"g": {"Lucky": [6], "Full": [7, 7, 7]}})]
    return [
        write_experiment(tmp_path / "a", {"g": {"Lucky": [6]}}),
        write_experiment(tmp_path / "b", {"g": {"Full": [7, 7, 7]}}),
    ]


@pytest.mark.parametrize("table", [name for name in TABLES if name != "best"])
def test_too_few_runs_are_marked_in_every_format_and_never_bold(lucky, table):
    def report(name):
        return cnp_ray.report(lucky, format=name, table=table, baseline="Full")

    for name in ("table", "markdown"):
        assert report(name).count(DAGGER) >= 2 and "**" not in report(name)  # with its legend
    assert r"\dagger" in report("latex") and "textbf" not in report("latex")
    first, *_ = csv.DictReader(io.StringIO(report("csv")))
    assert first.get("partial") == "True" or "fewer runs" in first["caution"]


def test_too_few_runs_are_marked_on_the_page_and_in_figures(lucky):
    page = cnp_ray.report(lucky, format="html", table="wide")
    assert f"6.0{DAGGER}" in page and '"lowest"' not in page and "too few runs of Lucky" in page
    legend = cnp_ray.plot(lucky, "performance-profile").legends[0]
    assert [text.get_text() for text in legend.get_texts()] == ["Lucky (runs missing)", "Full"]


@pytest.mark.parametrize("table", TABLES)
def test_every_table_states_its_runs_and_its_time_limit(tmp_path, table):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6, 7], "B": [7, 7]}}, t_max=2.5)
    for name in ("table", "markdown", "latex", "csv"):
        text = cnp_ray.report(folder, format=name, table=table, baseline="A").replace("\\", "")
        if (table, name) == ("summary", "csv"):
            assert {"runs", "t_max"} <= set(text.splitlines()[0].split(","))
        else:
            assert "2 runs of each variant on each instance; t_max 2.5 s." in text


@pytest.mark.parametrize("cutoff", [None, 0.5])
def test_rounding_neither_breaks_a_tie_nor_makes_one(tmp_path, cutoff):
    tenths = [Fraction(n, 10) for n in (1, 2, 3)]
    values = {
        "tie": {"A": tenths, "B": [tenths[1]] * 3, "C": tenths[::-1]},
        "huge": {"A": [10**18] * 3, "B": [10**18, 10**18, 10**18 + 1], "C": [10**18 + 1] * 3},
    }
    folder = write_experiment(tmp_path / "e", values, is_weighted=True)
    assert set(ranks(folder, cutoff=cutoff, instances="tie").values()) == {2}
    assert ranks(folder, cutoff=cutoff, instances="huge") == {"A": 1, "B": 2, "C": 3}
    wide = cnp_ray.report(folder, format="markdown", table="wide", cutoff=cutoff)
    assert wide.count("**0.2**") == 3 and wide.count("0/1/1") == 2


@pytest.mark.parametrize("second_began", [0, 99])
def test_a_seed_in_two_folders_counts_the_same_in_any_order(tmp_path, second_began):
    def folder(name, value, began):
        at = datetime.fromtimestamp(began, UTC)
        return write_experiment(tmp_path / name, {"g": {"A": [value], "B": [7]}}, started_at=at)

    folders = folder("first", 10, 0), folder("again", 6, second_began)
    assert ranks(*folders) == ranks(*folders[::-1]) == {"B": 1, "A": 2}
    assert summary(*folders) == summary(*folders[::-1])


def test_friedmans_p_does_not_depend_on_any_order(tmp_path):
    random = np.random.default_rng(0)
    values = {f"g{i}": {v: [int(random.integers(1, 9))] for v in "ABCD"} for i in range(9)}
    folder = write_experiment(tmp_path / "e", values)
    turned = cnp_ray.compare(folder, variants="D,B,A,C", instances=list(values)[::-1])
    assert cnp_ray.compare(folder).friedman_p == turned.friedman_p


@given(st.lists(st.sampled_from([1, 2, 3, 6, 12]), min_size=6, max_size=10))
def test_wilcoxons_p_is_exact_with_ties(others):
    differences = [Fraction(4 - other, max(4, other)) for other in others]
    sizes = stats.rankdata([float(abs(difference)) for difference in differences])
    sums = np.array([sizes @ signs for signs in itertools.product([0, 1], repeat=len(others))])
    seen = sizes @ [difference > 0 for difference in differences]
    exact = min(1, 2 * min((sums <= seen).mean(), (sums >= seen).mean()))
    assert wilcoxon([4] * len(others), others)["p"] == pytest.approx(exact)


@pytest.mark.parametrize(("count", "method"), [(42, "exact"), (150, "approx")])
def test_wilcoxons_p_for_many_instances(count, method):
    others = (10**6 + np.random.default_rng(0).integers(-900, 1100, count) * 97).tolist()
    differences = [(10**6 - other) / max(10**6, other) for other in others]
    expected = stats.wilcoxon(differences, method=method, correction=False).pvalue
    assert wilcoxon([10**6] * count, others)["p"] == pytest.approx(expected, rel=0.01)


STEPS = st.lists(
    st.tuples(st.sampled_from([0.1, 0.4, 0.8]), st.sampled_from([1, 5, 6, 900])), max_size=3
)
RUN = STEPS.map(lambda steps: falling(sorted(steps)))
PLANS = st.lists(
    st.lists(st.lists(RUN, min_size=2, max_size=2), min_size=3, max_size=3), min_size=1, max_size=2
)


def falling(steps):
    kept = []
    for cpu_s, value in steps:
        if not kept or value < kept[-1][1]:
            kept.append((cpu_s, value))
    return kept


@given(PLANS, st.sampled_from(["worse", "later", "failed", "lost", "absent"]), st.data())
def test_harming_a_run_never_helps_its_variant_without_a_warning(
    tmp_path_factory, plan, harm, data
):
    def report_on(values):
        folder = write_experiment(tmp_path_factory.mktemp("e") / "e", values, t_max=1, seeds=2)
        return cnp_ray.compare(folder, cutoff=cutoff), folder

    cutoff = data.draw(st.sampled_from([None, 0.5]))
    values = {
        f"g{place}": {
            name: [run or "done" for run in runs] for name, runs in zip("ABC", row, strict=True)
        }
        for place, row in enumerate(plan)
    }
    before, _ = report_on(values)
    steps = plan[0][0][1]
    kept = data.draw(st.integers(0, len(steps)))
    harmed = {
        "worse": [[(cpu_s, value + 10**kept) for cpu_s, value in steps] or "done"],
        "later": [[(cpu_s + 0.3 * (kept + 1), value) for cpu_s, value in steps] or "done"],
        "failed": [Failed(steps[:kept])],
        "lost": ["interrupted"],
        "absent": [],
    }
    values["g0"]["A"][1:] = harmed[harm]
    after, folder = report_on(values)

    def rank(comparison):
        return {row["variant"]: row["mean_rank"] for row in comparison.ranks.to_pylist()}["A"]

    if harm in ("lost", "absent"):
        text = cnp_ray.report(folder, cutoff=cutoff)
        assert "A has fewer runs" in text and "A has fewer runs" in " ".join(after.notes)
    else:
        assert rank(after) >= rank(before)


def test_a_final_answer_gets_a_dot_and_no_line(tmp_path):
    values = {"Steps": [[(0.01, 15), (0.1, 7)]] * 2, "Silent": [[(0.99, 6)]] * 2}
    folder = write_experiment(tmp_path / "e", {"g": values})
    for kind in ("ecdf", "convergence", "time-to-target"):
        figure = cnp_ray.plot(folder, kind)
        assert len(figure.axes[0].lines) == 1
        assert figure.legends[0].get_texts()[1].get_text() == "Silent (final answer only)"
    assert "Only the final answer of Silent is known" in notes(folder, cutoff=0.5)
    assert "Silent are those of its final answer only" in cnp_ray.report(folder, table="wide")


def test_a_quick_solver_with_one_solution_keeps_its_line(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [[(0.01, 7)]]}}, cpu_s=0.01, wall_s=0.01)
    assert summary(folder)["A"]["timing"] == "measured"


def test_an_earlier_releases_run_of_a_peer_gets_the_time_that_the_peer_gave(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"CNDetector": [[(0.5, 6, 200)]]}}, cpu_s=0.5)
    row = summary(folder, cutoff=0.15)["CNDetector"]
    assert (row["best"], row["timing"]) == (6, "reported by the solver")
    assert row["time_to_best_s"] == pytest.approx(0.1) and cnp_ray.verify(folder) == []
    assert 0.1 <= cnp_ray.plot(folder, "ecdf").axes[0].lines[0].get_xdata()[0] < 0.11


@pytest.mark.parametrize(
    ("runs", "warning"),
    [
        ([[(0.1, 15), (0.2, 7)]] * 2 + [[(0.1, 15)]], "m:A took the same course with every seed"),
        ([SEARCH, 6, [(0.1, 15), (0.1, 6)]], "Later runs of m:A began with the very result"),
        ([[(0.1, 15), (0.2, 7)], [(0.1, 10), (0.2, 7)], [(0.1, 15), (0.2, 6)]], None),
    ],
)
def test_runs_that_are_no_sample(tmp_path, runs, warning):
    folder = write_experiment(tmp_path / "e", {"g": {"m:A": runs}})
    found = [note for note in cnp_ray.compare(folder).notes if "m:A" in note]
    assert [warning in note for note in found] == ([True] if warning else [])


def test_one_graph_under_two_names_and_a_choice_of_instances(tmp_path):
    folder = write_experiment(tmp_path / "e", {name: {"A": [6], "B": [7]} for name in "gh"})
    assert "one graph with one problem, as g and h are" in notes(folder)
    assert "1 instance (chosen from 2)" in cnp_ray.report(folder, instances="g")


def test_a_limit_on_iterations_is_no_equal_time(tmp_path):
    def folder(name, cpu_s):
        values = {"g": {name: [6]}}
        return write_experiment(tmp_path / name, values, None, max_iterations=9, cpu_s=cpu_s)

    assert "a run of Heavy took 50 CPU s" in notes(folder("Heavy", 50), folder("Light", 1))


def test_a_solver_that_has_its_work_done_elsewhere(tmp_path):
    def folder(name, wall_s):
        return write_experiment(tmp_path / name, {"g": {name: [6]}}, wall_s=wall_s)

    waiting = folder("Gpu", 20)
    assert "Gpu took 20 times its CPU time" in notes(waiting, folder("Idle", 1.1))
    assert "GPU" not in notes(waiting, folder("Busy", 15))


def test_one_run_of_a_suspended_launch_is_no_work_done_elsewhere(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6, 6], "B": [6, 6]}}, seeds=3, wall_s=1)
    suspended = run_record("g", "A", 2, 6, {"k": 1, "t_max": 1.0, "wall_s": 90})
    Writer(folder).store_runs([suspended])
    assert cnp_ray.load(folder).runs.num_rows == 5
    assert "GPU" not in notes(folder)


def test_variants_that_ran_while_one_host_was_unequally_busy(tmp_path):
    folders = [
        write_experiment(tmp_path / name, {"g": {name: [6]}}, host_speed=speed)
        for name, speed in [("Idle", 300), ("Busy", 200)]
    ]
    assert "differs by up to 50% (Idle over Busy)" in notes(*folders)


@pytest.mark.parametrize(
    ("name", "cpu_s", "wall_s", "is_starved"),
    [("A", 0.04, 0.1, True), ("A", 0.06, 0.1, False), ("VNS-A", 0.01, 0.1, False)],
)
def test_who_is_starved(tmp_path, name, cpu_s, wall_s, is_starved):
    values = {"g": {name: [[(0.001, 6)]]}}
    folder = write_experiment(tmp_path / "e", values, 0.1, cpu_s=cpu_s, wall_s=wall_s)
    assert ("was starved" in notes(folder)) == is_starved


def test_a_system_that_hides_the_time_of_ended_children(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"m:A": [6], "B": [7]}})
    assert "child processes" not in notes(folder)
    manifest = json.loads((folder / "experiment.json").read_text())
    manifest["launches"][0]["system"] = "Darwin"
    (folder / "experiment.json").write_text(json.dumps(manifest))
    assert "On Darwin" in notes(folder) and "If m:A starts any" in notes(folder)


def test_a_version_that_kept_only_its_lucky_seeds(tmp_path):
    """The code is mended, and `resume` replaces the failed run by one of the new version."""
    values = {"g": {"m:A": [6, Failed()], "B": [7, 7]}}
    folder = write_experiment(tmp_path / "e", values, code="0ld000")
    writer.Writer(folder).store_runs([run_record("g", "m:A", 1, 15, {"k": 1, "code": "new000"})])
    assert summary(folder)["m:A (code 0ld000)"]["partial"]
    assert "m:A (code 0ld000) has fewer runs" in notes(folder)


@pytest.mark.parametrize(("t_max", "unit"), [(2000, 10**6), (10_000, 1000)])
def test_the_export_for_iohanalyzer_fits_rs_integers(tmp_path, t_max, unit):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [[(1.5, 6)]]}}, t_max)
    said = cnp_ray.report(folder, tmp_path / "ioh", format="ioh")
    [description] = (json.loads(path.read_text()) for path in tmp_path.glob("ioh/*/*.json"))
    [run] = description["scenarios"][0]["runs"]
    assert (run["best"]["evals"], run["evals"]) == (math.ceil(1.5 * unit), t_max * unit)
    assert run["evals"] < 2**31 and description["algorithm"]["info"] in said


def test_a_finding_names_its_subject(tmp_path, real_graphs):
    graph = select_instances("WS250", ProblemOptions(), print)[0].graph
    values = {name: {"A": [3083], "B": [9000]} for name in "gh"}
    text = cnp_ray.report(write_experiment(tmp_path / "e", values, k=70, graph=graph))
    assert "the best run of any variant is lower on 2" in text
    assert "The median of A is at or below the best known value on 2" in text
