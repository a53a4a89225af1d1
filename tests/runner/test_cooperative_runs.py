import networkx as nx
from launching import GRAPH, K
from oracles import f

import cnp_ray
from cnp_ray._support.progress import Observer
from cnp_ray.runner.work.folder_tracker import FolderTracker
from cnp_ray.runner.work.messages import RunKey
from cnp_ray.runner.work.options import LaunchOptions, make_plan
from cnp_ray.store.folder import Folder

TEAM = "VNS-A+cooperative"


def test_cooperative_runs_are_marked_and_go_on_after_a_resume(lab, cli):
    options = ["--variants", "VNS-A,VNS-I-N1", "--max-iterations", 30, "--workers", 2]
    assert TEAM in lab.launch(*options, "--seeds", 2, "--cooperate").ends_with(0).err
    lab.run("resume", "exp", "--seeds", 3).ends_with(0)
    runs = lab.checked_runs(6)
    marks = {(run["variant"], run["configuration"], run["cooperative"]) for run in runs}
    assert marks == {("VNS-A", TEAM, True), ("VNS-I-N1", "VNS-I-N1", False)}
    assert cnp_ray.verify(lab.exp) == []
    team, paper = cnp_ray.summarize(lab.exp).to_pylist()
    assert (team["variant"], team["runs"], paper["runs"]) == (f"{TEAM} x3 (90 iterations)", 1, 3)
    assert "not independent" in cli("report", lab.exp, "--format", "html").out

    # The other variant stays independent: it neither gives nor gets.
    given = {"variants": "VNS-A,VNS-I-N1", "k": K, "cooperate": True}
    plan = make_plan(LaunchOptions(instances=lab.folder / "g.graphml", seeds=3, **given), print)
    tracker = FolderTracker(plan, Observer(), Folder(lab.exp))
    initial_pool = tracker.initial_pool(RunKey(3, 0, 0))
    assert initial_pool[0].f == team["best"] and tracker.initial_pool(RunKey(3, 0, 1)) == []
    results = [set(run["solution"]) for run in runs if run["cooperative"]]
    assert all({list(GRAPH)[v] for v in member.nodes} in results for member in initial_pool)


def test_solve_cooperates_around_protected_nodes():
    graph = nx.gnm_random_graph(300, 500, seed=2)
    hubs = sorted(graph, key=graph.degree)[-10:]
    result = cnp_ray.solve(graph, 40, t_max=1, protected=hubs, workers=2, cooperate=True)
    assert len(set(result.nodes) - set(hubs)) == 40
    assert result.objective == f(graph, result.nodes) == result.trajectory[-1].objective
