"""Results as a notebook user handles them."""

import copy
import dataclasses
import json
import pickle
import shutil
from pathlib import Path

import nbclient
import nbformat
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cnp_ray
from cnp_ray import InputError

EXAMPLES = Path(__file__).parents[2] / "examples"
STARTS = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml", "html": b"<!doctype"}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Client(nbclient.NotebookClient):
    """Also keeps what was shown only for a while."""

    def process_message(self, message, cell, index):
        if message["msg_type"] == "update_display_data":
            cell.metadata.setdefault("passing", []).append(message["content"]["data"]["text/plain"])
        return super().process_message(message, cell, index)


def executed(notebook, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv(
        "JUPYTER_DATA_DIR", str(tmp_path / "jupyter")
    )  # so the kernel is this Python
    Client(notebook, timeout=600).execute()
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.slow
def test_the_example_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))
    cells = executed(nbformat.read("notebook.ipynb", 4), tmp_path, monkeypatch)
    shown = [out.data for cell in cells for out in cell.outputs if "execution_count" in out]
    assert ["image/png" in own for own in shown] == [False, True, False, True, False, False]
    assert "Deleting 6 of the 77 nodes" in shown[0]["text/html"]
    assert "of Demand from all sources" in shown[-1]["text/html"] and Path("pipes.html").is_file()
    *progress, at_last = cells[1].metadata.passing
    assert progress[-1].startswith("Searching: connected pairs ") and not at_last


@pytest.mark.xdist_group("ray")
def test_a_launch_shows_its_progress(tmp_path, monkeypatch):
    code = "import cnp_ray; cnp_ray.launch('gen-BA500', 2, variants='VNS-A', t_max=0.8, workers=1)"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    (cell,) = executed(notebook, tmp_path, monkeypatch)
    assert any(text.startswith("On Ray: 1 of 2 runs done") for text in cell.metadata.passing)


@pytest.mark.parametrize("task", ["solve", "rank"])
def test_save_writes_what_the_command_writes(cli, task):
    Path("g.csv").write_text("from,to,km\na,b,1\nb,c,2\nc,d,3\nc,e,4\n")
    limit = {"budget": 3} if task == "solve" else {}
    answer = getattr(cnp_ray, task)("g.csv", cost="degree", max_iterations=2, **limit)
    flags = ["--cost", "degree", "--max-iterations", 2, *(["--budget", 3] if limit else [])]
    kinds = ["csv", "json", "graphml", "gexf"]
    assert cli(task, "g.csv", *flags, *(f"--output=theirs.{kind}" for kind in kinds)).code == 0
    for kind in [*kinds, *STARTS]:
        answer.save(path := Path(f"ours.{kind}"))
        assert path.read_bytes().startswith(STARTS.get(kind) or Path(f"theirs.{kind}").read_bytes())
    assert f"cnp_ray.{task}(&#x27;g.csv&#x27;, " in Path("ours.html").read_text(encoding="utf-8")
    pd.testing.assert_frame_equal(answer.to_pandas(), pd.read_csv("theirs.csv"))
    assert answer.to_arrow().to_pydict() == answer.to_pandas().to_dict("list")
    for path, cause in [("g.csv", "an input"), ("a.xlsx", "must end in"), (None, "path of a file")]:
        with pytest.raises(InputError, match=cause):
            answer.save(path)


@pytest.mark.parametrize("label", [lambda v: (v, "a,b"), np.int64, lambda v: frozenset([v])])
def test_any_label_can_be_saved(label):
    graph = nx.path_graph(map(label, range(5)))
    costs = dict.fromkeys(graph, 0.1)
    result = cnp_ray.solve(graph, budget=0.1, cost=costs, max_iterations=1)
    assert result.to_pandas().to_dict("records") == [{"node": label(2), "worth": 8, "cost": 0.1}]
    assert str(result.to_arrow()["node"][0].as_py()) == str(label(2))
    for kind in ("csv", "json", "gexf"):
        result.save(f"a.{kind}")
    assert pd.read_csv("a.csv", dtype=str)["node"].tolist() == [str(label(2))]
    assert json.loads(Path("a.json").read_text())["worth"] == {str(label(2)): 8}
    assert nx.read_gexf("a.gexf").nodes[str(label(2))]["role"] == "critical"


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.empty_graph(3), nx.path_graph(2)])
def test_an_answer_with_no_nodes(graph):
    result = cnp_ray.solve(graph, k=0)
    for kind in ("html", "graphml", "gexf"):
        result.save(f"a.{kind}")
    assert result.to_arrow().num_rows == 0 and "Deleting 0 of" in result._repr_html_()


def test_labels_stay_text_in_a_notebook():
    text = cnp_ray.evaluate([("a", "<b>$x$"), ("<b>$x$", "c")], ["<b>$x$"])._repr_html_()
    assert "&lt;b&gt;$x$" in text and "<b>" not in text and "mathjax_ignore" in text


def test_a_result_is_still_plain_data():
    graph = nx.path_graph(5)
    graph.nodes[0]["rule"] = lambda: None  # cannot be pickled
    result = cnp_ray.solve(graph, 1, max_iterations=1)
    assert json.dumps(vars(result)) == json.dumps(dataclasses.asdict(result))
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(copy.copy(result))):
        assert twin == result and twin.to_arrow() == result.to_arrow()
        assert twin._repr_html_() is None
        with pytest.raises(InputError, match="lacks its network"):
            twin.plot()
        assert cnp_ray.evaluate(graph, twin).plot().axes


@pytest.mark.parametrize(
    "name", ["plot", "verify", "report", "summarize", "compare", "load", "resume"]
)
def test_a_wrong_argument_gets_an_input_error(name):
    graph = nx.path_graph(3)
    with pytest.raises(InputError, match=r"not Result\. A Result draws itself with \.plot"):
        getattr(cnp_ray, name)(cnp_ray.evaluate(graph, [1]))
    for wrong in (graph, cnp_ray.read_graph(graph), None, 3, [1], pd.DataFrame({0: [1]}), b"x"):
        with pytest.raises(InputError, match="Expected an experiment or its folder"):
            getattr(cnp_ray, name)(wrong)
