"""Everything that depends on the kind of problem goes through the registry."""

import json
import shutil
from pathlib import Path

import networkx as nx
import pytest

import cnp_ray
from cnp_ray import InputError
from cnp_ray.analysis.checking.scorer import scorer_for
from cnp_ray.graph.elements import NodeElements
from cnp_ray.problems import registry
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.problem_data import problem_for
from cnp_ray.search.variants import BuiltIn

PATH = NodeElements(cnp_ray.read_graph(nx.path_graph(7)))


@pytest.mark.parametrize("kind", registry.PROBLEMS)
def test_an_entry_names_classes_and_options_that_exist(kind):
    problem = registry.PROBLEMS[kind]
    assert registry.load(problem.formulation).kind == kind
    references = [value for value in vars(problem).values() if isinstance(value, str)]
    assert len(references) >= 4 and all(map(registry.load, references))
    assert bool(problem.prover) == bool(problem.provable)
    assert {*problem.accepts, *problem.requires} <= registry.OPTIONS.keys()
    assert registry.problem_stated_by(problem.requires) is problem


def test_an_unknown_option_is_refused_everywhere():
    with pytest.raises(InputError, match=r"Unknown problem option 'hop'. Did you mean hops"):
        ProblemOptions(k=1, hop=2)
    with pytest.raises(InputError, match="Unknown problem option 'colour'"):
        scorer_for(PATH, {"k": "1", "colour": "red"})


def test_an_unknown_kind_gets_no_solver():
    unknown = type("Unknown", (FewestPairs,), {"kind": "colouring"})(1)
    with pytest.raises(InputError, match="Unknown problem 'colouring'"):
        BuiltIn("VNS-A").factory()(problem_for(PATH.graph, unknown))


def test_verify_refuses_an_answer_with_an_unknown_option(tmp_path, cli):
    answer = json.loads(cli("solve", "gen-FF250", "--max-iterations", 0, "--json").out)
    answer["options"]["colour"] = "red"
    (path := tmp_path / "answer.json").write_text(json.dumps(answer))
    result = cli("verify", path, "--graph", "gen-FF250")
    assert result.code == 2 and "Unknown problem option 'colour'" in result.err


def test_verify_refuses_a_folder_with_an_unknown_option(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "results/sample-2", tmp_path / "copy")
    manifest = json.loads((folder / "experiment.json").read_text())
    manifest["plan"]["instances"][0]["problem"]["colour"] = "red"
    (folder / "experiment.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match="Unknown problem option 'colour'"):
        cnp_ray.verify(folder)
