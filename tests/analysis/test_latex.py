"""Every table compiles with pdflatex, and fits the page."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from logs import write_experiment

import cnp_ray
from cnp_ray.analysis.reports.report import TABLES
from cnp_ray.analysis.tables.latex_text import latex_text

VARIANTS = [
    "VNS-A",
    "my_package.solvers:Simulated_Annealing+temperature=0.95+restarts=1000",
    "50% & $x^{$ #1 ~\\",
    "W" * 45,
    "[*]<a|b>--`!`",
    "Müller\u2013Ørsted λ-Δą",
    "禁忌 🙂",
    "=1+1\n\\end{table}",
]
INSTANCES = [*(f"graph_{i}" for i in range(36)), *(f"*{name}" for name in VARIANTS[1:7])]
needs_tex = pytest.mark.skipif(
    not shutil.which("kpsewhich") or not subprocess.getoutput("kpsewhich booktabs.sty"),
    reason="pdflatex with booktabs is not installed",
)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    random = np.random.default_rng(0)
    values = {
        name: {
            variant: (10 ** (i % 12 + 2) * (1 + v / 9 + random.random(7) / 4)).astype(int).tolist()
            for v, variant in enumerate(VARIANTS)
        }
        for i, name in enumerate(INSTANCES)
    }
    values["graph_1"] |= {VARIANTS[1]: ["done"] * 7, VARIANTS[2]: ["failed", "interrupted", 0]}
    return write_experiment(tmp_path_factory.mktemp("logs") / "e", values)


def compiled(folder, tables, size="10pt"):
    """The complaints of pdflatex about a document with these tables."""
    (folder / "paper.tex").write_text(
        rf"\documentclass[{size}]{{article}}\usepackage{{booktabs,longtable}}"
        + "\\begin{document}\n"
        + "\\clearpage\n".join(tables)
        + r"\end{document}",
        encoding="utf-8",
    )
    for _ in range(2):  # a longtable settles its widths in the second run
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"]
        log = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert (folder / "paper.pdf").exists()
    return re.findall(r"(?m)^(?:!.*|Overfull.*|.*Float too large.*|Missing char.*)", log.stdout)


@pytest.fixture(scope="module")
def tables(large):
    options = {"format": "latex", "baseline": VARIANTS[3]}
    return [cnp_ray.report(large, table=name, **options) for name in TABLES] + [
        cnp_ray.report(large, format="latex", table="pairs"),
        *(cnp_ray.report(large, instances=INSTANCES[-n:], **options) for n in (2, 14)),
    ]


@needs_tex
@pytest.mark.slow
@pytest.mark.parametrize("size", ["10pt", "11pt", "12pt"])
def test_every_table_fits(tables, tmp_path, size):
    assert compiled(tmp_path, tables, size) == []


@needs_tex
def test_the_check_sees_a_table_that_does_not_fit(tmp_path):
    too_large = r"\begin{table}\rule{400pt}{600pt}\end{table}"
    assert len(compiled(tmp_path, [too_large])) == 2


@pytest.mark.slow
def test_a_split_table_loses_no_value(large):
    text = cnp_ray.report(large, format="latex", table="wide")
    assert text.count(r"\endfirsthead") > 2 and "booktabs,longtable" in text.splitlines()[0]
    numbers = set(re.findall(r"[\d.]+", text))
    rows = [row for row in cnp_ray.summarize(large).to_pylist() if not row["partial"]]
    assert all({str(row["best"]), f"{row['mean']:.1f}"} <= numbers for row in rows)


def test_characters_beyond_ascii():
    assert latex_text("é λ 中") == r"\'{e} $\lambda$ \textless{}U+4E2D\textgreater{}"
