"""Everything that depends on the kind of problem goes through the registry."""

import dataclasses
import json
import shutil
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

import cnp_ray
from cnp_ray import InputError
from cnp_ray._support.progress import Observer
from cnp_ray.analysis.rescoring import SetScorer, scorer_for
from cnp_ray.answers.request import Request
from cnp_ray.answers.solving import solve_job
from cnp_ray.api.conversion import result_of
from cnp_ray.problems import registry
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.protocol import problem_for
from cnp_ray.search.variants import Configuration

PATH = cnp_ray.read_graph(nx.path_graph(7))


@pytest.mark.parametrize("kind", registry.PROBLEMS)
def test_an_entry_names_classes_and_options_that_exist(kind):
    problem = registry.PROBLEMS[kind]
    assert registry.load(problem.formulation).kind == kind
    for reference in filter(None, [problem.scorer, problem.operators, problem.solver]):
        assert callable(registry.load(reference))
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
        Configuration("VNS-A").factory()(problem_for(PATH, unknown))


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


@dataclasses.dataclass(frozen=True, eq=False)
class ScaledPairs(FewestPairs):
    kind = "scaled"
    scale: int = dataclasses.field(kw_only=True)

    def objective(self, residual):
        return self.scale * self.pairs(residual)


class ScaledScorer(SetScorer):
    def _objective(self, nodes):
        pairs = sum(len(part) * (len(part) - 1) // 2 for part in self._components(nodes))
        return Decimal(pairs * int(self._options["scale"])), "is scaled"


def test_a_new_problem_takes_only_entries_in_the_registry(monkeypatch):
    option = registry.ProblemOption(registry.Role.PARAMETER, parse=int)
    classes = f"{__name__}:ScaledPairs", f"{__name__}:ScaledScorer"
    problem = registry.ProblemType(
        *classes, registry.PROBLEMS["pairs"].operators, ("k",), ("scale",)
    )
    monkeypatch.setitem(registry.OPTIONS, "scale", option)
    monkeypatch.setitem(registry.PROBLEMS, "scaled", problem)
    job = Request(options=ProblemOptions(k=1, scale="10"), max_iterations=2).job(PATH, Observer())
    result = result_of(solve_job(job, Observer()), None)
    assert (result.nodes, result.objective) == ([3], 60)
    scorer = scorer_for(PATH, job.formulation.options)
    assert not scorer.check(["3"], "60").faults and scorer.check(["3"], "6").faults
