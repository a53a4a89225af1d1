import dataclasses
import functools
import hashlib
import http.server
import json
import threading
from decimal import Decimal

import pytest

from cnp_ray import InputError, read_graph
from cnp_ray.graph.elements import NodeElements
from cnp_ray.instances import catalogue, download
from cnp_ray.instances.catalogue import STANDARD_SUITES, cases, graphs, published
from cnp_ray.instances.selection import select_instances
from cnp_ray.instances.standard import with_standard_values
from cnp_ray.problems.node_values import NodeValues
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.pairs import FewestPairs
from scripts.tools import generate_stand_ins


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CNP_RAY_CACHE", str(tmp_path / "cache"))


def names(selection, k=None):
    return [
        instance.name
        for instance in select_instances(selection, ProblemOptions(k=k), lambda _: None)
    ]


@pytest.mark.slow
def test_the_catalogue_describes_the_real_files(real_graphs):
    instances = select_instances("all,realworld", ProblemOptions(), pytest.fail)
    assert len(instances) == 42
    for instance, entry in zip(instances, cases(*STANDARD_SUITES), strict=True):
        assert (instance.graph.node_count, instance.graph.edge_count) == (
            entry.graph.nodes,
            entry.graph.edges,
        )
        assert published(instance.graph.fingerprint, instance.formulation).name == entry.name
        assert (
            published(instance.graph.fingerprint, FewestPairs(instance.formulation.k + 1)) is None
        )


def test_stand_ins_match_in_size_but_have_no_published_values():
    instances = select_instances("generated", ProblemOptions(), pytest.fail)
    for instance, entry in zip(instances, cases("paper"), strict=True):
        sizes = instance.graph.node_count, instance.graph.edge_count, instance.formulation.k
        assert sizes == (entry.graph.nodes, entry.graph.edges, entry.k)
        assert instance.name != entry.name
        assert published(instance.graph.fingerprint, instance.formulation) is None


@pytest.mark.parametrize("entry", cases("paper")[::4], ids=lambda entry: entry.name)
def test_the_script_reproduces_the_stand_ins(entry):
    assert generate_stand_ins.stand_in_text(entry) == entry.stand_in_path.read_text()


def test_without_the_real_graphs_only_all_falls_back():
    notices = []
    instances = select_instances("all", ProblemOptions(), notices.append)
    assert [instance.name for instance in instances] == names("generated")
    assert "stand-ins" in notices[0] and "CNP_RAY_DATA" in notices[0]
    for selection in ("paper", "ba500"):
        with pytest.raises(InputError, match="cnp-ray instances fetch"):
            names(selection)


def test_files_folders_and_globs_keep_namesakes_apart(tmp_path):
    for name in ("a/net.txt", "b/net.txt", "b/other.csv", "b/README.md"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("1 2\n2 3\n")
    assert names(f"{tmp_path}/a,{tmp_path}/b", "50%") == ["a/net.txt", "b/net.txt", "other"]
    assert names([f"{tmp_path}/*/net.txt", tmp_path / "a/net.txt"], 1) == ["a/net.txt", "b/net.txt"]


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """A loopback server with one graph, and that graph's entry."""
    content = b"2\r\n0: 1\r\n1: 0\r\n"
    (tmp_path / "tiny.txt").write_bytes(content)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("CNP_RAY_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("CNP_RAY_OFFLINE")
        digest = hashlib.sha256(content).hexdigest()
        yield dataclasses.replace(graphs()["BA500"], file="tiny.txt", sha256=digest)
        server.shutdown()


def test_a_download_is_cached_and_a_damaged_copy_replaced(archive, monkeypatch):
    download.fetch(archive).write_text("damaged")
    path = download.fetch(archive)
    assert read_graph(path).edge_count == 1
    monkeypatch.setenv("CNP_RAY_OFFLINE", "1")
    assert download.fetch(archive) == path


@pytest.mark.parametrize(
    ("change", "cause"), [({"sha256": "0" * 64}, "wrong SHA-256"), ({"file": "gone"}, "failed")]
)
def test_a_bad_download_is_named_and_not_kept(archive, tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        download.fetch(dataclasses.replace(archive, **change))
    assert not list((tmp_path / "cache/instances").iterdir())


def test_standard_costs_are_fetched_checked_and_bring_their_budget(archive, tmp_path, monkeypatch):
    graph, served = read_graph(tmp_path / "tiny.txt"), tmp_path / "weighted_tiny.txt_weight.txt"
    digest = NodeValues.of([Decimal("0.5"), 2]).digest
    tiny = dataclasses.replace(archive, fingerprint=graph.fingerprint, cost_digest=digest)
    entry = dataclasses.replace(cases()[0], graph=tiny, options={"k": "1"})
    monkeypatch.setattr(catalogue, "cases", lambda *_: (entry,))
    monkeypatch.setattr(catalogue, "_published_values", catalogue._published_values.__wrapped__)
    served.write_text("0.5\n2.1\n")
    with pytest.raises(InputError, match="wrong SHA-256"):
        with_standard_values(ProblemOptions(cost="standard"), NodeElements(graph), "tiny", print)
    served.write_bytes(b"0.50\r\n2\r\n")
    formulation = with_standard_values(
        ProblemOptions(cost="standard"), NodeElements(graph), "tiny", print
    ).formulation(NodeElements(graph))
    assert published(graph.fingerprint, formulation).best_known == entry.cost_best_known
    own = with_standard_values(
        ProblemOptions(budget=1, cost="degree"), NodeElements(graph), "tiny", print
    ).formulation(NodeElements(graph))
    assert published(graph.fingerprint, own) is None


@pytest.mark.slow
def test_the_catalogue_describes_the_real_costs(real_graphs):
    if not (folder := real_graphs.parent / "weighted/costs").is_dir():
        pytest.skip("the standard costs are not here")
    asked = ProblemOptions(cost=f"{folder}/{{name}}.random.txt")
    for instance in select_instances("all,realworld", asked, print):
        assert published(instance.graph.fingerprint, instance.formulation).name == instance.name


def test_the_data_folder_comes_first_and_is_checked(archive, tmp_path, monkeypatch):
    monkeypatch.setenv("CNP_RAY_DATA", str(tmp_path))
    assert download.fetch(archive) == tmp_path / "tiny.txt"
    (tmp_path / "tiny.txt").write_text("3\n")
    with pytest.raises(InputError, match="SHA-256 differs"):
        download.fetch(archive)


def test_list_and_info_commands(cli):
    assert len(json.loads(cli("instances", "list", "--json").out)) == 42 + 16
    facts = json.loads(cli("instances", "info", "gen-ba500", "--json").out)
    assert (facts["nodes"], facts["edges"], facts["pairs"]) == (500, 499, 500 * 499 // 2)


def test_a_file_from_another_repository_goes_by_its_commit(archive, tmp_path):
    (folder := tmp_path / "owner/name/c0ffee").mkdir(parents=True)
    (tmp_path / "tiny.txt").rename(folder / "tiny.txt")
    entry = dataclasses.replace(archive, repository="owner/name/c0ffee")
    assert download.fetch(entry) == tmp_path / "cache/instances/owner/name/c0ffee/tiny.txt"
    assert download._graph_file(entry).base_url == "https://raw.githubusercontent.com"
