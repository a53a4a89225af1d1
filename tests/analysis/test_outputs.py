import csv
import io
import json
import re
from collections import defaultdict
from html.parser import HTMLParser

import pytest
from logs import write_experiment

import cnp_ray

NAMES = [
    "<script>alert(1)</script>",
    "_a_b",
    "50% & $x^{$",
    "a|b",
    "[red]x[/red]",
    "=1+1",
    "\x1b[2J",
]


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    values = {name: {variant: [6, 7] for variant in NAMES} for name in NAMES[:4]}
    return write_experiment(tmp_path_factory.mktemp("logs") / "e", values, host=NAMES[0])


def test_terminal(hostile, cli):
    out = cli("report", hostile).out
    assert all(name in out for name in NAMES[:-1]) and "\x1b" not in out


def test_csv(hostile, cli):
    rows = list(csv.DictReader(io.StringIO(cli("report", hostile, "--format", "csv").out)))
    assert {row["variant"] for row in rows} == set(NAMES) - {"=1+1"} | {"'=1+1"}
    assert rows[0]["mean"] == "6.5"


def test_markdown(hostile, cli):
    from markdown_it import MarkdownIt

    page = Page(
        MarkdownIt().enable("table").render(cli("report", hostile, "--format", "markdown").out)
    )
    assert set(NAMES[:-1]) <= page.texts and not page.tags & {"script", "em", "a"}


def test_latex(hostile, cli):
    out = cli("report", hostile, "--format", "latex").out
    assert r"50\% \& \$x\textasciicircum{}\{\$" in out and r"\toprule" in out
    assert not re.search(r"(?<!\\)[_$]|[<|]|^\[|[^\\\n]%", out, re.MULTILINE)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.addresses = set(), set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.add(data)


def test_html_is_self_contained(hostile, cli, tmp_path):
    assert cli("report", hostile, "--output", tmp_path / "r.html").code == 0
    page = Page(text := (tmp_path / "r.html").read_text(encoding="utf-8"))
    assert set(NAMES[:-1]) <= page.texts and text.count("<script") == 1  # the page's own
    assert text.index("Findings") < text.index("<img") < text.index("<table")
    assert [address[:10] for address in page.addresses] == ["data:image"] * 7


def test_plots_keep_names_as_text(hostile):
    [legend] = cnp_ray.plot(hostile, "activity").legends
    assert [text.get_text() for text in legend.get_texts()][:-1] == NAMES[:-1]
    assert not any(text.get_parse_math() for text in legend.get_texts())


@pytest.mark.parametrize(
    ("kind", "magic"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
@pytest.mark.slow
def test_figure_files(tmp_path, cli, kind, magic):
    folder = write_experiment(tmp_path / "e", {"$g^{$": {"$A^{$": [6]}})
    assert cli("report", folder, "--figures", tmp_path / "f", "--figure-format", kind).code == 0
    assert [path.read_bytes().startswith(magic) for path in (tmp_path / "f").iterdir()] == [
        True
    ] * 5


@pytest.mark.parametrize("output_format", ["table", "markdown", "csv", "latex", "html"])
def test_an_experiment_without_a_finished_run(tmp_path, cli, output_format):
    folder = write_experiment(tmp_path / "e", {"g": {"A": ["interrupted"], "B": []}})
    result = cli("report", folder, "--format", output_format)
    assert result.code == 0 and "1 run that got interrupted" in result.out + result.err


@pytest.mark.parametrize("command", ["report", "verify", "status", "resume"])
def test_folders_that_cannot_be_read(tmp_path, cli, command):
    def message(folder):
        result = cli(command, folder)
        assert result.code == 2
        return result.err

    assert "no experiment.json" in message(tmp_path)
    assert "no folder" in message(tmp_path / "nowhere")
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6]}})
    part = folder / "runs/part-000000.parquet"
    part.write_bytes(part.read_bytes()[:-20])
    assert f"{part} is truncated" in message(folder)
    (folder / "experiment.json").write_text(json.dumps({"format_version": 99}))
    assert "format version 99" in message(folder)


def test_a_report_never_overwrites_the_logs(tmp_path, cli):
    folder = write_experiment(tmp_path / "e", {"g": {"A": [6]}})
    assert cli("report", folder, "-o", folder / "best.parquet").code == 2


def test_a_click_sorts_a_table_in_chromium(tmp_path, open_page):
    values = {"g10": {"A": [100]}, "g1": {"A": ["done"]}, "g9": {"A": [7]}, "g2": {"A": [15]}}
    text = cnp_ray.report(write_experiment(tmp_path / "e", values), format="html", table="wide")
    (path := tmp_path / "r.html").write_text(text, encoding="utf-8")
    table, orders = open_page(path).locator("table:has(tfoot)").first, []
    for column in (2, 2, 0):
        table.locator("thead tr:last-child button").nth(column).click()
        orders.append(",".join(table.locator("tbody td:first-child").all_text_contents()))
    assert orders == ["g9,g2,g10,g1", "g10,g2,g9,g1", "g1,g2,g9,g10"]


def test_iohinspector_reads_the_export_back(tmp_path, cli):
    import iohinspector

    by_variant = {
        "../A": [[(1e-8, 900), (2e-8, 15), (0.25, 7)], [(0.5, 10)], "interrupted"],
        "B/1": [[(0.1, 15), (0.7, 0)], "done"],
    }
    folder = write_experiment(tmp_path / "e", {"g 1": by_variant, "g/1": by_variant})
    result = cli("report", folder, "--format", "ioh", "--output", tmp_path / "ioh")
    assert result.code == 0 and "microseconds" in result.out
    (manager := iohinspector.DataManager()).add_folder(str(tmp_path / "ioh"))
    runs = defaultdict(list)
    for row in manager.load(monotonic=True, include_meta_data=True).sort("evaluations").to_dicts():
        key = row["function_name"], row["algorithm_name"], row["run_id"]
        runs[key].append((row["evaluations"], row["raw_y"]))
    finals = {"../A": [7, 10], "B/1": [0, 901]}  # the last has no solution, so it is above all
    assert {key: steps[-1][1] for key, steps in runs.items()} == {
        (name, variant, run): value
        for name in ("g 1", "g/1")
        for variant, values in finals.items()
        for run, value in enumerate(values, 1)
    }
    assert runs["g 1", "../A", 1][:3] == [(1, 901), (2, 15), (250_000, 7)]
    assert sorted(manager.overview["best_y"]) == [0, 0, 7, 7, 10, 10, 901, 901]
    assert "new or empty" in cli("report", folder, "--format", "ioh", "-o", tmp_path / "ioh").err
    assert "needs a folder" in cli("report", folder, "--format", "ioh").err
