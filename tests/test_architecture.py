import ast
import graphlib
import json
import subprocess
import sys
from pathlib import Path

import pytest
from released import interface

import cnp_ray
from cnp_ray.runner.code import digests
from cnp_ray.search.variants import BuiltIn

PACKAGE = Path(cnp_ray.__file__).parent
LAYERS = [
    "_support",
    "graph",
    "readers",
    "problems",
    "instances",
    "search",
    "proofs",
    "store",
    "runner",
    "answers",
    "analysis",
    "outputs",
    "api",
    "cli",
]


def nodes_of(package):
    for path in (PACKAGE / package).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports_of(package):
    names = set()
    for node in nodes_of(package):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names.add(node.module)
    return names


@pytest.mark.parametrize("package", LAYERS)
def test_imports_go_one_way(package):
    later = tuple(f"cnp_ray.{name}" for name in LAYERS[LAYERS.index(package) + 1 :])
    assert not {name for name in imports_of(package) if name.startswith(later)}


def imports_by_module():
    """The package's own modules that each module imports, also within functions and for types."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    imports = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module in paths:
                below = {f"{node.module}.{alias.name}" for alias in node.names}
                imports[module] |= {name if name in paths else node.module for name in below}
    return imports


def test_there_is_no_circle_of_imports():
    imports = imports_by_module()
    assert "cnp_ray.runner.actors.worker" in imports["cnp_ray.runner.actors.pool"]
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


@pytest.mark.parametrize("package", LAYERS)
def test_the_package_imports_itself_only_in_the_form_that_the_code_digest_follows(package):
    for node in nodes_of(package):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("cnp_ray") for alias in node.names)
        assert not (isinstance(node, ast.ImportFrom) and node.level)


@pytest.mark.parametrize(
    ("edited", "matters"),
    [("_support/lanes.py", True), ("graph/forest.py", True), ("cli/status.py", False)],
)
def test_an_edit_of_the_search_changes_a_built_in_variants_digest(edited, matters, monkeypatch):
    before = digests.code_digest(BuiltIn("VNS-A"), None)
    read = Path.read_bytes
    monkeypatch.setattr(
        Path, "read_bytes", lambda path: read(path) + (b"#" if path == PACKAGE / edited else b"")
    )
    monkeypatch.setattr(digests, "_of_the_search", digests._of_the_search.__wrapped__)
    assert (digests.code_digest(BuiltIn("VNS-A"), None) != before) == matters


@pytest.mark.slow
def test_the_code_digest_covers_every_file_that_a_search_runs():
    code = """
import json, sys, networkx, cnp_ray
from cnp_ray.search.recorder import Recorder

files = set()
execute = Recorder.execute
def traced(*arguments):
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    execute(*arguments)
    sys.setprofile(None)
Recorder.execute = traced

graph = networkx.karate_club_graph()
for options in [{"hops": 2}, {"sources": [0]}, {"delete": "edges"}, {"variant": "VNS-I-N1"}]:
    cnp_ray.solve(graph, 3, max_iterations=12, **options)
cnp_ray.solve(graph, max_component=5, max_iterations=12)
cnp_ray.rank(graph, max_iterations=3)
print(json.dumps(list(files)))
"""
    files = map(Path, json.loads(subprocess.check_output([sys.executable, "-c", code])))
    ours = {path.relative_to(PACKAGE).as_posix() for path in files if PACKAGE in path.parents}
    covered = {path.relative_to(PACKAGE).as_posix() for path in digests.search_sources()}
    assert {"graph/near_pairs.py", "graph/forest.py"} <= ours
    uncovered = {name for name in ours - covered if not name.endswith("__init__.py")}
    assert uncovered <= {"search/in_process.py", "_support/progress.py"}  # these only listen
    assert "_support/lanes.py" in covered  # it is compiled into kernels, so no profile sees it
    assert not any(name.startswith(("cli/", "analysis/", "outputs/")) for name in covered)


@pytest.mark.parametrize("package", LAYERS)
def test_only_the_runner_imports_ray(package):
    assert any(name.split(".")[0] == "ray" for name in imports_of(package)) == (package == "runner")


def test_the_search_has_no_files_and_no_printing():
    names = {node.id for node in nodes_of("search") if isinstance(node, ast.Name)}
    assert not names & {"print", "open"}
    assert not imports_of("search") & {"pathlib", "io", "logging", "pyarrow", "rich", "typer"}
    assert not any(name.startswith("cnp_ray.instances") for name in imports_of("search"))


@pytest.mark.parametrize("package", [name for name in LAYERS if name != "store"])
def test_only_the_store_knows_the_folder_layout(package):
    texts = {str(node.value) for node in nodes_of(package) if isinstance(node, ast.Constant)}
    if package == "readers":
        texts -= {"graphs"}  # a key of the JSON Graph Format
    assert not texts & {"experiment.json", "best.parquet", "trajectories", "graphs", "*.parquet"}


def test_help_loads_nothing_heavy():
    code = "import sys, cnp_ray.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"ray", "numba", "numpy", "pyarrow", "scipy", "matplotlib"} & set(loaded)


def test_solve_loads_only_what_it_needs():
    code = "import sys, cnp_ray; cnp_ray.solve([(0, 1), (1, 2)], 1); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    unneeded = {"ray", "matplotlib", "networkx", "scipy.sparse", "cnp_ray.search.paper"}
    assert not unneeded & set(loaded)


@pytest.mark.parametrize("command", ["solve", "rank"])
@pytest.mark.slow
def test_one_worker_needs_no_runner(command, tmp_path):
    limit = ["--k", "1"] if command == "solve" else []
    arguments = ["cnp-ray", command, "gen-FF250", *limit, "--max-iterations", "1", "--json"]
    code = f"""
import atexit, sys, cnp_ray, cnp_ray.cli
atexit.register(lambda: print(*sys.modules))
cnp_ray.{command}([(0, 1), (1, 2)], {"1" if limit else "'pairs'"}, max_iterations=1)
sys.argv = {arguments}
cnp_ray.cli.main()
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cnp_ray.search.in_process" in loaded
    assert not [name for name in loaded if name.startswith(("cnp_ray.runner", "cnp_ray.store"))]


@pytest.mark.slow
def test_solving_a_plain_file_needs_no_arrow():  # it would add a tenth to the time to start
    command = ["-X", "importtime", "-m", "cnp_ray", "solve", "gen-FF250", "--max-iterations", "1"]
    imports = subprocess.run([sys.executable, *command], capture_output=True, text=True).stderr
    assert "cnp_ray.search.in_process" in imports
    assert "pyarrow" not in imports


def test_every_public_name_exists():
    assert all(getattr(cnp_ray, name) for name in cnp_ray.__all__)


def test_every_name_argument_and_flag_of_a_release_is_still_there():
    released = Path(__file__).with_name("released.txt").read_text().splitlines()
    assert len(released) > 700
    assert set(released) <= set(interface())
