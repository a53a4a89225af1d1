"""Orders, their curves and their areas, against NetworkX and brute force."""

import itertools
import json
import os
import signal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from formulations import VALUES, job_for, pairs, total
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import components, graphs, problem_of

import cnp_ray
from cnp_ray._support.progress import Observer
from cnp_ray.analysis.checking.scorer import scorer_for
from cnp_ray.answers.ranking import rank_job
from cnp_ray.api.conversion import ranking_of
from cnp_ray.graph.elements import NodeElements
from cnp_ray.search import baselines
from cnp_ray.search.annealing.levels import finest
from cnp_ray.search.kernels.orders import move_nodes, new_growing_graph
from cnp_ray.search.ordering.order import Order
from cnp_ray.search.ordering.steps import Steps
from cnp_ray.search.steps import adjacency_of

MEASURES = st.sampled_from(["pairs", "largest"])


def left(graph, options, measure, deleted):
    if measure == "pairs":
        return pairs(graph, options, deleted)
    return max((total(options, "weight", part) for part in components(graph, deleted)), default=0)


def curve(graph, options, measure, order):
    return [left(graph, options, measure, order[:k]) for k in range(len(order) + 1)]


def summed(graph, options, measure, order):
    after = curve(graph, options, measure, order)[1:]
    return sum(total(options, "cost", [v]) * rest for v, rest in zip(order, after, strict=True))


def area(graph, options, measure, order):
    whole = total(options, "cost", order) * left(graph, options, measure, [])
    return Fraction(summed(graph, options, measure, order)) / (whole or 1)


def least_sum(graph, options, measure, nodes):
    """Over all orders, by way of the best one for each set."""
    best = {frozenset(): 0}
    for size in range(1, len(nodes) + 1):
        for chosen in map(frozenset, itertools.combinations(nodes, size)):
            rest = left(graph, options, measure, chosen)
            best[chosen] = min(
                best[chosen - {v}] + total(options, "cost", [v]) * rest for v in chosen
            )
    return best[frozenset(nodes)]


@st.composite
def cases(draw, largest, values=VALUES):
    graph, options = draw(graphs(largest)), {}
    for name in sorted(draw(st.sets(st.sampled_from(["cost", "weight"])))):
        own = st.sampled_from(draw(st.sampled_from(values)))
        options[name] = {v: draw(own) for v in graph}
    protected = draw(st.sets(st.sampled_from(list(graph)[1:]), max_size=len(graph) // 3))
    if "cost" in options:
        options["cost"][0] = "1"
    return graph, options, protected


@given(cases(14), MEASURES)
def test_the_curve_and_the_area_are_exact(case, measure):
    graph, options, protected = case
    answer = rank_job(
        job_for(graph, 2, measure=measure, protected=protected, **options), Observer()
    )
    found = ranking_of(answer, None)
    expected = curve(graph, options, measure, found.nodes)
    assert sorted(found.nodes) == sorted(set(graph) - protected)
    assert answer.exact_curve == expected
    assert found.area == float(area(graph, options, measure, found.nodes))
    assert found.area <= min(found.baselines.values()) + 1e-12
    for percent, count in found.deletions_to.items():
        enough = [k for k, rest in enumerate(expected) if 100 * rest <= percent * expected[0]]
        assert count == min(enough, default=None)

    amounts = {name: list(values.values()) for name, values in options.items()}
    scorer = scorer_for(NodeElements(cnp_ray.read_graph(graph)), {"measure": measure}, amounts)
    assert float(scorer.area(list(map(str, found.nodes)))) == found.area


@settings(max_examples=30)
@given(cases(8, VALUES[:3]), MEASURES)
def test_small_graphs_get_the_best_order(case, measure):
    graph, options, protected = case
    order = cnp_ray.rank(graph, measure, max_iterations=25, protected=protected, **options).nodes
    assert summed(graph, options, measure, order) == least_sum(graph, options, measure, order)


@st.composite
def orders(draw):
    graph, options, protected = draw(cases(12, [["0", "1", "2", "9"]]))
    amounts = [
        np.array([int(total(options, name, [v])) for v in graph]) for name in ("weight", "cost")
    ]
    level = finest(adjacency_of(problem_of(graph, 0, protected=protected)), *amounts)
    nodes = np.array(draw(st.permutations(sorted(set(graph) - protected))), np.uint32)
    order = Order(level, draw(MEASURES), nodes)
    return order, lambda nodes: summed(graph, options, order.measure, list(nodes))


@given(orders(), st.data())
def test_a_stretch_differs_from_the_whole_by_a_constant(case, data):
    order, score = case
    first = data.draw(st.integers(0, len(order.nodes) - 1))
    end = data.draw(st.integers(first + 1, len(order.nodes)))
    segment, own = order.segment(first, end)
    other = segment.of(np.array(data.draw(st.permutations(segment.nodes.tolist())), np.uint32))
    changed = [*order.nodes[:first], *own[other.nodes], *order.nodes[end:]]
    assert other.area - segment.area == score(changed) - score(order.nodes)


@given(orders(), st.integers(0, 2**60))
def test_a_moved_node_gets_its_best_place(case, seed):
    order, score = case
    level, moved, before = order.level, order.nodes.copy(), order.nodes.tolist()
    growth = new_growing_graph(level.graph, level.weight, level.cost, np.array([seed], np.uint64))
    move_nodes(growth, moved, order.measure == "pairs", int(growth.now["work"]) + 1)

    def places(v):
        others = [u for u in before if u != v]
        return [[*others[:at], v, *others[at:]] for at in range(len(before))]

    options = [places(v) for v in before if moved.tolist() in places(v)]
    assert any(score(moved) == min(map(score, own)) for own in options)


def test_a_cut_that_pays_only_whole_goes_before_a_lesser_one():
    ring, star = nx.cycle_graph(40), nx.star_graph(range(40, 52))
    level = finest(adjacency_of(problem_of(nx.compose(ring, star), 0)))
    rest = [v for v in range(52) if v not in (40, 0, 20)]
    order = Order(level, "pairs", np.array([40, 0, 20, *rest], np.uint32))
    assert order.interleaved().nodes[:2].tolist() == [0, 20]


@given(graphs(), st.integers(0, 99))
def test_the_baselines_are_the_usual_ones(graph, seed):
    found = baselines.usual_orders(problem_of(graph, len(graph), seed), lambda: False)
    assert found["degree"].tolist() == sorted(graph, key=graph.degree, reverse=True)
    assert sorted(found["random"]) == list(graph)
    between = nx.betweenness_centrality(graph)
    assert (np.diff([between[v] for v in found["betweenness"]]) < 1e-6).all()
    for v in found["adaptive degree"]:
        assert v == max(graph, key=graph.degree)
        graph.remove_node(v)


def test_betweenness_is_named_sampled_when_it_is(monkeypatch):
    monkeypatch.setattr(baselines, "BETWEENNESS_WORK", 1000)
    names = list(cnp_ray.rank(nx.karate_club_graph(), max_iterations=0).baselines)
    assert names == ["degree", "adaptive degree", "sampled betweenness", "random"]


@pytest.mark.parametrize("options", [{}, {"cost": "degree", "weight": "degree", "protected": [0]}])
def test_a_seed_repeats_on_a_graph_that_is_halved(options):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(25, 25))
    first, second = (cnp_ray.rank(graph, max_iterations=4, **options) for _ in range(2))
    assert first == second and first.area < 0.6 * min(first.baselines.values())


def test_graphs_with_nothing_to_break():
    assert cnp_ray.rank(nx.Graph()).nodes == []
    found = cnp_ray.rank(nx.empty_graph(3))
    assert (found.area, found.deletions_to[1], sorted(found.nodes)) == (0, 0, [0, 1, 2])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"measure": "edges"}, "pairs or largest"),
        ({"protected": range(4)}, "nothing to rank"),
        ({"cost": [0, 0, 0, 1], "protected": [3]}, "costs 0"),
        ({"t_max": -1}, "t_max"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(cnp_ray.InputError, match=cause):
        cnp_ray.rank(nx.path_graph(4), **options)


@pytest.mark.parametrize(("owner", "step"), [(Steps, "prefix"), (baselines, "adaptive_degree")])
def test_ctrl_c_gives_a_whole_order(monkeypatch, owner, step):
    graph, own = nx.les_miserables_graph(), getattr(owner, step)

    def interrupted(*arguments):
        is_warm_up = len(arguments[1].nodes) < 77 if arguments[1:] else arguments[0].k < 77
        if not is_warm_up:
            os.kill(os.getpid(), signal.SIGINT)
        return own(*arguments)

    monkeypatch.setattr(owner, step, interrupted)
    found = cnp_ray.rank(graph, t_max=600)
    assert found.interrupted and sorted(found.nodes) == sorted(graph)
    assert found.area == float(area(graph, {}, "pairs", found.nodes))


def test_the_command(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_graphml(graph := nx.les_miserables_graph(), "g.graphml")
    command = ["rank", "g.graphml", "--max-iterations", 3, "--protect", "Javert"]
    files = ["r.csv", "r.json", "r.gexf"]
    shown = cli(*command, "--plot", "r.svg", *(f"--output={name}" for name in files)).out
    found = json.loads((tmp_path / "r.json").read_text())
    assert found["area"] == float(area(graph, {}, "pairs", found["nodes"]))
    assert "1  1,875  Valjean" in shown and "and 56 more. --all" in shown and "solve" in shown
    assert f"10%: {found['deletions_to']['10']};" in shown
    assert "adaptive degree: area" in (tmp_path / "r.svg").read_text()
    assert all(node in cli(*command, "--all").out for node in found["nodes"][-2:])

    assert cli("verify", *files, "--graph", "g.graphml").out.count(repr(found["area"])) == 3
    assert cli("verify", "r.json", "--graph", "g.graphml", "--objective", 0.5).code == 1
    for name in files:
        options = ["solve", "g.graphml", "--start", name, "--max-iterations", 0, "--json"]
        assert json.loads(cli(*options, "--k", 9).out)["objective"] <= found["curve"][9]
    assert json.loads(cli(*options, "--max-component", 5).out)["largest_component"] <= 5
    assert "cnp-ray rank" in cli("solve", "g.graphml").err


@pytest.mark.parametrize(
    ("name", "measure", "percent"), [("ND", "largest", 5.54), ("CN", "pairs", 3.34)]
)
def test_the_areas_of_finders_orders(real_graphs, cli, name, measure, percent):
    from cnp_ray.graph.residual import ResidualGraph
    from cnp_ray.problems.ranking import SmallestArea

    folder = real_graphs.parent / "dismantling"
    listed, edges = (
        folder / f"solutions/hi_ii_14.FINDER_{name}.order.txt",
        folder / "hi_ii_14.edges.gz",
    )
    if not listed.exists():
        pytest.skip("FINDER's orders are not beside the standard graphs")
    assert f"({percent}%)" in cli("verify", listed, "--graph", edges, "--measure", measure).out
    graph = cnp_ray.read_graph(edges)
    order = NodeElements(graph).indices_of(
        dict.fromkeys([*listed.read_text().split(), *graph.labels]), "Order"
    )
    own = SmallestArea(len(order), measure=measure).objective(ResidualGraph(graph, order))
    assert round(float(own), 2) == percent
