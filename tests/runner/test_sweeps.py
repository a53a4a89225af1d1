import numpy as np
import pytest
from launching import GRAPH
from logs import write_experiment
from oracles import f

import cnp_ray
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.naming import configurations
from cnp_ray.search.problem_data import problem_for


def test_a_sweep_over_k_seeds_and_settings(lab, cli):
    variants = "plug_ins:Tuned+skip=3,plug_ins:Tuned,VNS-A"
    options = ["--k", "5%,3,8", "--first-seed", 10, "--variants", variants, "--max-iterations", 2]
    assert "2 instances x 3 variants x 1 seed from 10" in lab.launch(*options).ends_with(0).err
    lab.run("resume", "exp", "--seeds", 2).ends_with(0)
    runs = {run["run_id"]: run for run in lab.table("runs")}
    assert len(runs) == len(lab.table("runs")) == 12 and cnp_ray.verify(lab.exp) == []
    assert {(run["k"], run["seed"]) for run in runs.values()} == {
        (3, 10),
        (3, 11),
        (8, 10),
        (8, 11),
    }
    tuned = runs["g@k8/plug_ins:Tuned+skip=3/11"]
    assert (tuned["variant"], tuned["solution"]) == ("plug_ins:Tuned", list(GRAPH)[3:11])
    alone = cnp_ray.solve(GRAPH, 3, seed=11, max_iterations=2)
    assert alone.nodes == runs["g@k3/VNS-A/11"]["solution"]

    assert {row["instance"] for row in cnp_ray.summarize(lab.exp).to_pylist()} == {
        "g (k=3)",
        "g (k=8)",
    }
    line = cnp_ray.plot(lab.exp, "k").axes[0].lines[0]
    assert np.transpose(line.get_data()).tolist() == [
        [k, f(GRAPH, list(GRAPH)[3 : 3 + k])] for k in (3, 8)
    ]
    assert "Against k" in cli("report", lab.exp, "--format", "html").out


def test_a_sweep_is_pooled_with_a_launch_at_one_of_its_k(tmp_path):
    swept = write_experiment(tmp_path / "a", {"g@k1": {"A": [6]}})
    single = write_experiment(tmp_path / "b", {"g": {"A": [6, 7]}})
    [row] = cnp_ray.summarize([swept, single]).to_pylist()
    assert (row["instance"], row["runs"]) == ("g", 2)
    with pytest.raises(cnp_ray.InputError, match="several k"):
        cnp_ray.plot([swept, single], "k")


def test_settings_arrive_with_their_types_and_in_any_order():
    settings = ["skip=-2", "rate=1e+3", "mode=007x", "quick=False"]
    words = ["+".join(["plug_ins:Tuned", *order]) for order in (settings, settings[::-1])]
    [configuration] = configurations(words)
    problem = problem_for(cnp_ray.read_graph([(0, 1)]), FewestPairs(1))
    assert repr(configuration.factory()(problem).settings) == "(-2, 1000.0, '007x', False)"
