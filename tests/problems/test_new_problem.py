"""A problem unlike the others is added to a copy of the package, as docs/contributing.md says.

It gets the files in `new_problem/`, an option and an entry, and nothing else is edited.
"""

import csv
import itertools
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from oracles import components

import cnp_ray

pytestmark = pytest.mark.xdist_group("new problem")  # so that the copy is compiled only once

OPTION = """
    "maximise": ProblemOption(
        Role.PARAMETER,
        "components",
        "Leave as many components as `k` deletions can.",
        parse=one_of("maximise", "components"),
    ),
"""
ENTRY = """
    "components": ProblemType(
        accepts=("k", "protected", "delete"),
        requires=("maximise",),
        formulation="cnp_ray.problems.components:MostComponents",
        scorer="cnp_ray.analysis.checking.components:ComponentsScorer",
        operators="cnp_ray.search.components:SwapOperators",
    ),
"""
# What the other problems say. The reports' own "pairs" are pairs of variants.
BORROWED = re.compile(r"(?i)connected pair|\d pairs|pairs_|adaptive|betweenness|usual rule|supply")
SCRIPT = re.compile(r"(?s)<script.*?</script>")
ASKED = ["--k", 2, "--maximise", "components"]

# Cutting the long path leaves the fewest pairs, but the hubs leave the most components.
GRAPH = nx.path_graph(16)
GRAPH.add_edges_from([(0, 16), (0, 17), (0, 18), (15, 19), (15, 20), (15, 21)])
LOWEST = len(GRAPH) - 2 - max(len(components(GRAPH, s)) for s in itertools.combinations(GRAPH, 2))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    package = shutil.copytree(Path(cnp_ray.__file__).parent, folder / "cnp_ray")
    shutil.copytree(Path(__file__).with_name("new_problem"), package, dirs_exist_ok=True)
    for name, addition in [("known_options.py", OPTION), ("registry.py", ENTRY)]:
        path = package / "problems" / name
        table, rest = path.read_text().split("\n}\n")
        path.write_text(f"{table}{addition}}}\n{rest}")
    nx.write_edgelist(GRAPH, folder / "graph.txt", data=False)
    return folder


@pytest.fixture
def run(folder):
    def run(*arguments, code=0):
        if arguments[0] != "-c":
            arguments = ("-m", "cnp_ray", *arguments)
        ended = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder), "CNP_RAY_CACHE": str(folder / "cache")},
            capture_output=True,
            text=True,
        )
        assert ended.returncode == code and "fault" not in ended.stderr, ended.stderr
        return ended.stdout + ended.stderr

    return run


def test_solve_and_every_output(run, folder):
    endings = ["json", "csv", "graphml", "gexf", "html", "svg"]
    outputs = [f"--output=a.{ending}" for ending in endings]
    text = run("solve", "graph.txt", *ASKED, "--max-iterations", 5, *outputs)
    answer = json.loads((folder / "a.json").read_text())
    assert sorted(answer["nodes"]) == ["0", "15"]
    assert (answer["objective"], answer["components"]) == (LOWEST, 7)
    assert not (
        answer["worth"] or answer["baselines"] or answer["substitutes"] or answer["optimal"]
    )
    assert f"Spanning edges: {LOWEST}" in text and "substitute" not in text
    files = {ending: (folder / f"a.{ending}").read_text() for ending in endings}
    for shown in [text, *files.values()]:
        assert not BORROWED.findall(SCRIPT.sub("", shown))
    assert f"leaves a spanning forest of {LOWEST} edges" in files["html"]
    assert f"{LOWEST} spanning edges" in files["svg"]
    assert sorted(row["node"] for row in csv.DictReader(files["csv"].splitlines())) == ["0", "15"]

    assert "OK" in run("verify", "a.json", "--graph", "graph.txt")
    listings = ["a.csv", "a.graphml", "a.gexf"]
    checked = run("verify", *listings, "--graph", "graph.txt", *ASKED, "--objective", LOWEST)
    assert checked.count("leaves 7 components") == 3
    (folder / "wrong.json").write_text(json.dumps(answer | {"objective": LOWEST - 1}))
    assert "MISMATCH" in run("verify", "wrong.json", "--graph", "graph.txt", code=1)


def test_evaluate_and_links(run):
    found = run("evaluate", "graph.txt", "--remove", "7", *ASKED[2:], "--json")
    assert json.loads(found)["objective"] == len(GRAPH) - 1 - len(components(GRAPH, [7]))
    found = run("solve", "graph.txt", *ASKED, "--delete", "edges", "--max-iterations", 1)
    assert f"Spanning edges: {len(GRAPH) - 3}" in found and not BORROWED.search(found)


def test_the_python_functions(run):
    code = """
import cnp_ray, inspect, json
result = cnp_ray.solve("graph.txt", 2, maximise="components", protected=[0], max_iterations=5)
again = cnp_ray.evaluate("graph.txt", result, maximise="components")
assert again.objective == result.objective and again.to_arrow().num_rows == 2
assert "pairs" not in result._repr_html_() and result.pairs_before is None
for function in (cnp_ray.solve, cnp_ray.evaluate, cnp_ray.launch, cnp_ray.resume):
    assert "maximise" in inspect.signature(function).parameters
    assert "maximise : str" in function.__doc__
assert "maximise" not in cnp_ray.rank.__doc__
print(json.dumps(result.nodes))
"""
    nodes = list(map(int, json.loads(run("-c", code).splitlines()[0])))
    assert 0 not in nodes and len(components(GRAPH, nodes)) == 5


def test_what_it_lacks_is_refused(run):
    assert "Leave as many components as --k" in " ".join(run("solve", "--help").split())
    refusals = {
        ("solve", *ASKED, "--prove"): "--prove cannot be combined with --maximise.",
        ("solve", *ASKED, "--weight", "degree"): "--maximise cannot be combined with --weight",
        ("solve", *ASKED, "--variant", "VNS-I-N1"): "does not support --maximise",
        ("solve", *ASKED[2:]): "as in --k 10 or --k 5%.",
        ("rank", *ASKED[2:]): "Use `cnp-ray solve`",
    }
    for (command, *flags), message in refusals.items():
        assert message in run(command, "graph.txt", *flags, code=2)


def test_launch_a_plan_file_and_the_report(run, folder):
    plan = 'instances = "graph.txt"\nk = 2\nmaximise = "components"\nmax_iterations = 5\n'
    (folder / "plan.toml").write_text(plan)
    run("launch", "--plan", "plan.toml", "--seeds", 2, "--cooperate", "--out", "logs")
    run("resume", "logs", "--instances", "graph.txt", "--k", 1, "--variants", "VNS-A")
    assert "OK" in run("verify", "logs")
    runs = cnp_ray.load(folder / "logs").runs.to_pylist()
    assert {(row["k"], row["objective"]) for row in runs} == {(2, LOWEST), (1, len(GRAPH) - 5)}
    text = run("report", "logs") + run("status", "logs") + run("report", "logs", "--format", "html")
    assert "maximise=components" in text and not BORROWED.search(text)
