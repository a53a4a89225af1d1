"""The curves against plain loops, and the figures as a paper and a notebook get them."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from logs import write_experiment

import cnp_ray
from cnp_ray.analysis.figures.critical_difference import groups

VALUES = {
    "g": {
        "A": [[(0.01, 150), (0.1, 101), (0.4, 100)], [(0.02, 110)], "interrupted"],
        "B": [[(0.05, 300), (0.3, 120)], "done"],
    },
    "zero": {"A": [[(0.01, 3), (0.2, 0)]], "B": [[(0.01, 1)]]},
    "tie": {"A": [[(0.03, 8)]], "B": [[(0.06, 8)]]},
    "close": {"A": [[(0.01, 55)]], "B": [[(0.01, 50)]]},
    "unfinished": {"A": [[(0.01, 5)]], "B": ["interrupted"]},
}


def curves(folder, kind, panel=0, **options):
    return [line.get_data() for line in cnp_ray.plot(folder, kind, **options).axes[panel].lines]


def test_the_distribution_of_run_times(tmp_path):
    gaps = [0, *(10 ** (step / 5 - 3) for step in range(16))]

    def share(instance, best, variant, time):
        runs = [
            [] if run == "done" else run
            for run in VALUES[instance][variant]
            if run != "interrupted"
        ]
        hits = [
            any(at <= time and value <= best * (1 + gap) + 1e-9 for at, value in run)
            for run in runs
            for gap in gaps
        ]
        return 100 * sum(hits) / len(hits)

    bests = {"g": 100, "zero": 0, "tie": 8, "close": 50}
    drawn = curves(write_experiment(tmp_path / "e", VALUES), "ecdf")
    for variant, (times, shares) in zip("AB", drawn, strict=True):
        expected = [sum(share(*own, variant, time) for own in bests.items()) / 4 for time in times]
        assert shares == pytest.approx(expected) and len(set(expected)) > 2


def test_the_performance_profile(tmp_path):
    a, b = curves(write_experiment(tmp_path / "e", VALUES), "performance-profile")
    # A is best on three of four, and 10% behind on one. B lacks a solution once, and misses the 0.
    assert (a[0][:2], a[1]) == (pytest.approx([0, 10]), pytest.approx([75, 100, 100]))
    assert b[1].tolist() == [50, 50]


@pytest.mark.parametrize("baseline", [None, "V2"])
@pytest.mark.parametrize("seed", range(3))
def test_variants_share_a_bar_exactly_if_they_do_not_differ(tmp_path, seed, baseline):
    random = np.random.default_rng(seed)
    values = {
        f"g{i}": {f"V{v}": [int(v + random.integers(5))] for v in range(5)} for i in range(30)
    }
    folder = write_experiment(tmp_path / "e", values)
    comparison = cnp_ray.compare(folder, baseline=baseline)
    bars, pairs = groups(comparison), comparison.pairs.to_pylist()
    verdicts = [pair["p_holm"] >= 0.05 for pair in pairs]
    assert verdicts == [any({p["first"], p["second"]} <= {*bar} for bar in bars) for p in pairs]
    ranks = dict(zip(*comparison.ranks.to_pydict().values(), strict=True))
    drawn = curves(folder, "critical-difference", baseline=baseline)[len(ranks) :]
    assert [list(x) for x, _ in drawn] == [[ranks[name] for name in bar] for bar in bars]
    assert not all(verdicts)


def test_time_to_target_is_not_empty_when_no_run_comes_close(tmp_path):
    values = {"g": {"A": [100, 120, 120, 130], "B": [125, 140, 140, 140]}}
    folder = write_experiment(tmp_path / "e", values)

    def final_shares(**options):
        return [shares[-1] for _, shares in curves(folder, "time-to-target", **options)]

    assert final_shares() == [75, 0]
    assert cnp_ray.plot(folder, "time-to-target").axes[0].get_title("left") == "g: 20%"
    assert final_shares(target_gap="25%") == [75, 25] and final_shares(target_gap=0) == [25, 0]


def test_a_weak_variant_does_not_flatten_the_others(tmp_path):
    finals = {"A": 1000, "B": 1030, "weak": 50_000}
    values = {"g": {name: [[(0.001, value)]] for name, value in finals.items()}}
    [panel] = cnp_ray.plot(write_experiment(tmp_path / "e", values)).axes
    to_axes = panel.transData + panel.transAxes.inverted()
    heights = [to_axes.transform((0.5, value))[1] for value in finals.values()]
    assert heights[0] > 0 and heights[-1] < 1
    assert all(b - a > 0.15 for a, b in itertools.pairwise(heights))


@pytest.mark.slow
def test_pdf_figures_fit_a_page_and_have_no_type_3_fonts(tmp_path):
    values = {f"g{i}": {"A": [6], "B": [7]} for i in range(19)}
    folder = write_experiment(tmp_path / "e", values)
    cnp_ray.report(folder, figures=tmp_path, figure_format="pdf")
    cnp_ray.plot(folder, "ecdf").savefig(tmp_path / "own.pdf")
    assert (tmp_path / "convergence-2.pdf").exists()
    for content in (path.read_bytes() for path in tmp_path.glob("*.pdf")):
        width, height = map(float, content.partition(b"/MediaBox [ 0 0 ")[2].split()[:2])
        assert b"/Type3" not in content and b"/FontFile2" in content
        assert width == 5.5 * 72 and height < 1.45 * width


def test_a_fresh_notebook_shows_a_figure(tmp_path):
    code = """
import sys, cnp_ray
from IPython.core.formatters import DisplayFormatter
print(*DisplayFormatter().format(cnp_ray.plot(sys.argv[1], "gaps"))[0])
"""
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6]}})
    assert "image/png" in subprocess.check_output([sys.executable, "-c", code, folder], text=True)
