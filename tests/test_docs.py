"""The examples run, the links lead somewhere, and the committed results hold."""

import re
import shlex
import shutil
from pathlib import Path

import networkx as nx
import pytest
import yaml
from oracles import f

import cnp_ray

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page", ["solving", "ranking", "problems", "links", "outputs", "logs", "analysis"]
)
def test_examples_run(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    found = examples(ROOT / f"docs/{page}.md")
    assert found
    for example in found:
        exec(example, {})
        assert capsys.readouterr().out.count("\n") > 1


def test_the_worked_example(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    text = (ROOT / "docs/links.md").read_text(encoding="utf-8")
    steps = re.findall(r"(?m)^\$ cnp-ray (.*)\n((?:[^$`].*\n)+)", text)
    for command, shown in steps:
        result = cli(*shlex.split(command))
        assert set(shown.splitlines()) - {"..."} <= set((result.out + result.err).splitlines())
    assert len(steps) == 3 and "East valve" in Path("answer.html").read_text(encoding="utf-8")


def test_help_has_every_option_of_solve_under_a_heading(cli):
    text = cli("solve", "--help").out
    assert re.search(r"(?s)The problem:.*--hops.*The search:.*--prove.*The answer:.*--plot", text)
    assert text.partition("Other:")[2].split()[0] == "--help"


def test_the_example_variant(tmp_path, monkeypatch):
    (tmp_path / "sampling.py").write_text(examples(ROOT / "docs/variants.md")[0])
    monkeypatch.syspath_prepend(tmp_path)
    graph = nx.karate_club_graph()
    result = cnp_ray.solve(graph, 4, variant="sampling:ByDegree", max_iterations=300)
    assert result.trajectory[0].objective >= result.objective == f(graph, result.nodes)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_has_every_public_name():
    listed = re.findall(r"(?m)^\.\. auto\w+:: (\w+)", (ROOT / "docs/reference.rst").read_text())
    assert sorted([*listed, "__version__"]) == sorted(cnp_ray.__all__)


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == cnp_ray.__version__


def test_every_script_that_a_page_names_exists():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    modules = set(re.findall(r"\bscripts\.\w+\.\w+", text))
    assert modules and all((ROOT / f"{name.replace('.', '/')}.py").is_file() for name in modules)


def test_the_sample_of_format_version_1_opens_whole():
    experiment = cnp_ray.load(ROOT / "results/sample")
    assert experiment.runs.num_rows == 6 * 5 * 3 and experiment.best.num_rows == 6
    assert cnp_ray.verify(experiment) == []


def test_the_sample_of_format_version_2_opens_whole():
    experiment = cnp_ray.load(ROOT / "results/sample-2")
    assert experiment.runs.num_rows == 2 * 2 * 3 and experiment.best.num_rows == 4
    assert cnp_ray.verify(experiment) == []
    assert cnp_ray.summarize(experiment)["best"][0].as_py() == 3143736.79


def test_the_sample_of_format_version_3_opens_whole():
    experiment = cnp_ray.load(ROOT / "results/sample-3")
    assert experiment.runs.num_rows == 2 * 4 * 2 and cnp_ray.verify(experiment) == []
    logs = experiment.runs["log"].drop_null().to_pylist()
    assert len(logs) == 4 and all((experiment.path / name).is_file() for name in logs)


@pytest.mark.slow
def test_the_committed_solutions(real_graphs, cli):
    result = cli("verify", *ROOT.glob("results/records/*.txt"))
    assert result.code == 0 and result.out.count("OK") == 42
