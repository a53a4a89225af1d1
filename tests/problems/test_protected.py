"""Protected nodes are part of the problem, so every file and page says so and `verify` checks."""

import json

import networkx as nx
import pytest

import cnp_ray

KARATE = nx.karate_club_graph()
HUBS = ["0", "32", "33"]


@pytest.fixture
def karate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(KARATE, "karate.txt", data=False)
    return "karate.txt"


def test_an_optimum_is_claimed_only_beside_its_protection(karate, cli, tmp_path):
    shown = cli("solve", karate, "--k", 3, "--protect", "0,33,32", "-o", "a.json", "-o", "a.html")
    answer = json.loads((tmp_path / "a.json").read_text())
    assert (answer["objective"], answer["optimal"]) == (407, True)
    assert sorted(map(str, answer["protected"])) == HUBS
    for text in (shown.out, (tmp_path / "a.html").read_text()):
        assert "Protected from deletion: 0, 32, 33." in text
        assert "no better answer exists that spares the protected nodes" in text
    assert "spares 3 protected nodes" in cli("verify", "a.json", "--graph", karate).out


def test_verify_finds_a_protected_node_in_a_solution(karate, cli, tmp_path):
    cli("solve", karate, "--k", 3, "--max-iterations", 3, "-o", "a.json")
    answer = json.loads((tmp_path / "a.json").read_text())
    (tmp_path / "b.json").write_text(json.dumps(answer | {"protected": [33]}))
    (tmp_path / "c.txt").write_text("# protected: 5, 33\n0\n32\n33\n")
    assert cli("verify", "a.json", "--graph", karate).code == 0
    for arguments in (["a.json", "--protect", "33"], ["b.json"], ["c.txt"]):
        result = cli("verify", *arguments, "--graph", karate)
        assert result.code == 1 and "node '33' is protected" in result.out


@pytest.mark.parametrize("name", ["a.json", "a.graphml", "a.gexf"])
@pytest.mark.parametrize("command", [["solve", "--k", 3], ["rank"]], ids=["solve", "rank"])
def test_files_carry_the_protection(karate, cli, command, name):
    cli(*command, karate, "--protect", "0,33", "--max-iterations", 1, "-o", name)
    result = cli("verify", name, "--graph", karate)
    assert result.code == 0 and "spares 2 protected nodes" in result.out


def test_a_ranking_may_leave_out_only_protected_nodes(karate, cli, tmp_path):
    ranking = json.loads(cli("rank", karate, "--max-iterations", 1, "--json").out)
    (tmp_path / "a.json").write_text(json.dumps(ranking | {"nodes": ranking["nodes"][:-1]}))
    assert "neither ranked nor protected" in cli("verify", "a.json", "--graph", karate).out


def test_none_protects_nothing_and_a_result_lists_what_was_protected():
    assert cnp_ray.solve(KARATE, 3, protected=None, max_iterations=3).protected == []
    assert len(cnp_ray.rank(KARATE, protected=None, max_iterations=0).nodes) == 34
    assert cnp_ray.solve(KARATE, 3, protected={33, 0}, max_iterations=0).protected == [0, 33]
    with pytest.raises(cnp_ray.InputError, match="must be a list of nodes, not 33"):
        cnp_ray.solve(KARATE, 3, protected=33)


def test_a_ranking_is_a_start():
    ranking = cnp_ray.rank(KARATE, max_iterations=1)
    result = cnp_ray.solve(KARATE, 4, start=ranking, protected=[ranking.nodes[0]], max_iterations=0)
    rest = KARATE.subgraph(set(KARATE) - set(ranking.nodes[1:5]))
    pairs = sum(len(part) * (len(part) - 1) // 2 for part in nx.connected_components(rest))
    assert result.trajectory[0].objective == pairs
