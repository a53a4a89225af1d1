"""Every supported question about links and supply, against brute force."""

from fractions import Fraction

import networkx as nx
import pytest
from formulations import VALUES, job_for, widest_quick
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import cases

import cnp_ray
from cnp_ray import InputError
from cnp_ray._support.progress import Observer
from cnp_ray.analysis.checking.scorer import scorer_for
from cnp_ray.answers.solving import solve_job
from cnp_ray.api.conversion import result_of
from cnp_ray.problems.known_options import Role
from cnp_ray.proofs.prover import prover_for

LIMITS = [("k",), ("k", "weight"), ("budget", "cost"), ("budget", "cost", "weight")]
SUPPLY = [(*own, "sources", *kind) for own in LIMITS for kind in [(), ("delete",)]]
CAPS = [("max_component", *own) for own in [(), ("cost",), ("weight",), ("cost", "weight")]]
LINKS = [(*own, "delete") for own in LIMITS + CAPS]


def scorer_of(job):
    formulation = job.formulation
    values = {name: own.texts() for name, own in formulation.node_values.items()}
    sets = formulation.fields_with(Role.NODE_SET)
    labels = {name: list(map(str, own.labels(job.graph))) for name, own in sets.items()}
    return scorer_for(job.elements, formulation.options, values, labels)


@pytest.mark.parametrize("names", widest_quick(LINKS) + widest_quick(SUPPLY), ids=" ".join)
@settings(max_examples=20)
@given(data=st.data())
def test_the_answer_is_exact_and_optimal(names, data):
    case = data.draw(cases(names))
    if not (solutions := case.solutions()):
        with pytest.raises(InputError, match="cannot be met"):
            cnp_ray.solve(case.graph, max_iterations=1, **case.options)
        return
    answer = solve_job(job := job_for(case.graph, 6, **case.options), Observer())
    result = result_of(answer, None)
    deleted = result.edge_ids if case.deletes_links else result.nodes
    assert set(deleted) <= set(case.allowed) and case.is_feasible(deleted)
    best = min(map(case.objective, solutions))
    assert answer.exact["objective"] == case.objective(deleted) == best
    assert answer.exact["pairs_after"] == case.pairs(deleted)
    assert result.component_sizes == sorted(map(len, case.components(deleted)), reverse=True)
    assert all(own >= float(best) for own in result.baselines.values()) and result.baselines
    for edge, link in zip(result.edges or [], deleted, strict=case.deletes_links):
        assert case.graph.has_edge(*edge, link)
    for item, worth in result.worth.items() if "max_component" not in names else ():
        assert worth == float(case.objective(set(deleted) - {item}) - best)

    claim, labels = repr(result.objective), list(map(str, deleted))
    assert not scorer_of(job).check(labels, claim).faults
    assert scorer_of(job).check(labels, repr(result.objective + 1)).faults
    if "sources" in names:
        had, has = case.supplied(()), case.supplied(deleted)
        assert set(result.cut_off) == had - has
        assert answer.exact["lost"] == case.total("weight", had - has)
        assert answer.exact["never_supplied"] == case.total("weight", case.graph.nodes - had)


@pytest.mark.parametrize("names", SUPPLY, ids=" ".join)
@settings(max_examples=20)
@given(data=st.data())
def test_the_mip_finds_the_optimum_and_no_bound_is_above_it(names, data):
    case = data.draw(cases(names, VALUES))
    job, best, told = (
        job_for(case.graph, 0, **case.options),
        min(map(case.objective, case.solutions())),
        [],
    )
    prover_for(job.problem()).prove(lowest := case.objective(()), told.append)
    for progress in told:
        assert progress.bound <= best
        if progress.nodes is not None:
            deleted = [job.graph.labels[node] for node in progress.nodes]
            assert set(deleted) <= set(case.allowed)
            assert case.total("cost", deleted) <= Fraction(case.options[names[0]])
            lowest = min(lowest, case.objective(deleted))
    assert told[-1].bound == lowest == best


@pytest.mark.parametrize("names", [(), ("cost",), ("weight",), ("cost", "weight")], ids=" ".join)
@settings(max_examples=10)
@given(data=st.data(), measure=st.sampled_from(["pairs", "largest"]))
def test_an_order_of_links_has_its_exact_curve_and_area(names, data, measure):
    case = data.draw(cases(("measure", "delete", *names), [VALUES[0], VALUES[3]]))
    ranking = cnp_ray.rank(case.graph, measure, max_iterations=3, **case.options)
    order = ranking.edge_ids
    assert sorted(order) == sorted(case.allowed) and ranking.nodes == []
    curve = [getattr(case, measure)(order[:count]) for count in range(len(order) + 1)]
    area = sum(
        case.total("cost", [link]) * left for link, left in zip(order, curve[1:], strict=True)
    )
    assert ranking.curve == curve
    assert ranking.area == float(Fraction(area) / (case.total("cost", order) * curve[0]))
    job = job_for(case.graph, 0, measure=measure, **case.options)
    assert not scorer_of(job).check(order, repr(ranking.area)).faults


@pytest.mark.parametrize("delete", ["nodes", "edges"])
@pytest.mark.parametrize("seed", range(4))
def test_one_at_a_time_is_the_greedy_rule(delete, seed, monkeypatch):
    graph = nx.random_labeled_tree(40, seed=seed)
    graph.add_edges_from(nx.gnm_random_graph(40, 5, seed).edges)
    weight, rest = {v: 2**v for v in graph}, graph.copy()  # no two losses are equal

    def supplied(nodes=(), edges=()):
        view = nx.restricted_view(rest, nodes, edges)
        return sum(weight[v] for v in nx.node_connected_component(view, 0))

    for _ in range(4):
        if delete == "nodes":
            rest.remove_node(min(rest.nodes - {0}, key=lambda v: supplied([v])))
        elif supplied([], [worst := min(rest.edges, key=lambda e: supplied([], [e]))]) < supplied():
            rest.remove_edge(*worst)
    options = {"sources": [0], "weight": weight, "delete": delete, "max_iterations": 0}
    assert cnp_ray.solve(graph, 4, **options).baselines == {"worst one at a time": supplied()}
    if delete == "edges":  # bridges are independent, so one search serves all four
        monkeypatch.setattr("cnp_ray.search.supply.greedy.MOST_WORK", 1)
        assert cnp_ray.solve(graph, 4, **options).baselines == {"worst one at a time": supplied()}


def test_the_baseline_for_links_is_edge_betweenness():
    graph = nx.karate_club_graph()
    score = nx.edge_betweenness_centrality(graph)
    rest = nx.restricted_view(graph, [], sorted(score, key=score.get)[-14:])
    pairs = sum(len(part) * (len(part) - 1) // 2 for part in nx.connected_components(rest))
    result = cnp_ray.solve(graph, 14, delete="edges", max_iterations=0)
    assert result.baselines == {"edge betweenness": pairs}


def test_a_cut_that_no_single_link_shows_is_found_and_proven():
    graph = nx.grid_2d_graph(6, 6)
    graph.add_edges_from([("well", (0, 0)), ("well", (5, 5)), ("well", (0, 5))])
    result = cnp_ray.solve(graph, 3, delete="edges", sources=["well"], protected=[("well", (0, 0))])
    assert result.baselines == {"worst one at a time": 37} and result.optimal
    assert result.lost == 2 and result.lower_bound == 35


def test_a_mesh_is_bisected_along_a_straight_line():
    result = cnp_ray.solve(
        nx.grid_2d_graph(20, 30), max_component=310, delete="edges", max_iterations=8
    )
    assert (result.objective, result.component_sizes) == (20, [300, 300])


def test_an_answer_is_a_start_only_for_its_own_kind():
    graph = nx.barbell_graph(4, 0)
    links = cnp_ray.solve(graph, 1, delete="edges", max_iterations=2)
    order = cnp_ray.rank(graph, delete="edges", max_iterations=2)
    for start in (links, order, [(4, 3)], ["3:4"]):
        assert cnp_ray.solve(graph, 1, delete="edges", start=start, max_iterations=0).edges == [
            (3, 4)
        ]
    with pytest.raises(InputError, match="The start lists links, not nodes"):
        cnp_ray.solve(graph, 1, start=links)
    with pytest.raises(InputError, match="The start lists nodes, not links"):
        cnp_ray.solve(graph, 1, delete="edges", start=cnp_ray.rank(graph, max_iterations=0))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"delete": "edges", "hops": 2}, "`hops` cannot be combined with delete='edges'"),
        ({"sources": [0], "hops": 2}, "`hops` cannot be combined with `sources`"),
        (
            {"sources": [0], "max_component": 2, "k": None},
            "`sources` cannot be combined with `max_c",
        ),
        ({"delete": "edges", "prove": True}, "`prove` cannot be combined with delete='edges'"),
        ({"delete": "edges", "variant": "VNS-I-N1"}, "does not support delete='edges'"),
        ({"sources": [0], "variant": "VNS-I-N1"}, "does not support `sources`"),
        ({"delete": "arcs"}, "must be nodes or edges, not 'arcs'"),
        ({"delete": "edges", "k": 5}, "k = 5 is more than the 4 links"),
        ({"delete": "edges", "protected": [(0, 2)]}, r"\(0, 2\) is not a link"),
        ({"delete": "edges", "protected": [0]}, "0 is not a link"),
        ({"delete": "edges", "cost": "degree", "budget": 1, "k": None}, "A link has no degree"),
        ({"sources": []}, "`sources` lists no nodes"),
        ({"sources": [9]}, "Sources: 9 is not a node"),
        ({"sources": "well"}, "'well' is no node, no node attribute and no file"),
        ({"sources": [0], "start": [0]}, "The starting solution has the source 0"),
        ({"sources": [0, 1], "k": 4}, "only 3 nodes may be deleted"),
    ],
)
def test_a_bad_question_is_refused_by_name(options, cause):
    with pytest.raises(InputError, match=cause):
        cnp_ray.solve(nx.path_graph(5), **{"k": 1} | options)


def test_the_default_kind_may_be_named_beside_any_option():
    graph, options = nx.path_graph(9), {"hops": 2, "max_iterations": 2}
    named = cnp_ray.solve(graph, 2, delete="nodes", **options)
    assert named.nodes == cnp_ray.solve(graph, 2, **options).nodes and named.edges is None


@pytest.mark.parametrize(("count", "k"), [(1, 0), (2, 0), (2, 1)])
def test_the_smallest_networks(count, k):
    graph = nx.path_graph(count)
    assert cnp_ray.solve(graph, k, delete="edges", max_iterations=3).objective == count - 1 - k
    assert cnp_ray.solve(graph, k, sources=[0], delete="edges").lost == k
    assert cnp_ray.solve(graph, max_component=1, delete="edges", max_iterations=3).cost == count - 1
    assert len(cnp_ray.rank(graph, delete="edges", max_iterations=2).edges) == count - 1
