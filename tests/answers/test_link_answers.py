"""What the commands say and write about links and supply."""

import json
from pathlib import Path

import networkx as nx
import pytest

# Two wells feed a ring. The hill hangs on a double pipe, the farm on one, and the isle on none.
PIPES = """id,from,to,length
w1,well,a,9
w2,spring,c,9
w3,well,b,9
r1,a,b,1
r2,b,c,1
r3,c,a,1
h1,b,hill,2
h2,b,hill,2
f1,c,<farm>,3
i1,isle,rock,1
"""
NODES = """node,demand,source,x,y
well,0,yes,0,0
spring,0,yes,4,0
a,1,no,1,1
b,1,no,2,2
c,1,no,3,1
hill,10.5,no,2,4
<farm>,4,no,5,2
isle,2,no,6,4
rock,0,no,6,3
"""
NETWORK = ["pipes.csv", "--nodes", "nodes.csv"]
SUPPLY = [*NETWORK, "--sources", "source", "--weight", "demand", "--max-iterations", 5]
LINKS = ["--delete", "edges"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pipes.csv").write_text(PIPES)
    Path("nodes.csv").write_text(NODES)
    Path("bare.csv").write_text("".join(f"{r.split(',', 1)[1]}\n" for r in PIPES.splitlines()))


def test_the_answer_leads_with_the_loss_and_names_who_is_cut_off(cli):
    answer = cli("solve", *SUPPLY, *LINKS, "--k", 2)
    assert answer.out.startswith(
        "Deleting 2 of the 10 links cuts off 10.5 of demand from all sources: 60.00% of the 17.5"
    )
    for said in [
        "10.5  h1 (b -- hill)",
        "Graph: 9 nodes, 10 links",
        "Cut off, heaviest first: 1 node: hill.",
        "2 of demand had no supply to begin with: 2 nodes: isle, rock.",
        "one at a time cuts off 4 of demand, 38.10% of this loss",
        "not hydraulics or power flow",
    ]:
        assert said in answer.out
    assert "merely" not in answer.out and "--sources" not in answer.err
    assert "of which 2 are parallel and count singly" in answer.err and "merged" not in answer.err


def test_cutting_the_sources_off_is_called_that(cli):
    answer = cli("solve", *SUPPLY, *LINKS, "--k", 3).out
    assert "merely cuts sources themselves off" in answer and "--protect" in answer
    answer = cli("solve", *SUPPLY, *LINKS, "--k", 3, "--protect", "w1,spring:c,w3").out
    assert "merely" not in answer and "cuts off 14.5 of demand" in answer


def test_sources_are_mentioned_once_to_one_who_asks_for_pairs(cli):
    asked = [*NETWORK, "--k", 1, "--max-iterations", 1]
    assert cli("solve", *asked, "--weight", "demand").err.count("--sources source") == 1
    assert "--sources" not in cli("solve", "pipes.csv", *asked[3:]).err
    assert "--weight demand" in cli("solve", *asked, "--sources", "well,spring").err


def test_the_json_has_the_links_and_the_loss(cli):
    found = json.loads(cli("solve", *SUPPLY, *LINKS, "--k", 2, "--protect", "f1", "--json").out)
    expected = {
        **{"k": 2, "nodes": [], "edges": [["b", "hill"]] * 2, "edge_ids": ["h1", "h2"]},
        **{"objective": 7, "lost": 10.5, "cut_off": ["hill"], "never_supplied": 2},
        **{"protected": ["f1"], "component_sizes": [6, 2, 1], "sources": ["well", "spring"]},
    }
    assert {name: found[name] for name in expected} == expected


@pytest.mark.parametrize("ending", ["json", "csv", "graphml", "gexf"])
@pytest.mark.parametrize("graph", ["pipes.csv", "bare.csv"])
@pytest.mark.slow
def test_every_file_is_a_start_and_can_be_verified(cli, graph, ending):
    costs = [*LINKS, "--cost", "length", "--protect", "isle:rock"]
    cli("solve", graph, *costs, "--budget", 7, "--max-iterations", 5, "-o", f"a.{ending}")
    cli("rank", graph, *costs, "--max-iterations", 2, "-o", f"r.{ending}")
    checked = cli("verify", f"a.{ending}", f"r.{ending}", "--graph", graph, *costs[2:])
    assert checked.code == 0 and "deleting 5 links" in checked.out and " 7 pairs" in checked.out
    assert "the order of 9 links" in checked.out
    for start in "ar":
        again = ["--budget", 7, "--start", f"{start}.{ending}", "--max-iterations", 0]
        assert cli("solve", graph, *costs, *again).code == 0
    refused = cli("solve", graph, "--k", 3, "--start", f"a.{ending}")
    assert refused.code == 2 and "lists links, not nodes" in refused.err


@pytest.mark.parametrize("kind", [[], LINKS])
@pytest.mark.parametrize("change", [{"objective": 1}, {"lost": 1}, {"sources": ["isle"]}])
def test_verify_checks_the_loss_of_supply(cli, kind, change):
    cli("solve", *SUPPLY, *kind, "--k", 1, "-o", "a.json")
    assert "cuts off" in cli("verify", "a.json", "--graph", *NETWORK).out
    Path("a.json").write_text(json.dumps(json.loads(Path("a.json").read_text()) | change))
    assert cli("verify", "a.json", "--graph", *NETWORK).code == 1


def test_a_network_file_marks_links_sources_and_the_area_that_is_cut_off(cli):
    cli("solve", *SUPPLY, *LINKS, "--k", 2, "--protect", "f1", "-o", "a.graphml")
    graph = nx.read_graphml("a.graphml")
    roles = {values["link"]: values["role"] for *_, values in graph.edges(data=True)}
    assert len(graph) == 9 and len(roles) == 10
    assert {link: role for link, role in roles.items() if role != "remaining"} == {
        **{"h1": "critical", "h2": "critical", "f1": "protected"}
    }
    supply = [graph.nodes[v]["supply"] for v in ("well", "a", "hill", "isle")]
    assert supply == ["source", "supplied", "cut off", "never supplied"]


@pytest.mark.parametrize("kind", [[], LINKS])
def test_the_page_says_what_is_and_is_not_claimed(cli, kind):
    assert cli("solve", *SUPPLY, *kind, "--k", 2, "-o", "a.html").code == 0
    page = Path("a.html").read_text()
    assert "not hydraulics or power flow" in page and "<h2>Cut off</h2>" in page
    assert "<farm>" not in page and "Blue squares are sources" in page


def test_pages_of_links_count_no_helper_nodes(cli):
    cli(
        "solve", "bare.csv", *LINKS, "--max-component", "50%", "--max-iterations", 3, "-o", "a.html"
    )
    cli("rank", "bare.csv", *LINKS, "--max-iterations", 1, "-o", "r.html")
    assert (
        "of the 10 links breaks the network into pieces of at most 4" in Path("a.html").read_text()
    )
    assert "9 nodes, 10 links" in Path("r.html").read_text()


def test_rank_refuses_sources_by_name(cli):
    refused = cli("rank", *SUPPLY)
    assert refused.code == 2 and "cannot be combined with --sources" in refused.err
