import json
import os
import signal
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from oracles import f, optimum

import cnp_ray

BARBELL = nx.barbell_graph(4, 1)  # node 4 joins two cliques


def solve(graph, k, **options):
    return cnp_ray.solve(graph, k, max_iterations=4, **options)


def test_any_hashable_labels_come_back():
    labels = [(0, 1), "1", 1, 2.5, frozenset("ab"), "x", b"x", -7, ()]
    graph = nx.relabel_nodes(BARBELL, dict(enumerate(labels)))
    result = solve(nx.MultiDiGraph(graph), 1)
    assert (result.nodes, result.objective, result.pairs_before) == ([frozenset("ab")], 12, 36)
    assert result.component_sizes == [4, 4] and result.trajectory[-1].objective == 12


@pytest.mark.parametrize(
    ("graph", "node"),
    [
        (nx.to_scipy_sparse_array(BARBELL, nodelist=range(9)), 4),
        (np.array(BARBELL.edges) * 10, 40),
        (np.array(BARBELL.edges).astype(str), "4"),
        (list(BARBELL.edges), 4),
    ],
    ids=["sparse", "integer array", "text array", "list"],
)
def test_other_kinds_of_graph(graph, node):
    assert solve(graph, "10%").nodes == [node]


def test_protected_nodes_and_a_start():
    assert solve(BARBELL, 1, protected=[4, 3]).nodes == [5]
    result = solve(BARBELL, 2, start=[0, 8])
    assert result.trajectory[0].objective == f(BARBELL, [0, 8])
    assert result.objective == optimum(BARBELL, 2)


def test_an_empty_graph():
    assert solve(nx.Graph(), 0).objective == 0
    for options in [{"k": 0, "hops": 2}, {"max_component": 1}, {"budget": 1, "cost": "degree"}]:
        assert cnp_ray.solve(nx.Graph(), **options).objective == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"k": 10}, "9 nodes"),
        ({"k": 0.5}, "whole number"),
        ({"seed": -1}, "seed"),
        ({"variant": "all"}, "one variant"),
        ({"cooperate": True}, "at least 2 workers"),
        ({"cooperate": True, "workers": 2, "variant": "VNS-I-N1"}, "Only VNS-A"),
        ({"protected": range(9)}, "only 0 nodes"),
        ({"protected": ["x"]}, "'x' is not a node"),
        ({"start": [0, 1]}, "2 nodes"),
        ({"start": [0], "protected": [0]}, "protected node 0"),
        ({"graph": np.zeros((2, 2, 2))}, "shape"),
        ({"graph": [(1,)]}, "pair"),
        ({"graph": 7}, "NetworkX"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(cnp_ray.InputError, match=cause):
        solve(**{"graph": BARBELL, "k": 1} | options)


def test_a_path_of_a_million_nodes():
    nodes = np.arange(1_000_000)
    result = cnp_ray.solve(np.column_stack([nodes[:-1], nodes[1:]]), 1, max_iterations=0)
    assert result.component_sizes == [500_000, 499_999]
    assert result.trajectory[-1].objective == result.objective == 499_999**2


class PressesCtrlC:
    def __init__(self, problem):
        pass

    def solve(self, run):
        run.report([0])
        os.kill(os.getpid(), signal.SIGINT)
        while run.next_iteration():
            pass


def test_ctrl_c_gives_the_best_so_far():
    handler = signal.getsignal(signal.SIGINT)
    result = cnp_ray.solve(BARBELL, 1, t_max=600, variant=f"{__name__}:PressesCtrlC")
    assert result.interrupted and result.nodes == [0]
    assert signal.getsignal(signal.SIGINT) is handler


def test_solve_does_not_import_ray():
    code = "import sys, cnp_ray; cnp_ray.solve([(1, 2), (2, 3)], 1); print('ray' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_the_command_and_its_files(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_graphml(nx.relabel_nodes(BARBELL, {4: "=$cmd^{$", 3: "[red]"}), "g.graphml")
    options = ["solve", "g.graphml", "--k", 1, "--max-iterations", 3]
    shown = cli(*options, "-o", "s.csv", "--plot", "s.png").out
    assert "  =$cmd^{$\n" in shown and "36 before, 12 after" in shown and "4 (x2)" in shown
    assert (tmp_path / "s.csv").read_text() == "node,worth\n'=$cmd^{$,24\n"
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")
    assert "leaves 12" in cli("verify", "s.csv", "--graph", "g.graphml").out

    cli(*options, "--protect", "s.csv", "--start", "[red]", "-o", "s.json")
    result = json.loads((tmp_path / "s.json").read_text())
    assert (result["k"], result["objective"]) == (1, 13)
    assert json.loads(cli(*options, "--json").out)["nodes"] == ["=$cmd^{$"]
    assert cli(*options, "-o", "missing/s.csv").code == cli("solve", "g.graphml").code == 2


def test_python_takes_the_names_that_the_command_takes(cli):
    printed = json.loads(cli("solve", "gen-ER466", "--max-iterations", 1, "--json").out)
    result = cnp_ray.solve("gen-ER466", max_iterations=1)
    assert (len(result.nodes), result.objective) == (80, printed["objective"])
    assert cnp_ray.evaluate("gen-ER466", result).objective == result.objective
    assert len(cnp_ray.rank("gen-ER466", max_iterations=0).nodes) == 466


def test_python_takes_the_name_of_a_standard_graph(real_graphs):
    assert len(cnp_ray.solve("ER466", max_iterations=1).nodes) == 80
