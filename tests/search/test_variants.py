"""What must hold for every variant."""

import json
import subprocess
import sys
import zlib
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import f, graphs, graphs_with_solution, optimum, problem_of, run_variant

from cnp_ray.search import steps
from cnp_ray.search.naming import configurations
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import PAPER_VARIANTS

COOPERATIVE = configurations("VNS-A", cooperate=True)
VARIANTS = configurations("all") + COOPERATIVE
CONFIGURATIONS = configurations("all", "both", "both") + COOPERATIVE
every_variant = pytest.mark.parametrize("variant", VARIANTS, ids=lambda c: c.label)
every_configuration = pytest.mark.parametrize("variant", CONFIGURATIONS, ids=lambda c: c.label)


def checked_result(graph, k, run):
    trajectory, nodes = run.result()
    values = [step.objective for step in trajectory]
    assert len(set(nodes.tolist())) == len(nodes) == k
    assert values == sorted(set(values), reverse=True) and values[-1] == f(graph, nodes.tolist())
    return values[-1], nodes.tolist()


@every_variant
@settings(max_examples=25)
@given(graphs(largest=11), st.integers(1, 3))
def test_small_graphs_are_solved_to_optimality(variant, graph, k):
    # The paper's search accepts only improvements, so one seed may stay in a local optimum.
    seeds, iterations = (1, 12) if variant.variant == "VNS-A" else (4, 40)
    runs = [run_variant(variant, problem_of(graph, k, seed), iterations) for seed in range(seeds)]
    assert min(checked_result(graph, k, run)[0] for run in runs) == optimum(graph, k)


@every_configuration
@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(1),
        nx.empty_graph(5),
        nx.complete_graph(5),
        nx.disjoint_union_all([nx.path_graph(3), nx.cycle_graph(4), nx.empty_graph(1)]),
    ],
    ids=["one node", "edgeless", "complete", "disconnected"],
)
def test_extreme_budgets(variant, graph):
    for k in {0, 1, len(graph) - 1, len(graph)}:
        run = run_variant(variant, problem_of(graph, k), 10)
        assert checked_result(graph, k, run)[0] == optimum(graph, k)


@every_variant
@settings(max_examples=25)
@given(graphs_with_solution(), st.booleans())
def test_protected_nodes_stay_and_a_start_is_never_lost(variant, case, has_start):
    graph, solution, protected = case
    start = np.array(sorted(solution), np.int32) if has_start else None
    run = run_variant(variant, problem_of(graph, len(solution), 0, protected, start), 8)
    objective, nodes = checked_result(graph, len(solution), run)
    assert not protected & set(nodes)
    assert not has_start or run.trajectory[0].objective == f(graph, solution) >= objective


@every_configuration
def test_a_seed_gives_one_result_however_the_work_is_sliced(variant, monkeypatch):
    graph = nx.gnm_random_graph(150, 240, seed=3)

    def outcome(seed):
        run = run_variant(variant, problem_of(graph, 25, seed), 8)
        assert run.iterations == 8
        return [step[2:] for step in run.trajectory], checked_result(graph, 25, run)

    usual = outcome(seed=1)
    assert outcome(seed=2) != usual
    monkeypatch.setattr(steps, "SLICE_WORK", 97)
    assert outcome(seed=1) == usual


@every_variant
def test_a_budget_too_small_to_finish_anything_still_gives_a_solution(variant):
    graph = nx.gnm_random_graph(20_000, 50_000, seed=0)
    run = run_variant(variant, problem_of(graph, 500), t_max=1e-6)
    checked_result(graph, 500, run)
    assert run.iterations == 0


KERNELS_USED = """
import gc, json, sys
import networkx as nx
from numba.core.dispatcher import Dispatcher
from oracles import problem_of, run_variant
from cnp_ray.search.naming import configurations
from cnp_ray.search.warm_up import warm_up

def ready():
    kernels = [item for item in gc.get_objects() if isinstance(item, Dispatcher)]
    return sorted(f"{k.__name__} {types}" for k in kernels for types in k.signatures)

chosen = configurations(sys.argv[1], "both", "both")
chosen += configurations("VNS-A", cooperate=True) * (sys.argv[1] == "VNS-A")
warm_up(chosen)
warm = ready()
for variant in chosen:
    run_variant(variant, problem_of(nx.gnm_random_graph(200, 500, seed=0), 40, protected={1}), 20)
print(json.dumps([warm, ready()]))
"""
OTHER_KERNELS_USED = (
    KERNELS_USED[: KERNELS_USED.index("chosen =")]
    + """
import cnp_ray
from cnp_ray.graph.model import Network
from cnp_ray.problems.options import ProblemOptions
options = json.loads(sys.argv[1])
network = cnp_ray.read_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)))
elements = ProblemOptions(**options).elements_of(Network.of(network))
from cnp_ray.search.warm_up import warm_up_explaining
warm_up(configurations("VNS-A"), [ProblemOptions(**options).formulation(elements)])
warm_up_explaining(ProblemOptions(**options).formulation(elements))
warm = ready()
protected = [(21, 22)] if "delete" in options else [21]
cnp_ray.solve(network, **options, protected=protected, max_iterations=20)
print(json.dumps([warm, ready()]))
"""
)


@pytest.mark.parametrize(
    "options",
    [
        {"budget": 90, "cost": "degree"},
        {"max_component": 200, "weight": "degree"},
        {"budget": 90, "cost": "degree", "hops": 4},
        {"k": 45, "delete": "edges"},
        {"max_component": 90, "delete": "edges"},
        {"k": 12, "sources": [0, 50, 150, 250, 350], "delete": "edges"},
    ],
)
@pytest.mark.slow
def test_the_warm_up_serves_every_problem(options):
    command = [sys.executable, "-c", OTHER_KERNELS_USED, json.dumps(options)]
    warm, used = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1]))
    assert warm == used and len(warm) > 3


RANK_KERNELS_USED = (
    KERNELS_USED[: KERNELS_USED.index("chosen =")]
    + """
import cnp_ray
delete = sys.argv[1]
cnp_ray.rank([(0, 1)], max_iterations=0, delete=delete)
warm = ready()
for options in [{}, {"measure": "largest", "weight": "degree"}, {"cost": "degree"}]:
    if delete == "nodes" or "cost" not in options:
        cnp_ray.rank(nx.grid_2d_graph(20, 20), **options, delete=delete, max_iterations=6)
print(json.dumps([warm, ready()]))
"""
)


@pytest.mark.parametrize("delete", ["nodes", "edges"])
@pytest.mark.slow
def test_the_warm_up_serves_rank(delete):
    command = [sys.executable, "-c", RANK_KERNELS_USED, delete]
    warm, used = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1]))
    assert warm == used and len(warm) > 3


@pytest.mark.parametrize(("variants", "spared"), [("VNS-A", "shake "), ("paper", "anneal ")])
@pytest.mark.slow
def test_the_warm_up_compiles_all_that_a_request_needs_and_no_more(variants, spared):
    command = [sys.executable, "-c", KERNELS_USED, variants]
    warm, used = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1]))
    assert warm == used and len(warm) > 3
    assert not any(kernel.startswith(spared) for kernel in used)


@pytest.mark.parametrize(
    ("variant", "digest"),
    list(zip(configurations("paper"), [631823920, 3662557586, 1851445472, 209177482], strict=True)),
    ids=PAPER_VARIANTS,
)
def test_the_papers_variants_are_still_revision_1(variant, digest):
    """The digests are of trajectories from commit ab9ede8."""
    run = run_variant(variant, problem_of(nx.circulant_graph(150, [1, 7, 31]), 50, seed=1), 60)
    outcome = [tuple(step[2:]) for step in run.trajectory], run.result()[1].tolist()
    assert variant.revision == 1
    assert zlib.crc32(repr(outcome).encode()) == digest


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [
        ([0, 1, 2], "k is 2"),
        ([1, 1], "twice"),
        ([-1], "outside"),
        ([5], "outside"),
        ([0.5], "integer"),
        ([4], "may not be deleted"),
    ],
)
def test_an_invalid_report_is_refused(nodes, cause):
    recorder = Recorder(problem_of(nx.path_graph(5), 2, protected={4}), StoppingCriterion(1))
    with pytest.raises(ValueError, match=cause):
        recorder.report(nodes)
