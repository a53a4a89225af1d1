import pytest
from logs import TEAM, run_record, write_experiment

import cnp_ray
from cnp_ray.store import writer


def summary(*folders):
    rows = cnp_ray.summarize(folders).to_pylist()
    return {r["variant"]: (r["revision"], r["runs"], r["best"], r["t_max"]) for r in rows}


def finish_with_revision_2(folder, variant, seed, value):
    record = run_record("g", variant, seed, value, {"k": 1, "revision": 2})
    writer.Writer(folder).store_runs([record])


def test_two_folders_give_a_before_and_after(tmp_path, cli):
    before = write_experiment(tmp_path / "a", {"g": {"A": [15, 10]}})
    after = write_experiment(tmp_path / "b", {"g": {"A": [7, 6]}}, revision=2)
    assert summary(before, after) == {
        "A (revision 1)": (1, 2, 10, 1),
        "A (revision 2)": (2, 2, 6, 1),
    }
    assert cnp_ray.compare([before, after]).ranks["variant"][0].as_py() == "A (revision 2)"
    report = cli("report", before, after, "-o", tmp_path / "report.html")
    assert report.code == 0
    assert "The revisions of A differ" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert summary(after) == {"A": (2, 2, 6, 1)}


def test_only_the_changed_variant_of_a_folder_is_split(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [15, "failed"], "B": [10, 7]}})
    finish_with_revision_2(folder, "A", 1, 6)
    assert summary(folder) == {
        "A (revision 1)": (1, 1, 15, 1),
        "A (revision 2)": (2, 1, 6, 1),
        "B": (1, 2, 7, 1),
    }


def test_each_revision_is_a_team_of_its_own(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {f"A{TEAM}": [15, 10, "failed"]}})
    finish_with_revision_2(folder, f"A{TEAM}", 2, 6)
    assert summary(folder) == {
        f"A{TEAM} x2 (revision 1, t_max 2 s)": (1, 1, 10, 2),
        f"A{TEAM} x1 (revision 2, t_max 1 s)": (2, 1, 6, 1),
    }


def test_a_variant_without_a_run_yet_adds_no_revision(tmp_path):
    waiting = write_experiment(tmp_path / "a", {"g": {"A": [], "B": [7]}})
    done = write_experiment(tmp_path / "b", {"g": {"A": [6]}}, revision=3)
    assert list(summary(waiting, done)) == ["A", "B"]


def test_a_plug_in_with_a_bad_revision_is_refused(tmp_path, monkeypatch):
    (tmp_path / "revised.py").write_text("class Solver:\n    algorithm_revision = 'new'\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(cnp_ray.InputError, match="algorithm_revision"):
        cnp_ray.solve([(0, 1)], 1, variant="revised:Solver")


def test_a_folder_of_an_earlier_release_counts_only_what_came_in_time(tmp_path, cli):
    values = {"A": [[(0.1, 15), (1.04, 10), (1.06, 7), (3, 6)], [(2, 6)]], "B": [10, 10]}
    folder = write_experiment(tmp_path / "e", {"g": values})
    late, other = cnp_ray.summarize(folder).to_pylist()
    assert (late["best"], late["runs"], late["no_solution"], late["late_solutions"]) == (
        10,
        1,
        1,
        3,
    )
    assert other["hits"] == 2 and cnp_ray.compare(folder).ranks["variant"][0].as_py() == "B"
    assert cnp_ray.summarize(folder, count_late=True)["best"].to_pylist() == [6, 10]
    assert cnp_ray.plot(folder, "time-to-target").axes[0].lines[0].get_ydata()[-1] == 50
    assert cli("status", folder).out.split()[-2:] == ["10", "-"]
    assert cnp_ray.verify(folder) == [] and "2 runs overran" in cli("verify", folder).out


def test_a_plug_in_of_unknown_code_is_not_pooled_with_known_code(tmp_path):
    folder = write_experiment(tmp_path / "e", {"g": {"m:A": [15, "failed"]}})
    writer.Writer(folder).store_runs([run_record("g", "m:A", 1, 6, {"k": 1, "code": "abcdef12"})])
    assert list(summary(folder)) == ["m:A (code unknown)", "m:A (code abcdef)"]
    with pytest.raises(cnp_ray.InputError, match="no variant 'm:B'"):
        cnp_ray.summarize(folder, pool_versions="m:B")
