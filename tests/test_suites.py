"""The spatial, dismantling and distance suites: their cases, their names and their files."""

import json
import lzma
import re
import struct

import networkx as nx
import pytest
from oracles import components

import cnp_ray
from cnp_ray.instances import reading
from cnp_ray.instances.catalogue import STANDARD_SUITES, cases, graphs, published
from cnp_ray.instances.download import local_file
from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.work.options import LaunchOptions, make_plan

STANDARD = {case.graph for case in cases(*STANDARD_SUITES)}
OTHERS = [entry for entry in graphs().values() if entry not in STANDARD and entry.nodes < 10**6]


def names(selection, **options):
    return [i.name for i in select_instances(selection, ProblemOptions(**options), pytest.fail)]


def test_every_file_is_pinned_and_every_name_is_distinct():
    for entry in graphs().values():
        assert re.fullmatch(r"([\w.-]+/[\w.-]+/[0-9a-f]{40})?", entry.repository)
        assert len(entry.sha256) == (64 if entry.file else 0) and len(entry.fingerprint) == 64
    assert len({case.name.lower() for case in cases()}) == len(cases())
    assert [len(cases(suite)) for suite in ("spatial", "dismantling", "distance")] == [8, 14, 193]


@pytest.mark.parametrize("entry", OTHERS, ids=lambda entry: entry.name)
@pytest.mark.slow
def test_a_source_gives_the_graph_of_its_entry(entry, request):
    if entry.file and request.getfixturevalue("real_graphs") and not local_file(entry):
        pytest.skip("its file is not in CNP_RAY_DATA or the cache")
    graph = reading.catalogue_graph(entry)
    found = graph.node_count, graph.edge_count, graph.fingerprint
    assert found == (entry.nodes, entry.edges, entry.fingerprint)


@pytest.mark.parametrize("node_count", [40, 300])  # one byte for a node, and two
def test_graph_tools_format_and_the_largest_component(node_count, tmp_path, monkeypatch):
    graph = nx.gnm_random_graph(node_count, node_count, seed=1)
    data = "⛾ gt".encode() + b"\1\0" + struct.pack("<Q4s?Q", 4, b"note", False, node_count)
    for v in graph:
        later = [w for w in graph[v] if w > v]
        data += struct.pack(f"<Q{len(later)}{'B' if node_count < 256 else 'H'}", len(later), *later)
    (path := tmp_path / "g.gt.xz").write_bytes(lzma.compress(data))
    assert reading.READERS["graph-tool"](path).fingerprint == cnp_ray.read_graph(graph).fingerprint

    monkeypatch.setattr(reading, "fetch", lambda _: path)
    entry = type(OTHERS[0])("g", 0, 0, "", path.name, "graph-tool, largest component", "", "", "")
    found, largest = (
        reading.catalogue_graph(entry),
        graph.subgraph(max(components(graph, []), key=len)),
    )
    edges = {(found.labels[u], found.labels[v]) for u, v in found.edges().tolist()}
    assert edges == {tuple(sorted(edge)) for edge in largest.edges}


def test_a_case_brings_its_options_and_is_named_by_those_in_force(real_graphs):
    [case] = select_instances("usair97-d3-k5", ProblemOptions(), pytest.fail)
    assert (case.name, case.formulation.options) == ("USAir97-D3-k5", {"k": "5", "hops": "3"})
    assert published(case.graph.fingerprint, case.formulation).proven_optimal
    assert names("USAir97-D3-k5,USAir97-D3-k10,USAir97-D4-k5", k=7) == ["USAir97-D3", "USAir97-D4"]
    assert names("powergrid-cap49", k="1,2") == ["powergrid@k1", "powergrid@k2"]


def test_a_value_is_published_only_for_its_own_problem(real_graphs):
    for options, value in [({}, 248), ({"cost": "degree"}, None), ({"max_component": 50}, None)]:
        [case] = select_instances("powergrid-cap49", ProblemOptions(**options), pytest.fail)
        entry = published(case.graph.fingerprint, case.formulation)
        assert (entry and entry.best_known) == value


def test_all_variants_means_those_that_support_the_cases(real_graphs):
    plan = make_plan(LaunchOptions(instances="BA500,powergrid-cap49"), print)
    assert [configuration.label for configuration in plan.configurations] == ["VNS-A"]
    with pytest.raises(cnp_ray.InputError, match="VNS-I-N1 does not support `max_component`"):
        make_plan(LaunchOptions(instances="powergrid-cap49", variants="VNS-I-N1"), print)


def test_a_users_file_comes_before_a_name_outside_the_standard_graphs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid").write_text("1 2\n2 3\n")
    notices = []
    [instance] = select_instances("grid", ProblemOptions(k=1), notices.append)
    assert instance.graph.node_count == 3 and "not taken from the catalogue" in notices[0]


def test_a_cases_hops_are_never_dropped_without_a_word(real_graphs):
    with pytest.raises(cnp_ray.InputError, match="`hops` cannot be combined with `weight`"):
        names("USAir97-D3-k5", weight="degree")


def test_a_bare_graph_has_no_k():
    with pytest.raises(cnp_ray.InputError, match="grid has no standard k"):
        names("grid")


def test_listing_a_suite(cli):
    rows = json.loads(cli("instances", "list", "dismantling", "--json").out)
    assert {"name": "ppi-cap22", "max_component": 22, "best_known": 333}.items() <= rows[3].items()
    assert "spatial, dismantling, distance" in cli("instances", "list").out
    assert cli("instances", "list", "roads").code == 2
